"""Reads one cell as its field needs it."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import cache, partial

from edmond_desk.readers.office.debits_and_credits import Marked, parse_side, without_mark
from edmond_desk.readers.office.fields import CellForm, OfficeField
from edmond_desk.readers.office.payment_rules import is_void_status
from edmond_desk.readers.office.rows import CustomerStatus, TwoDigitYear
from edmond_desk.readers.sheets import cells, clock
from edmond_desk.readers.sheets.numbers import Numbers
from edmond_desk.readers.sheets.table import heading_key
from edmond_desk.tariff.facts import parse_fact
from edmond_desk.tariff.model import Fact
from edmond_desk.tariff.vocabulary import FactKind
from edmond_desk.values import words
from edmond_desk.values.account_numbers import LONGEST, parse_account_number
from edmond_desk.values.figures import round_money
from edmond_desk.values.meter_sizes import parse_meter_size
from edmond_desk.values.office.bank import BankAccountType, parse_bank_number, parse_routing
from edmond_desk.values.office.contacts import Delivery, last_four
from edmond_desk.values.refusal import Refusal

Parser = Callable[[str], object]
NULL = "NULL"
"""A database's word for a blank, and also a family name."""
_FLOAT_NOISE = Decimal("1e-7")
_PHASES = {"single": "1", "one": "1", "three": "3", "poly": "3"}
_STATUSES = {
    CustomerStatus.OPEN: "a|act|active|open|current|new|inservice|connected",
    CustomerStatus.CLOSED: "c|f|i|closed|final(l?ed|billed)?|inactive|movedout|former|terminated|writt?en?off|baddebt",
}
_DELIVERIES = {
    Delivery.PAPER: "(p|paper|print(ed)?|(us|postal)?mail(ed)?|post(al)?|usps|n|no|false)(only)?",
    Delivery.EMAIL: "(e|email(ed)?|electronic|ebill|paperless|y|yes|true)(only)?",
    Delivery.BOTH: "b|both|(paper|print|mail)(and)?email|email(and)?(paper|print|mail)",
}
"""Yes and no are a Paperless column's."""
_BANK_ACCOUNT_TYPES = {
    BankAccountType.CHECKING: "c|ck|chk|check(ing)?|dda|27",
    BankAccountType.SAVINGS: "s|sv|sav|savings?|37",
}
_DOTTED = re.compile(r"[0-9]+\.[0-9]+")
_NO_DATE = re.compile(r"0+([-/]0+){2}( .*)?|.*\b9999\b.*")
"""What databases write where a date is not known, or has not come."""
_EARLY_YEAR = re.compile(r"(?<!\d)(18\d\d|19[0-6]\d)(?=\D|$|\d{4}$)")


def parser_for(field: OfficeField, numbers: Numbers, samples: Sequence[str]) -> Parser:
    """Each gives None or empty text for a blank. `samples` are the column's first cells."""
    if field.fact:
        return partial(_fact, field.fact, numbers)
    parsers: dict[CellForm, Parser] = {
        CellForm.TEXT: cells.text,
        CellForm.NAME: lambda cell: NULL if cell == NULL else cells.text(cell),
        CellForm.IDENTIFIER: cells.identifier,
        CellForm.ACCOUNT: partial(_account, samples),
        CellForm.ZIP: _zip,
        CellForm.STATE: _state,
        CellForm.STATUS: _status,
        CellForm.DELIVERY: _delivery,
        CellForm.LAST_FOUR: _last_four,
        CellForm.DATE: lambda cell: None if cells.is_blank(cell) else clock.parse_day(cell),
        CellForm.START: _start,
        CellForm.END: _end,
        CellForm.MONTH: partial(_month, field.key == "best_bill_enrolled"),
        CellForm.MONEY: partial(_money, numbers),
        CellForm.NUMBER: partial(_number, numbers),
        CellForm.QUANTITY: partial(_quantity, numbers),
        CellForm.WHOLE: partial(_whole, numbers),
        CellForm.YES_NO: partial(cells.yes_no, yes=("exempt",)),
        CellForm.ESTIMATED: partial(
            cells.yes_no, yes=("e", "est", "estimate", "estimated"), no=("a", "act", "actual", "r", "read", "regular")
        ),
        CellForm.METER_SIZE: lambda cell: "" if cells.is_blank(cell) else parse_meter_size(cells.unwrapped(cell)),
        CellForm.SIDE: parse_side,
        CellForm.VOIDED: _voided,
        CellForm.ROUTING: _routing,
        CellForm.BANK_NUMBER: lambda cell: parse_bank_number(number) if (number := cells.identifier(cell)) else None,
        CellForm.BANK_ACCOUNT_TYPE: _bank_account_type,
    }
    return parsers[field.form]


def _account(samples: Sequence[str], cell: str) -> str:
    """1001.00 is an office's own number. 1001.0 is a whole number as some programs write one, unless it has kin."""
    if cell.isascii() and cell.isdigit() and len(cell) <= LONGEST:
        return str(cell)
    number = cells.identifier(cell)
    if _DOTTED.fullmatch(written := cells.unwrapped(cell)) and number != written:
        has_kin = any(_DOTTED.fullmatch(sample) and not sample.endswith(".0") for sample in samples)
        number = written if has_kin or not written.endswith(".0") else number
    return number and parse_account_number(number)


