"""Leak and meter-test adjustments: corrections that change what is billed, and leave the reads as they are."""
