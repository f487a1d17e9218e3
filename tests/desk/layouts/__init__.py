"""Described layouts, and what is imported and exported in them."""
