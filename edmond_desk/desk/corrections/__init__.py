"""Changes to the past: finding every bill that they touch, and cancelling and rebilling those."""
