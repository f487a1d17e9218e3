"""Payments, adjustments, fees, late charges and the cash drawer."""
