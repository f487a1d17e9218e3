"""Whole copies of a database: backups, restores and exports."""
