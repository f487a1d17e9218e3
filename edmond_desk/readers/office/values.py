"""Reads one cell as its field needs it."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import cache, partial

from edmond_desk.readers.office.fields import Field
from edmond_desk.readers.office.rows import CLOSED, OPEN, TwoDigitYear
from edmond_desk.readers.sheets import cells, clock
from edmond_desk.readers.sheets.numbers import Numbers
from edmond_desk.readers.sheets.table import heading_key
from edmond_desk.tariff.facts import parse_fact
from edmond_desk.tariff.model import Fact
from edmond_desk.tariff.vocabulary import FactKind
from edmond_desk.values import words
from edmond_desk.values.figures import round_money
from edmond_desk.values.refusal import Refusal

Parser = Callable[[str], object]
FIGURES = ("money", "number", "amount", "whole")
DATES = ("date", "start", "end")
_FLOAT_NOISE = Decimal("1e-7")
_PHASES = {"single": "1", "one": "1", "three": "3", "poly": "3"}
_STATUSES = {
    OPEN: "a|act|active|open|current|new|inservice|connected",
    CLOSED: "c|f|i|closed|final(l?ed|billed)?|inactive|movedout|former|terminated|writt?eoff|writtenoff|baddebt",
}
_NO_DATE = re.compile(r"0+([-/]0+){2}( .*)?|.*\b9999\b.*")
"""What databases write where a date is not known, or has not come."""
_EARLY_YEAR = re.compile(r"(?<!\d)(18\d\d|19[0-6]\d)(?=\D|$|\d{4}$)")


def parser_for(field: Field, numbers: Numbers) -> Parser:
    """Each gives None or empty text for a blank."""
    if field.fact:
        return partial(_fact, field.fact, numbers)
    if field.form in FIGURES:
        return partial(_figure, field.form, numbers)
    parsers: dict[str, Parser] = {
        "text": cells.text,
        "identifier": cells.identifier,
        "zip": _zip,
        "state": _state,
        "status": _status,
        "date": lambda cell: None if cells.is_blank(cell) else clock.parse_day(cell),
        "start": _start,
        "end": _end,
        "month": partial(_month, field.key == "best_bill_enrolled"),
        "yes_no": partial(cells.yes_no, yes=("exempt",)),
        "estimated": partial(
            cells.yes_no, yes=("e", "est", "estimate", "estimated"), no=("a", "act", "actual", "r", "read", "regular")
        ),
    }
    return parsers[field.form]


def _figure(form: str, numbers: Numbers, cell: str) -> Decimal | int | None:
    value = numbers.read(cell)
    if value is None or form == "number":
        return value
    if form == "money":
        if abs(value - (cents := round_money(value))) > _FLOAT_NOISE:
            raise Refusal(f"{words.quoted(cell)} has a fraction of a cent. Round it to the cent.")
        return cents
    if value < 0:
        raise Refusal(f"{words.quoted(cell)} is negative. Enter zero or more.")
    if form == "whole" and value % 1:
        raise Refusal(f"{words.quoted(cell)} is not a whole number. Check the column.")
    return int(value) if form == "whole" else value


def _month(any_day: bool, cell: str) -> object:
    if cells.is_blank(cell) or (any_day and cell.lower() in ("no", "n", "false")):
        return None
    if any_day and re.search(r"\d[-/]\d\d?[-/]\d", cell):
        return clock.parse_month(f"{clock.parse_day(cell):%Y-%m}")
    return clock.parse_month(cell)


def _end(cell: str) -> date | None:
    return None if cells.is_blank(cell) or _NO_DATE.fullmatch(cell) else clock.parse_day(cell)


def _start(cell: str) -> date | None:
    """A customer may be of longer standing than any other date that the desk takes."""
    if early := _EARLY_YEAR.search(cell):
        with suppress(Refusal, ValueError):
            return clock.parse_day(_EARLY_YEAR.sub("1972", cell, 1)).replace(year=int(early[0]))
    if re.fullmatch(r"[12][0-9]{4}", cell):
        return clock.sheet_day(int(cell))
    day = _end(cell)
    if day and re.search(r"[^\d\s]", cell) and str(day.year) not in cell:
        return TwoDigitYear(day.year, day.month, day.day)
    return day


def _status(cell: str) -> str:
    if cells.is_blank(cell):
        return ""
    for status, pattern in _STATUSES.items():
        if re.fullmatch(pattern, heading_key(cell)):
            return status
    raise Refusal(f"{words.quoted(cell)} does not say whether the customer has left. Write Active or Closed.")


@cache
def _states() -> dict[str, str]:
    import holidays  # Slow to import, and most files give the two letters.

    return {name.casefold(): code for name, code in holidays.country_holidays("US").subdivisions_aliases.items()}


def _state(cell: str) -> str:
    """Oklahoma and Okla. are OK. Anything else is left for the address's own check."""
    text = cells.text(cell)
    if len(letters := text.replace(".", "")) <= 2:
        return letters
    name = letters.casefold()
    fitting = [code for own, code in _states().items() if own == name or (text.endswith(".") and own.startswith(name))]
    return fitting[0] if len(fitting) == 1 else text


def _zip(cell: str) -> str:
    """A ZIP code's length is fixed, so the zeros that a spreadsheet took off can be put back."""
    code = cells.identifier(cell)
    if code.isascii() and code.isdigit() and len(code) in (3, 4, 7, 8, 9):
        code = code.zfill(5 if len(code) < 5 else 9)
        return "-".join(filter(None, (code[:5], code[5:])))
    return code


def _fact(fact: Fact, numbers: Numbers, cell: str) -> str:
    if fact.kind == FactKind.CHOICE:
        key = heading_key(
            text := cells.identifier(cell) or ("" if cell.lower() != "none" or "none" not in fact.choices else "none")
        )
        if fact.id == "phases":
            key = _PHASES.get(key := re.sub("(phase|ph|p)$", "", key), key)
        chosen = [own for own, label in fact.choices.items() if key in (heading_key(own), heading_key(label))]
        return parse_fact(fact, chosen[0] if chosen else text) if text else ""
    if cells.is_blank(cell):
        return ""
    if fact.kind == FactKind.YES_NO:
        return "true" if cells.yes_no(cell) else "false"
    if fact.kind == FactKind.MONTH:
        return str(_month(True, cell) or "")
    if fact.kind == FactKind.SCHEDULE:
        return cells.text(cell)
    figure = numbers.read(type(cell)(cell.removesuffix("%").strip()))
    return "" if figure is None else parse_fact(fact, f"{figure:f}")
