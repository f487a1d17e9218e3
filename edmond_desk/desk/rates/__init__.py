"""Published schedules, and the dated figures that they refer to: factors, riders, taxes and market prices."""