def _money(numbers: Numbers, cell: str) -> Decimal | Marked | None:
    figure, side = without_mark(cell)
    if figure.startswith("<") and figure.endswith(">"):  # An older ledger's parentheses.
        figure = f"({figure[1:-1]})"
    try:
        value = numbers.read(figure)
    except Refusal as refusal:
        raise Refusal(f"{refusal.message} Keep any minus or CR that it should have.") from None
    if value is None:
        return None
    if abs(value - (amount := round_money(value))) > _FLOAT_NOISE:
        raise Refusal(f"{words.quoted(cell)} has a fraction of a cent. Enter the amount in dollars and cents.")
    return Marked(amount, side) if side else amount


def _number(numbers: Numbers, cell: str) -> Decimal | None:
    if cell.endswith(("%", "¢")):
        unit = "a percentage" if cell.endswith("%") else "in cents"
        raise Refusal(
            f"{words.quoted(cell)} is {unit}. Enter a price in dollars (0.004 for 0.4¢), or a ratio as a decimal."
        )
    return numbers.read(cell)


def _quantity(numbers: Numbers, cell: str) -> Decimal | None:
    if (value := numbers.read(cell)) is not None and value < 0:
        raise Refusal(
            f"{words.quoted(cell)} is negative, which a meter cannot show. Check it against the original record. "
            "Energy that the customer sent to the utility goes in a column of its own, Received kWh."
        )
    return value


def _whole(numbers: Numbers, cell: str) -> int | None:
    if (value := numbers.read(cell)) is None:
        return None
    if value < 0 or value % 1:
        raise Refusal(f"{words.quoted(cell)} is not a whole number of zero or more. Check the column.")
    return int(value)


def _voided(cell: str) -> bool | None:
    """The column may hold a word for it, or the day on which it happened."""
    if _NO_DATE.fullmatch(cell):
        return False
    if is_void_status(cell) or (not cell.isdigit() and clock.has_date(cell)):
        return True
    return cells.yes_no(cell)


def _month(any_day: bool, cell: str) -> object:
    if cells.is_blank(cell) or (any_day and cell.lower() in ("no", "n", "false")):
        return None
    if any_day and re.search(r"\d[-/]\d\d?[-/]\d", cell):
        return clock.parse_month(f"{clock.parse_day(cell):%Y-%m}")
    return clock.parse_month(cell)


def _end(cell: str) -> date | None:
    return None if cells.is_blank(cell) or _NO_DATE.fullmatch(cell) else clock.parse_day(cell)


def _start(cell: str) -> date | None:
    """A customer's start may be earlier than any other date that is accepted."""
    if usual := clock.usual_day(cell):
        return usual
    if early := _EARLY_YEAR.search(cell):
        with suppress(Refusal, ValueError):
            return clock.parse_day(_EARLY_YEAR.sub("1972", cell, 1)).replace(year=int(early[0]))
    if re.fullmatch(r"[12][0-9]{4}", cell):
        return clock.sheet_day(int(cell))
    day = _end(cell)
    if day and re.search(r"[^\d\s]", cell) and str(day.year) not in cell:
        return TwoDigitYear(day.year, day.month, day.day)
    return day


def _status(cell: str) -> CustomerStatus | None:
    if cells.is_blank(cell):
        return None
    for status, pattern in _STATUSES.items():
        if re.fullmatch(pattern, heading_key(cell)):
            return status
    raise Refusal(
        f"{words.quoted(cell)} does not say whether the customer has left. Write Closed if the final bill has been "
        "issued, or Active if there is still service to bill."
    )


def _delivery(cell: str) -> Delivery | None:
    if cells.is_blank(cell):
        return None
    for delivery, pattern in _DELIVERIES.items():
        if re.fullmatch(pattern, heading_key(cell)):
            return delivery
    raise Refusal(f"{words.quoted(cell)} does not say how bills are sent. Write Paper, Email or Both.")


def _last_four(cell: str) -> str:
    """The rest of the ID goes no further than this. A spreadsheet may have taken off leading zeros."""
    kept = last_four(cells.identifier(cell))
    return kept.zfill(4) if kept.isdigit() else kept


def _routing(cell: str) -> str:
    """Its length is fixed and it has a check digit, so the zero that a spreadsheet took off can be put back."""
    number = cells.identifier(cell)
    return number and parse_routing(f"0{number}" if len(number) == 8 else number)


def _bank_account_type(cell: str) -> BankAccountType | None:
    if cells.is_blank(cell):
        return None
    for account_type, pattern in _BANK_ACCOUNT_TYPES.items():
        if re.fullmatch(f"(personal|business)?({pattern})(account)?", heading_key(cell)):
            return account_type
    raise Refusal(f"{words.quoted(cell)} is not a type of bank account. Write Checking or Savings.")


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
    fitting = [
        code for state, code in _states().items() if state == name or (text.endswith(".") and state.startswith(name))
    ]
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
        chosen = [choice for choice, label in fact.choices.items() if key in (heading_key(choice), heading_key(label))]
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
