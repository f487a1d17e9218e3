"""Settings, users, backups and the change log."""
