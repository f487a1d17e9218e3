"""Works out from a table's headings which kind of office file it is, and which field each column holds."""

import re
from dataclasses import dataclass
from functools import lru_cache

from edmond_desk.readers.mapping import IGNORE, ColumnMap, Outline, outline_of
from edmond_desk.readers.office.fields import FIELDS, REQUIRED, Field, Known, fields_of, register_field
from edmond_desk.readers.office.rows import CUSTOMERS, HISTORY, PAYMENTS, READS
from edmond_desk.readers.sheets.table import Table, heading_words
from edmond_desk.values import words
from edmond_desk.values.measures import find_measure, measure

_SHORT = {
    "acct": "account", "acc": "account", "accnt": "account", "cust": "customer", "addr": "address", "svc": "service",
    "serv": "service", "mtr": "meter", "amt": "amount", "bal": "balance", "pmt": "payment", "pymt": "payment",
    "ref": "reference", "dt": "date", "mail": "mailing", "sched": "schedule", "rdg": "reading", "prev": "previous",
    "no": "number", "num": "number", "nbr": "number", "id": "number", "usd": "", "dollars": "", "chk": "check",
}  # fmt: skip
_READ = frozenset(("read", "reads", "reading", "readings", "register", "index", "dial"))
_USAGE = frozenset(("usage", "use", "used", "consumption"))
_FILLER = {
    "current", "present", "new", "end", "ending", "total", "meter", "metered", "measured", "actual", "energy",
    "delivered", "del", "max", "maximum", "demand", "reactive", "in",
}  # fmt: skip
_CHANNELS = dict.fromkeys(("received", "rec", "export", "exported"), "received") | dict.fromkeys(
    ("generated", "generation", "production", "produced"), "generated"
)
_OF_BILLS = {"bill", "billed", "billing", "invoice", "due", "charge", "charges"}
_OF_PAYING = {"payment", "pay", "paid", "received", "receipt", "check", "cheque", "tender", "method"}
_SURE_BALANCES = ("balance", "openingbalance")
_ANY_ADDRESS = ("address", "streetaddress", "address1", "addressline1", "street")
_PERIOD = re.compile(r"(super_|critical_)?(on|off|mid|part|partial|semi|super|critical)_?peak|shoulder|intermediate")

Claim = tuple[int, int, Field]
"""How sure a heading is of a field, lowest first and -1 if mapped; its column; and the field."""


@dataclass(frozen=True)
class Match:
    """`question` is what a person must settle before the table can be read."""

    table: Table
    kind: str
    columns: dict[int, Field]
    outline: Outline
    question: str


@lru_cache(maxsize=4096)
def _forms(heading: str) -> tuple[str, str]:
    """With and without any "number", so that Acct No. is Account but Customer ID is not Customer."""
    own = [
        _SHORT.get(word, word)
        for word in heading_words(re.sub(r"\((?:\$|yes/no|y/n|optional|required|[mdy/-]+)\)", "", heading, flags=re.I))
    ]
    whole = "".join(own)
    return whole, "".join(word for word in own if word != "number") if own[1:] else re.sub(
        "(number|num|no|id)$", "", whole
    )


@lru_cache(maxsize=256)
def _ranks(heading: str, also: str) -> dict[str, int]:
    names = [heading, *filter(None, also.split(", "))]
    return {_forms(name)[0]: rank for rank, name in reversed(list(enumerate(names)))}


def register_in(heading: str, kind: str, known: Known) -> str:
    """The measure that a heading names. In a reads file, usage is not a reading."""
    own = [_SHORT.get(word, word) for word in heading_words(heading)]
    found = set(own)
    if "$" in heading or (found & (_USAGE if kind == READS else _READ) and not (kind == READS and found & _READ)):
        return ""
    unit = next((word for word in own if word in ("kwh", "kw", "kvarh", "kvar")), "")
    channel = next((_CHANNELS[word] for word in own if word in _CHANNELS), "")
    rest = [word for word in own if word not in (unit, *_CHANNELS) and word not in _READ | _USAGE | _FILLER]
    period = "_".join(word for word in rest if not (word == "billed" and unit == "kwh" and kind == HISTORY))
    period = re.sub(r"(?<=[a-z])peak", "_peak", period.replace("pk", "peak"))
    if not (unit or found & (_READ | _USAGE | {"demand", "energy"}) or _PERIOD.fullmatch(period)):
        return ""
    unit = unit or ("kw" if "demand" in found else "kvarh" if "reactive" in found else "kwh")
    if period == "peak":
        period = "on_peak" if unit == "kwh" else ""  # Peak kW is the highest demand, whenever it fell.
    name = "_".join(filter(None, (channel, period, unit)))
    return name if (not period or period in known.periods or _PERIOD.fullmatch(period)) and find_measure(name) else ""


def _field_for(heading: str, kind: str, fields: dict[str, Field], known: Known) -> tuple[Field, int] | None:
    for form in filter(None, _forms(heading)):
        for field in fields.values():
            if not find_measure(field.key) and (rank := _ranks(field.heading, field.also).get(form)) is not None:
                return field, rank
    if kind in (HISTORY, READS) and (name := register_in(heading, kind, known)):
        said = set(heading_words(heading))
        return register_field(kind, name), (kind == READS and not said & _READ) * 2 + (
            not said & {"kwh", "kw", "kvarh"}
        )
    return None


