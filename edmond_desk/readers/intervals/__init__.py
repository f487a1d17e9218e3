"""Interval data in a table, recognized by its traits: which words head the columns, and what is under them."""
