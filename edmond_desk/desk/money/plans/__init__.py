"""Payment plans and budget billing."""
