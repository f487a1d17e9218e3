"""Payments that came with no known account."""
