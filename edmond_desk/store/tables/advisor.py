"""What the rate advisor keeps."""

from sqlalchemy import (
    Table,
)

from edmond_desk.store.tables.columns import id_column, link, metadata, required

building = Table("building", metadata, link("account", primary_key=True), required("body"))

load_model = Table("load_model", metadata, id_column(), required("body"))

solar_year = Table("solar_year", metadata, id_column(), required("body"))
