"""Customers and their accounts: details, notes, moves and past-due debt."""
