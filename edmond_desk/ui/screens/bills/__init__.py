"""Reads, the billing run and corrections."""
