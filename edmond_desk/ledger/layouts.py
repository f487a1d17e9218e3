"""Where a bank's, a processor's or a meter-reading system's file keeps each thing."""

from enum import StrEnum

from edmond_desk.values.record import Record


class LayoutUse(StrEnum):
    PAYMENTS = "payments"
    READS = "reads"
    ROUTE = "route"
    BALANCES = "balances"

    @property
    def is_import(self) -> bool:
        return self in (LayoutUse.PAYMENTS, LayoutUse.READS)


USES = {
    LayoutUse.PAYMENTS: "Payments from a lockbox or processor",
    LayoutUse.READS: "Reads from a meter-reading system",
    LayoutUse.ROUTE: "Routes to a meter-reading system",
    LayoutUse.BALANCES: "Balances to a card processor",
}
SEPARATORS = {"": "Fixed positions", ",": "Commas", "\t": "Tabs", "|": "Vertical bars", ";": "Semicolons"}
DATE_FORMATS = {
    "MMDDYY": "%m%d%y",
    "MMDDYYYY": "%m%d%Y",
    "YYMMDD": "%y%m%d",
    "YYYYMMDD": "%Y%m%d",
    "YYDDD": "%y%j",
    "YYYYDDD": "%Y%j",
    "MM/DD/YY": "%m/%d/%y",
    "MM/DD/YYYY": "%m/%d/%Y",
    "YYYY-MM-DD": "%Y-%m-%d",
    "DD/MM/YYYY": "%d/%m/%Y",
}


class LineRole(StrEnum):
    HEADER = "header"
    DETAIL = "detail"
    BATCH_END = "batch_end"
    FILE_END = "file_end"
    SKIPPED = "skipped"


class Holds(StrEnum):
    WORDS = "words"
    """The only kind that may be cut short."""
    CODE = "code"
    DATE = "date"
    WHOLE = "whole"
    FIGURE = "figure"
    """Has the layout's implied decimals."""


class LayoutItem(Record, frozen=True):
    """Something that a layout can place."""

    label: str
    holds: Holds = Holds.CODE
    line: LineRole = LineRole.DETAIL


_ACCOUNT, _METER, _REGISTER = LayoutItem("Account"), LayoutItem("Meter"), LayoutItem("Register")
_FILE_DATE, _NAME = LayoutItem("File date", Holds.DATE, LineRole.HEADER), LayoutItem("Name", Holds.WORDS)
_ADDRESS, _FIXED = LayoutItem("Address", Holds.WORDS), LayoutItem("Fixed text")
_FILE_TOTAL = LayoutItem("File total", Holds.FIGURE, LineRole.FILE_END)
_COUNTS = {
    "file_count": LayoutItem("Item count", Holds.WHOLE, LineRole.FILE_END),
    "line_count": LayoutItem("Line count", Holds.WHOLE, LineRole.FILE_END),
}
ITEMS = {
    LayoutUse.PAYMENTS: {
        "account": _ACCOUNT,
        "scan_line": LayoutItem("Scan line"),
        "amount": LayoutItem("Amount", Holds.FIGURE),
        "date": LayoutItem("Date", Holds.DATE),
        "reference": LayoutItem("Reference"),
        "method": LayoutItem("Method"),
        "status": LayoutItem("Status"),
        "payer": LayoutItem("Payer", Holds.WORDS),
        "file_date": _FILE_DATE,
        "batch_total": LayoutItem("Batch total", Holds.FIGURE, LineRole.BATCH_END),
        "batch_count": LayoutItem("Batch count", Holds.WHOLE, LineRole.BATCH_END),
        "file_total": _FILE_TOTAL,
        **_COUNTS,
    },
    LayoutUse.READS: {
        "meter": _METER,
        "account": _ACCOUNT,
        "reading": LayoutItem("Reading", Holds.FIGURE),
        "date": LayoutItem("Date", Holds.DATE),
        "register": _REGISTER,
        "demand": LayoutItem("Demand", Holds.FIGURE),
        "trouble": LayoutItem("Trouble code"),
        "file_date": _FILE_DATE,
        **_COUNTS,
    },
    LayoutUse.ROUTE: {
        "route": LayoutItem("Route"),
        "sequence": LayoutItem("Sequence", Holds.WHOLE),
        "account": _ACCOUNT,
        "name": _NAME,
        "address": _ADDRESS,
        "meter": _METER,
        "service": LayoutItem("Service", Holds.WORDS),
        "register": _REGISTER,
        "dials": LayoutItem("Dials", Holds.WHOLE),
        "multiplier": LayoutItem("Multiplier"),
        "last_read": LayoutItem("Last read", Holds.FIGURE),
        "last_date": LayoutItem("Last read date", Holds.DATE),
        "low": LayoutItem("Low limit", Holds.FIGURE),
        "high": LayoutItem("High limit", Holds.FIGURE),
        "fixed": _FIXED,
        "file_date": _FILE_DATE,
        **_COUNTS,
    },
    LayoutUse.BALANCES: {
        "account": _ACCOUNT,
        "name": _NAME,
        "address": _ADDRESS,
        "zip": LayoutItem("ZIP"),
        "amount": LayoutItem("Amount due", Holds.FIGURE),
        "past_due": LayoutItem("Past due", Holds.FIGURE),
        "balance": LayoutItem("Balance", Holds.FIGURE),
        "due_date": LayoutItem("Due date", Holds.DATE),
        "fixed": _FIXED,
        "file_date": _FILE_DATE,
        "file_total": _FILE_TOTAL,
        **_COUNTS,
    },
}
RECORD_TYPE = "record_type"
"""The key of the place that says what kind of line each is."""


class Span(Record, frozen=True):
    """Counted from 1: the first and last character, or in a delimited file the same column twice."""

    first: int
    last: int

    @property
    def width(self) -> int:
        return self.last - self.first + 1

    @property
    def text(self) -> str:
        return str(self.first) if self.width == 1 else f"{self.first}-{self.last}"


class FileLayout(Record, frozen=True, omit_defaults=True):
    """With no `separator`, it has fixed positions. With no record type, every line is a detail."""

    name: str
    use: LayoutUse
    separator: str = ""
    places: dict[str, Span] = {}
    codes: dict[LineRole, tuple[str, ...]] = {}
    heading_lines: int = 0
    headings: str = ""
    """The last of the sample's heading lines, by which a file is recognized, and which an export writes."""
    width: int = 0
    """Of the sample's details, in characters or columns."""
    decimals: int = 0
    demand_decimals: int = 0
    date_format: str = "MM/DD/YYYY"
    method: str = ""
    """How a payment was made, where the file does not say."""
    good_codes: tuple[str, ...] = ()
    """A read's trouble codes, or a payment's statuses, that say that all is well."""
    remark_codes: tuple[str, ...] = ()
    """Trouble codes that are listed, and whose reading is still good."""
    registers: dict[str, str] = {}
    """The measure that each of the vendor's register codes stands for."""
    fixed_text: str = ""

    def placed(self, line: LineRole) -> dict[str, LayoutItem]:
        return {key: item for key, item in ITEMS[self.use].items() if item.line is line and key in self.places}
