"""Tables, queries and migrations. The only SQLAlchemy; rows never leave it."""
