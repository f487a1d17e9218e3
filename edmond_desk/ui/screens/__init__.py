"""One module for each screen, or for a family of small ones."""
