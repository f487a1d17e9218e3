"""An account: its overview, details, notes and moves."""
