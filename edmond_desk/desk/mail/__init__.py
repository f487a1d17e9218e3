"""Bills, notices and receipts by e-mail."""
