"""Watches the columns that are not read, for one that may change what a row means."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial

from edmond_desk.readers.mapping import IGNORE, NotUnderstood, Outline
from edmond_desk.readers.office.headings import OfficeTable
from edmond_desk.readers.office.payment_rules import COUNTS, DOUBT_WORD, OTHER_ENTRY, TAKEN_BACK_CODE, VOID_WORD
from edmond_desk.readers.office.rows import OfficeKind
from edmond_desk.readers.sheets.cells import is_blank
from edmond_desk.readers.sheets.table import heading_words
from edmond_desk.values import words
from edmond_desk.values.refusal import Refusal

_NO = r"no?|f|false|none|\W*[0.,]+\W*"
_YES = r"y|yes|t|true|x|-?1"
_ANY_KIND = (
    (r"\b(void|cancel|revers|delet|invalid|exclude)|^(is )?(duplicate|dupe?|vd|v|del|error|in error|skip|omit)$", _NO),
    (r"\bsign$|\b(dr|cr)\b|(?<!auto )(?<!direct )(?<!ach )\bdebit\b", rf"{_NO}|\+"),
    (r"\bcurrency\b", r"usd?|us ?\$|\$|(us )?dollars?"),
)
_OF_USAGE = ((r"^(units?|uom|unit of measure)$", "kwh"), (r"\bvalid$", _YES))
_OF_A_NAMED_METER = (r"^(units?|uom|unit of measure)$", r"kwh|[kch]?gal(s|lons?)?|[ch]?cf|cu ?ft|cubic feet|ft3")
"""A reading is what that meter's dials show, whatever they measure."""
_HEADINGS = {
    OfficeKind.CUSTOMERS: (
        (r"^(is |account )?(inactive|closed|final(l?ed)?|moved out|writt?en? off|bad debt)( flag)?$", _NO),
        (r"^(is |account )?(active|open)( flag)?$", _YES),
        (r"^(is )?credit( (bal|balance|amount|amt|flag|indicator))?$|\b(overpa|unapplied)", _NO),
        (r"\b(bal|balance) (type|code|ind|indicator|flag)$", rf"{_NO}|d|dr|debit|owed|regular|normal"),
        (r"^(ind|indicator)$", rf"{_NO}|d|dr"),
        (r"\b(mult|multiplier|constant)\b", r"1(\.0*)?"),
    ),
    OfficeKind.SERVICES: (
        (r"^(is )?(inactive|closed|stopped|ended)( flag)?$", _NO),
        (r"^(is )?active( flag)?$", _YES),
        (r"\bstatus$", "a|act|active|open|current"),
    ),
    OfficeKind.HISTORY: (*_OF_USAGE, (r"\b(rebill|corrected)", _NO)),
    OfficeKind.READS: _OF_USAGE,
    OfficeKind.PAYMENTS: (
        (r"\b(return|nsf|bounce|refund|reject|declin|fail|charge ?back|pending|adj|fees?\b|surcharge)", _NO),
        (r"\b(dishono|disput|stop(ped| ?pay)|back(ed)? ?out|unposted)|^(on )?(hold|held)$", _NO),
        (rf"^{TAKEN_BACK_CODE}( flag)?$", _NO),
        (r"^(is )?(credit|deposit|test)( (amount|amt|flag))?$", _NO),
        (r"^(is )?(posted|cleared|valid|approved|settled|active|success(ful)?)( flag)?$", rf"{_YES}|.*\d[-/]\d.*"),
        (r"^(flag|ind|indicator|mark)$", _NO),
        (r"^((tran|trans|transaction|txn|trx|entry|record|activity) )?(type|code|kind)$", r"p|pay|pmt|pymt|.*payment"),
        (r"\b(status|stat|sts|result|disposition)\b", COUNTS.pattern),
    ),
    OfficeKind.FACTORS: ((r"^(units?|uom)$", r"(\$|usd|dollars?) ?(/|per) ?kwh?|\$|usd|dollars?|kwh|ratio"),),
    OfficeKind.ENROLLMENTS: (
        (r"\b(inactive|suspend|revoke|stop|hold|end(ed)?\b|terminat)", _NO),
        (r"^(is )?(active|enrolled)( flag)?$", _YES),
        (r"\bstatus\b", rf"{_YES}|a|active|open|current|live|ok"),
    ),
}
"""Pairs of patterns: a heading that may matter, and the cells under it that change nothing."""
_BESIDE_CURRENT_BALANCE = (r"\b(past due|arrears|overdue|delinquent|over \d+|\d+ days)", _NO)

