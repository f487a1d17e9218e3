"""Schedules, factors and taxes."""
