"""Rate comparisons, and why a bill is different."""
