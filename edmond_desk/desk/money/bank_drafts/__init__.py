"""Bank drafts: enrollments, the file for the bank, and what the bank sends back."""
