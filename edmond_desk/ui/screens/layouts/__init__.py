"""Describing file layouts, and exporting in them."""
