"""Settings, users, backups and choosing a utility."""
