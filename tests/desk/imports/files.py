"""Small office files."""

from edmond_desk.desk.imports.undo import UndoImport, undo_import
from edmond_desk.values.period import RevenueMonth

CUSTOMERS = "Account,Name,Service Address,City,State,ZIP,Schedule,Meter,Dials,Multiplier"
PAYMENTS = "Account,Date,Amount,Method,Reference\n"
FEBRUARY = RevenueMonth("2026-02")
ANN = dict(
    zip(CUSTOMERS.split(","), ("1", "Ann", "1 Elm", "Edmond", "OK", "73003", "GS-TOU", "M1", "5", "1"), strict=True)
)
SOLAR = {
    "Generation": "NEBO", "rated_kw": "20", "Banked Credit": "50", "Production Meter": "P1", "Term Ends": "6/1/26",
    "Balance": "10", "Balance Date": "1/1/26", "Due Date": "1/20/26", "Agreement Date": "6/1/24",
}  # fmt: skip


def customers(*rows):
    """Each row says how it differs from Ann's."""
    headings = list(dict.fromkeys(key for row in (ANN, *rows) for key in row))
    return "\n".join([",".join(headings), *(",".join((ANN | row).get(key, "") for key in headings) for row in rows)])


def undo(desk, import_id):
    return undo_import(desk, UndoImport(import_id, "Wrong file"))
