"""Payments, the ledger, the cash drawer and collections."""
