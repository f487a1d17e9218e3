"""Tax districts, and the revenue classes that a tax may depend on."""
