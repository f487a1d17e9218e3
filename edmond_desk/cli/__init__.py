"""Subcommands: parse, call the desk, print."""
