"""Opening a database and running transactions, on SQLite or PostgreSQL."""
