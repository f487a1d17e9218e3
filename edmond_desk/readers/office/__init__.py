"""The office files: customers, history, reads, payments and factors."""
