"""Reading, changing, trying and publishing a schedule, with no TOML in sight."""
