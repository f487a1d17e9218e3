"""An office file's rows as plain values: decimal strings, ISO dates, and None for a blank."""

from collections.abc import Iterator
from decimal import Decimal

from edmond_desk.readers.office.fields import FIELDS, CellForm, register_field
from edmond_desk.readers.office.rows import FACT, OfficeFile, OfficeRow, value_of
from edmond_desk.readers.office.templates import usual_fields
from edmond_desk.readers.sheets.table import heading_words
from edmond_desk.values.figures import plain


def plain_rows(found: OfficeFile[OfficeRow]) -> Iterator[dict[str, str | bool | None]]:
    """Keyed by the template's headings in snake case. The usual ones are there even if the file lacks them."""
    fields = {field.key: field for field in FIELDS[found.kind]}
    columns = []
    for key in dict.fromkeys([*usual_fields(found.kind), *found.fields]):
        if key.startswith(FACT):
            columns.append((key.removeprefix(FACT), key, False))
        else:
            field = fields.get(key) or register_field(found.kind, key)
            columns.append(("_".join(heading_words(field.heading)), key, field.form is CellForm.MONEY))
    for row in found.rows:
        yield {name: _plain(value_of(row, key), is_money) for name, key, is_money in columns}


def _plain(value: object, is_money: bool) -> str | bool | None:
    if isinstance(value, Decimal):
        return f"{value:f}" if is_money else plain(value)
    return value if value is None or isinstance(value, bool) else str(value) or None
