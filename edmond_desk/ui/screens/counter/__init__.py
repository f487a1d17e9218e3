"""Search, and today's work."""
