"""A bill for several services, set in two columns."""
