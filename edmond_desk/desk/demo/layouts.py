"""Made-up vendors' layouts, to open in the editor and to export in."""

from edmond_desk.ledger.layouts import RECORD_TYPE, FileLayout, LayoutUse, LineRole, Span
from edmond_desk.store import imports
from edmond_desk.store.backends.database import Db

_LOCKBOX = FileLayout(
    "Sample lockbox",
    LayoutUse.PAYMENTS,
    places={
        RECORD_TYPE: Span(1, 1), "file_date": Span(2, 9), "scan_line": Span(2, 24), "amount": Span(25, 34),
        "reference": Span(35, 42), "file_count": Span(2, 7), "file_total": Span(8, 19),
    },
    codes={LineRole.HEADER: ("H",), LineRole.DETAIL: ("D",), LineRole.FILE_END: ("T",)},
    width=42,
    decimals=2,
    date_format="YYYYMMDD",
    method="Check",
)  # fmt: skip
_HANDHELD = FileLayout(
    "Sample handheld route",
    LayoutUse.ROUTE,
    places={
        "sequence": Span(1, 5), "meter": Span(6, 25), "address": Span(26, 55), "register": Span(56, 79),
        "dials": Span(80, 80), "last_read": Span(81, 89), "low": Span(90, 98), "high": Span(99, 107),
    },
)  # fmt: skip


def add_layouts(db: Db) -> None:
    for layout in (_LOCKBOX, _HANDHELD):
        imports.add_layout(db, layout)
