"""Debt that is owed but not yet due: payment plans and budget billing."""
