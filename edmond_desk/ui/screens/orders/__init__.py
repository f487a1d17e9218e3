"""Service orders."""
