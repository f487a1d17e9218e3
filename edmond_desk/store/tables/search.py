"""The search index, which is derived from the rest."""

from sqlalchemy import (
    Index,
    Integer,
    Table,
    Text,
    column,
    table,
)

from edmond_desk.store.tables.columns import link, metadata, required

search_name = Table("search_name", metadata, link("account", primary_key=True), required("name"), Index(None, "name"))

search_word = Table("search_word", metadata, required("word", primary_key=True))

# A trigram index, keyed by account id. The migration makes it, with FTS5 or pg_trgm.
search_text = table("search_text", column("rowid", Integer), column("body", Text))
