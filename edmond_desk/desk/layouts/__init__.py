"""Layouts that a supervisor describes, and the files that are exported in them."""