_SIDE = r"^(dr|cr|db)\.?$|^\+$"
_OTHER_SERVICE = r"^(water|sewer|wastewater|gas|trash|refuse|sanitation|irrigation)$"
_OTHER_FIGURE = r"^(m?wh|kw|kva|kvarh?|ccf|gal(lons)?|therms?|received|generat(ed|ion)|(on|off).?peak|est(imated?)?)$"
_CELLS = {
    OfficeKind.CUSTOMERS: (_SIDE, _OTHER_SERVICE, r"^(credit|debit|closed|final(l?ed)?|inactive|void(ed)?|deleted)$"),
    OfficeKind.SERVICES: (r"^(closed|final(l?ed)?|inactive|void(ed)?|deleted)$",),
    OfficeKind.HISTORY: (_SIDE, _OTHER_SERVICE, _OTHER_FIGURE, VOID_WORD.pattern),
    OfficeKind.READS: (_OTHER_SERVICE, _OTHER_FIGURE, VOID_WORD.pattern),
    OfficeKind.PAYMENTS: (
        r"^(dr|db)\.?$|^\+$",
        DOUBT_WORD,
        f"^{TAKEN_BACK_CODE}$",
        VOID_WORD.pattern,
        rf"^(late |meter |security )?{OTHER_ENTRY.pattern}$",
    ),
    OfficeKind.FACTORS: (r"cents?\b|¢|\bmills?\b|mwh|percent|%|^(proposed|draft|estimated?|void(ed)?)$",),
    OfficeKind.ENROLLMENTS: (r"^(inactive|suspended|revoked|stopped|closed|ended)$", VOID_WORD.pattern),
}
"""Cells that may matter under any heading."""
_NAMES = frozenset(
    (
        "name",
        "customer",
        "payer",
        "address",
        "street",
        "prefix",
        "suffix",
        "salutation",
        "title",
        "by",
        "clerk",
        "cashier",
    )
)


class DoubtfulColumn(NotUnderstood):
    """The file can be read once the column is mapped, or ignored on purpose."""

    def __init__(self, message: str, outlines: Sequence[Outline], heading: str) -> None:
        super().__init__(message, outlines)
        self.heading = heading


def _is_doubtful(harmless: re.Pattern[str] | None, telling: re.Pattern[str], cell: str) -> bool:
    if harmless is None:
        return bool(telling.search(cell.lower()))
    is_a_sign = cell == "-" and harmless.fullmatch("+")
    return bool(is_a_sign) or not (is_blank(cell) or harmless.fullmatch(cell.lower()))


class UnusedColumns:
    def __init__(self, match: OfficeTable) -> None:
        self._match, self._tests = match, list[tuple[int, Callable[[str], bool]]]()
        table, telling = match.table, re.compile("|".join(_CELLS[match.kind]))
        headings = [*_ANY_KIND, *_HEADINGS[match.kind]]
        if any(field.key == "balance" and "current" in table.keys[at] for at, field in match.columns.items()):
            headings.append(_BESIDE_CURRENT_BALANCE)
        if match.kind is OfficeKind.READS and any(field.key == "meter" for field in match.columns.values()):
            headings.insert(0, _OF_A_NAMED_METER)
        self._telling = telling
        ignored = {column.heading for column in match.outline.columns if column.field == IGNORE}
        for at, label in enumerate(table.labels):
            if at in match.columns or label in ignored:
                continue
            named = " ".join(heading_words(table.headings[at]))
            harmless = next((re.compile(cells) for fits, cells in headings if re.search(fits, named)), None)
            if harmless or _NAMES.isdisjoint(named.split()):
                self._tests.append((at, lru_cache(maxsize=256)(partial(_is_doubtful, harmless, telling))))

    def suspects(self, columns: Sequence[Sequence[str]]) -> Iterator[int]:
        """The places of the rows that have a doubtful cell under a heading."""
        for at, is_doubtful in self._tests:
            if doubtful := set(filter(is_doubtful, set(columns[at]))):
                yield from (place for place, cell in enumerate(columns[at]) if cell in doubtful)

    def check(self, row: int, cells: list[str]) -> None:
        table = self._match.table
        for cell in cells[len(table.headings) :]:  # Only a workbook gets this far with such cells.
            if _is_doubtful(None, self._telling, cell):
                raise Refusal(
                    f"{table.sheet.name}: Row {row} has {words.quoted(cell)} beyond its last column, which may change "
                    "what the row means. Give that column a heading, such as Status."
                )
        for at, is_doubtful in self._tests:
            if cells[at] and is_doubtful(cells[at]):
                raise DoubtfulColumn(
                    f"{table.sheet.name}: The column {words.quoted(table.labels[at])} is not one that Edmond Desk "
                    f"reads, but {words.quoted(cells[at])} in row {row} may change what that row means. If it does, "
                    "map the column or correct those rows. If it makes no difference, choose to ignore the column.",
                    [self._match.outline],
                    table.labels[at],
                )
