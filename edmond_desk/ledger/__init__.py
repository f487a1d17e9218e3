"""Balanced postings, payment terms and what an issued bill keeps."""
