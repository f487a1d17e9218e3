"""The outbox, an account's e-mail, and the test message."""
