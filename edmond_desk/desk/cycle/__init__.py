"""Billing many accounts at once: cycles and routes, the run, and printing its batch."""
