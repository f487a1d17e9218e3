"""Each subject's settings, as JSON."""

from sqlalchemy import Table

from edmond_desk.store.tables.columns import metadata, required

policy = Table("policy", metadata, required("key", primary_key=True), required("body"))
