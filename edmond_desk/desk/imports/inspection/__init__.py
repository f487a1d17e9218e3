"""What can be said of a file with no database. It must not import the store, which is slow to load."""
