"""Screens and table models. The only Qt; no arithmetic and no SQL."""
