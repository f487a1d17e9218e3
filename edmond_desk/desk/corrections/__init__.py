"""Changes to the past: finding every bill that they touch, and canceling and rebilling those."""
