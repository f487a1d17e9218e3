"""Issuing one bill, and verifying all that were issued."""
