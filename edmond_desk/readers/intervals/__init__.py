"""Interval data in a table, recognised by its traits: which words head the columns, and what is under them."""
