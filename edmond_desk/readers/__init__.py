"""The files people bring in, records out."""