def match_kind(table: Table, kind: str, mapping: ColumnMap, known: Known) -> Match | None:
    fields, mapped = fields_of(kind, known), mapping.fields_in(table)
    claims: dict[str, list[Claim]] = {}
    for at, heading in enumerate(table.headings):
        if at not in mapped:
            found = _field_for(heading, kind, fields, known)
        elif kind in (HISTORY, READS) and find_measure(mapped[at]):
            found = register_field(kind, mapped[at]), -1
        elif mapped[at] in fields or mapped[at] == IGNORE:
            found = (fields[mapped[at]], -1) if mapped[at] in fields else None
        else:
            return None
        if found:
            claims.setdefault(found[0].key, []).append((found[1], at, found[0]))
    if not _is_enough(kind, set(claims), table, known, bool(mapping.kind)):
        return None
    columns, question = {}, ""
    for own in (sorted(each, key=lambda claim: claim[:2]) for each in claims.values()):
        _, at, field = own[0]
        columns[at] = field
        if own[1:] and (asked := _which_of(table, own)):
            question = asked
        elif own[1:] and field.key == "method" and "entry_type" not in claims and own[1][0] >= 0:
            columns[own[1][1]] = fields["entry_type"]  # Beside Method, Type says whether it is a payment at all.
    if kind == READS and not mapping.kind:
        question = question or _reads_or_history(table, columns, known)
    elif kind == PAYMENTS and not mapping.kind:
        question = question or _payments_or_bills(table)
    said = {at: field for at, field in mapped.items() if field == IGNORE} | {at: own.key for at, own in columns.items()}
    return Match(table, kind, dict(sorted(columns.items())), outline_of(table, kind, said), question)


def _which_of(table: Table, rivals: list[Claim]) -> str:
    """The question, unless the first of the columns that fit one field is clearly the one."""
    (rank, first, field), (next_rank, second, _) = rivals[:2]
    forms = {at: _forms(table.headings[at])[0] for _, at, _ in rivals}
    unsure_balance = field.key == "balance" and sum(each in _SURE_BALANCES for each in forms.values()) != 1
    if rank == next_rank or (rank >= 0 and unsure_balance):
        both = words.series(words.quoted(table.labels[each]) for each in (first, second))
        return f"{both} could each be the {field.heading} column. Keep the right one, or map them by hand."
    bare = [at for at, form in forms.items() if form in _ANY_ADDRESS]
    if rank >= 0 and bare and first not in bare:
        return (
            f"Beside {words.quoted(table.labels[first])}, {words.quoted(table.labels[bare[0]])} may be where mail "
            "goes, and the city, state and ZIP may belong to either. Rename them, or map them by hand."
        )
    return ""


def _reads_or_history(table: Table, columns: dict[int, Field], known: Known) -> str:
    """The question, where plain kWh could as well be a month's use as what the dials showed."""
    at = {field.key: index for index, field in columns.items()}
    registers = [key for key in at if find_measure(key)]
    energy = [at[key] for key in registers if not measure(key).is_demand] or [at[key] for key in registers]

    def says_read(index: int) -> bool:
        return not _READ.isdisjoint(_SHORT.get(word, word) for word in heading_words(table.headings[index]))

    amount = {"amount": fields_of(HISTORY, known)["amount"]}
    found = (_field_for(heading, PAYMENTS, amount, known) for heading in table.headings)
    if any(map(says_read, energy)) or not (any(found) or ("meter" not in at and not says_read(at["read_date"]))):
        return ""
    return (
        f"{words.quoted(table.labels[energy[0]])} could be dial readings, or the usage of past bills. For readings, "
        "head it kWh Read, or map the file by hand as reads. For billing history, give each row its From and To."
    )


def _payments_or_bills(table: Table) -> str:
    """The question, where the headings speak of bills and nowhere of paying."""
    said = [set(heading_words(each)) for each in table.headings]
    of_bills = [at for at, own in enumerate(said) if own & _OF_BILLS]
    if not of_bills or any(own & _OF_PAYING for own in said):
        return ""
    return (
        f"With {words.quoted(table.labels[of_bills[0]])}, these amounts may be bills and not payments. For payments, "
        "head the column Amount Paid, or map the file by hand as payments."
    )


def _is_enough(kind: str, keys: set[str], table: Table, known: Known, told: bool) -> bool:
    if not set(REQUIRED[kind]) <= keys | ({"name"} if "last_name" in keys else set()):
        return False
    if kind in (HISTORY, READS):
        return any(map(find_measure, keys)) and bool(keys & {"meter", "account"})
    if kind == CUSTOMERS:
        return told or bool(keys & {"service_address", "schedule", "meter"})
    # With usage beside it, an amount is a bill and not a payment.
    return (
        told
        or kind != PAYMENTS
        or not any(register_in(each, own, known) for each in table.headings for own in (HISTORY, READS))
    )


def matches(table: Table, mapping: ColumnMap, known: Known) -> list[Match]:
    """The kind that uses most of the columns comes first."""
    found = (match_kind(table, kind, mapping, known) for kind in FIELDS if mapping.kind in ("", kind))
    return sorted(filter(None, found), key=lambda match: (match.kind != HISTORY, -len(match.columns)))
