"""Documents as PDFs, and files that the user saves."""
