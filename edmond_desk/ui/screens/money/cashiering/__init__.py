"""Taking payments, and the drawer."""
