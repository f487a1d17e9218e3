"""Writes records in a layout. Words may be cut to fit. A number or a code that does not fit refuses the file."""

import csv
import unicodedata
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from io import StringIO

from edmond_desk.documents.spreadsheet import as_text
from edmond_desk.ledger.layouts import DATE_FORMATS, RECORD_TYPE, FileLayout, Holds, LayoutItem, LineRole
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, total
from edmond_desk.values.refusal import Refusal

Written = str | int | Decimal | date | None
DECIMALS = "decimals"
"""The key under which a record may give implied decimals of its own."""


def layout_bytes(layout: FileLayout, records: Sequence[Mapping[str, Written]], today: date) -> bytes:
    lines = [layout.headings] if layout.headings else []
    if layout.heading_lines and not lines:
        labels = {key: item.label for key, item in layout.placed(LineRole.DETAIL).items()}
        lines.append(_joined(layout, {key: _fitted(layout, key, label) for key, label in labels.items()}))
    top = len(lines)
    if LineRole.HEADER in layout.codes:
        lines.append(_line(layout, LineRole.HEADER, {"file_date": today}))
    lines += [_line(layout, LineRole.DETAIL, {**record, "fixed": layout.fixed_text}) for record in records]
    if LineRole.FILE_END in layout.codes:
        summed = "amount" if "amount" in layout.places else "balance"
        amounts = (amount for record in records if isinstance(amount := record.get(summed), Decimal))
        counts = {"file_count": len(records), "line_count": len(lines) - top + 1}
        lines.append(_line(layout, LineRole.FILE_END, {**counts, "file_total": total([ZERO, *amounts])}))
    return "".join(f"{line}\r\n" for line in lines).encode()


def _line(layout: FileLayout, role: LineRole, record: Mapping[str, Written]) -> str:
    cells, given_decimals = {}, record.get(DECIMALS)
    decimals = given_decimals if isinstance(given_decimals, int) else layout.decimals
    typed = {RECORD_TYPE: LayoutItem("Record type")} if role in layout.codes else {}
    values = {**record, RECORD_TYPE: layout.codes.get(role, ("",))[0]}
    for key, item in (typed | layout.placed(role)).items():
        width = layout.places[key].width
        text = _text(layout, item, values.get(key), decimals, width)
        if item.holds is Holds.WORDS:
            text = _fitted(layout, key, text)
        elif not layout.separator and len(text) > width:
            whose = f" of account {record['account']}" if "account" in record else ""
            raise Refusal(
                f"The {item.label.lower()}{whose} is {words.quoted(text)}, which does not fit the layout's "
                f"{words.count(width, 'position')}. Nothing was saved. Widen that field in the layout."
            )
        cells[key] = text
    return _joined(layout, cells)


def _fitted(layout: FileLayout, key: str, text: str) -> str:
    return text if layout.separator else text[: layout.places[key].width]


def _text(layout: FileLayout, item: LayoutItem, value: Written, decimals: int, width: int) -> str:
    if value is None:
        return ""
    if isinstance(value, date):
        return value.strftime(DATE_FORMATS[layout.date_format])
    if isinstance(value, str):
        text = " ".join(value.split())
        if layout.separator:
            return as_text(text)
        # One byte to a position, so that an accent cannot push the later fields along.
        letters = (letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
        return "".join(letters).replace("’", "'").encode("ascii", "replace").decode()
    figure = Decimal(value)
    if item.holds is Holds.FIGURE and decimals:
        if (figure := figure.scaleb(decimals)) % 1:
            raise Refusal(f"{value} has more than the layout's {decimals} implied decimals. Nothing was saved.")
        figure = figure.to_integral_value()
    return f"{figure:f}" if layout.separator else f"{figure:f}".zfill(width)


def _joined(layout: FileLayout, cells: Mapping[str, str]) -> str:
    size = max(layout.width, *(span.last for span in layout.places.values()))
    if layout.separator:
        by_column = {layout.places[key].first: text for key, text in cells.items()}
        csv.writer(out := StringIO(), delimiter=layout.separator).writerow(
            by_column.get(column, "") for column in range(1, size + 1)
        )
        return out.getvalue().removesuffix("\r\n")
    line = [" "] * size
    for key, text in cells.items():
        first = layout.places[key].first - 1
        line[first : first + len(text)] = text
    return "".join(line)
