"""Reads and intervals in, usage out."""
