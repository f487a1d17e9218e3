"""Importing a customers file."""
