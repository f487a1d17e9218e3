"""Finding an account, its overview, and the work that is waiting today."""
