"""What screens are built on, and how they reach each other."""
