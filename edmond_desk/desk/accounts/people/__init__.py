"""The people behind the accounts: contacts, owners, old debts and references."""
