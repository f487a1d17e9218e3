"""One function for each thing a clerk does, each all or nothing."""
