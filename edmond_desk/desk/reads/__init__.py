"""Meter reads, for one account or a whole route."""
