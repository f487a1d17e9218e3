"""Funds, classes and taxes, and the ledger summed by them."""
