"""Meters, their reads and interval data, and adjustments to what they recorded."""
