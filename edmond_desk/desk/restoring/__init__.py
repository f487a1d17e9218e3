"""Putting a backup back, without drafting anyone twice."""
