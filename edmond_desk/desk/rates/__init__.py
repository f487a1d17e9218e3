"""The dated figures that schedules refer to: factors, taxes and market prices."""
