"""What another schedule would cost, and how sure that is."""
