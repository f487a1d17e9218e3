"""TOML in, a validated and frozen tariff out; on-peak calendars."""
