"""Works out from a table's headings which kind of office file it is, and which field each column holds."""

import re
from functools import lru_cache

from edmond_desk.readers.mapping import IGNORE, ColumnMap, Outline, outline_of
from edmond_desk.readers.office.debits_and_credits import side_named
from edmond_desk.readers.office.fields import FIELDS, REQUIRED, OfficeField, TariffTerms, fields_of, register_field
from edmond_desk.readers.office.rows import OfficeKind
from edmond_desk.readers.office.units import split_unit
from edmond_desk.readers.sheets.table import SheetTable, heading_words
from edmond_desk.values import words
from edmond_desk.values.measures import MeasureKind, find_measure, measure
from edmond_desk.values.record import Record

_SHORT = {
    "acct": "account", "acc": "account", "accnt": "account", "cust": "customer", "addr": "address", "svc": "service",
    "serv": "service", "mtr": "meter", "amt": "amount", "bal": "balance", "pmt": "payment", "pymt": "payment",
    "ref": "reference", "dt": "date", "mail": "mailing", "sched": "schedule", "rdg": "reading", "prev": "previous",
    "no": "number", "num": "number", "nbr": "number", "id": "number", "usd": "", "dollars": "", "chk": "check",
}  # fmt: skip
_READ = frozenset(("read", "reads", "reading", "readings", "register", "index", "dial", "cumulative"))
_USAGE = frozenset(("usage", "use", "used", "consumption"))
_FILLER = {
    "current", "present", "new", "end", "ending", "total", "meter", "metered", "measured", "actual", "energy",
    "value", "running", "delivered", "del", "max", "maximum", "demand", "reactive", "in",
}  # fmt: skip
_CHANNELS = dict.fromkeys(("received", "rec", "export", "exported"), "received") | dict.fromkeys(
    ("generated", "generation", "production", "produced"), "generated"
)
_OF_BILLS = {"bill", "billed", "billing", "invoice", "due", "charge", "charges"}
_OF_PAYING = {"payment", "pay", "paid", "received", "receipt", "check", "cheque", "tender", "method"}
_SURE_BALANCES = ("balance", "openingbalance")
_ANY_ADDRESS = ("address", "streetaddress", "address1", "addressline1", "street")
_PERIOD = re.compile(r"(super_|critical_)?(on|off|mid|part|partial|semi|super|critical)_?peak|shoulder|intermediate")

_MAPPED = -1


class _Claim(Record, frozen=True):
    """A column that fits a field. The lower its `rank`, the surer its heading is."""

    rank: int
    column: int
    field: OfficeField


class OfficeTable(Record, frozen=True):
    """`question` is what a person must settle before the table can be read."""

    table: SheetTable
    kind: OfficeKind
    columns: dict[int, OfficeField]
    outline: Outline
    question: str


def _spelled_out(heading: str) -> list[str]:
    return [_SHORT.get(word, word) for word in heading_words(heading)]


@lru_cache(maxsize=4096)
def _forms(heading: str) -> tuple[str, str]:
    """With and without any "number", so that Acct No. is Account but Customer ID is not Customer."""
    parts = _spelled_out(re.sub(r"\((?:\$|yes/no|y/n|optional|required|[mdy/-]+)\)", "", heading, flags=re.I))
    if heading_words(heading) in (("id",), ("id", "number"), ("id", "no")):  # A person's, unlike a bare Number.
        return "id", ""
    whole = "".join(parts)
    if len(parts) > 1:
        return whole, "".join(word for word in parts if word != "number")
    return whole, re.sub("(number|num|no|id)$", "", whole)


@lru_cache(maxsize=256)
def _ranks(heading: str, synonyms: tuple[str, ...]) -> dict[str, int]:
    return {_forms(name)[0]: rank for rank, name in reversed(list(enumerate((heading, *synonyms))))}


def _volume_in(heading: str, kind: OfficeKind) -> str:
    """Water with no unit goes as gallons here. The service's schedule then says what it is in."""
    unit, rest = split_unit(heading)
    others = {_SHORT.get(word, word) for word in rest} - _READ - _USAGE - _FILLER - {"volume", "of"}
    if others - {"water", "billed"} or ("billed" in others and not unit) or not (unit or others):
        return ""
    name = unit.measure if unit else MeasureKind.GALLONS.value
    if not measure(name).volume:
        return ""
    return MeasureKind.GALLONS.value if kind is OfficeKind.READS else name


def register_in(heading: str, kind: OfficeKind, known: TariffTerms) -> str:
    """The measure that a heading names. In a reads file, usage is not a reading."""
    parts = _spelled_out(heading)
    found = set(parts)
    if "$" in heading or (
        found & (_USAGE if kind is OfficeKind.READS else _READ) and not (kind is OfficeKind.READS and found & _READ)
    ):
        return ""
    if volume := _volume_in(heading, kind):
        return volume
    unit = next((word for word in parts if word in ("kwh", "kw", "kvarh", "kvar")), "")
    channel = next((_CHANNELS[word] for word in parts if word in _CHANNELS), "")
    rest = [word for word in parts if word not in (unit, *_CHANNELS) and word not in _READ | _USAGE | _FILLER]
    period = "_".join(word for word in rest if not (word == "billed" and unit == "kwh" and kind is OfficeKind.HISTORY))
    period = re.sub(r"(?<=[a-z])peak", "_peak", period.replace("pk", "peak"))
    if not (unit or found & (_READ | _USAGE | {"demand", "energy"}) or _PERIOD.fullmatch(period)):
        return ""
    unit = unit or ("kw" if "demand" in found else "kvarh" if "reactive" in found else "kwh")
    if period == "peak":
        period = "on_peak" if unit == "kwh" else ""  # Peak kW is the highest demand, whenever it fell.
    name = "_".join(filter(None, (channel, period, unit)))
    return name if (not period or period in known.periods or _PERIOD.fullmatch(period)) and find_measure(name) else ""


def _field_for(
    heading: str, kind: OfficeKind, fields: dict[str, OfficeField], known: TariffTerms
) -> tuple[OfficeField, int] | None:
    for form in filter(None, _forms(heading)):
        for field in fields.values():
            if not find_measure(field.key) and (rank := _ranks(field.heading, field.synonyms).get(form)) is not None:
                return field, rank
    if kind in (OfficeKind.HISTORY, OfficeKind.READS) and (name := register_in(heading, kind, known)):
        named = set(heading_words(heading))
        rank = 0 if named & {"kwh", "kw", "kvarh"} or measure(name).volume else 1
        if kind is OfficeKind.READS and not named & _READ:
            rank += 2
        return register_field(kind, name), rank
    return None


def _field_of_types(table: SheetTable, at: int, key: str) -> str:
    """Under Method or Payment Type, Debit and Credit are kinds of card. Under plain Type, its cells say what it is."""
    samples = table.sample(at)[:50]
    if not samples or not _OF_PAYING.isdisjoint(_spelled_out(table.headings[at])):
        return key
    if all(len(cell) > 1 and side_named(cell) for cell in samples):
        return "side"
    return "entry_type" if any(cell.lower() in ("payment", "pmt", "pymt") for cell in samples) else key


def _claims(
    table: SheetTable, kind: OfficeKind, mapped: dict[int, str], known: TariffTerms
) -> dict[str, list[_Claim]] | None:
    """By field, the surest first. None if the mapping names a field that this kind lacks."""
    fields, claims = fields_of(kind, known), list[_Claim]()
    for at, heading in enumerate(table.headings):
        if at not in mapped:
            if found := _field_for(heading, kind, fields, known):
                field, rank = found
                if field.key in ("method", "entry_type"):
                    field = fields[_field_of_types(table, at, field.key)]
                claims.append(_Claim(rank, at, field))
        elif kind in (OfficeKind.HISTORY, OfficeKind.READS) and find_measure(mapped[at]):
            claims.append(_Claim(_MAPPED, at, register_field(kind, mapped[at])))
        elif mapped[at] in fields:
            claims.append(_Claim(_MAPPED, at, fields[mapped[at]]))
        elif mapped[at] != IGNORE:
            return None
    by_field: dict[str, list[_Claim]] = {}
    for claim in sorted(claims, key=lambda claim: (claim.rank, claim.column)):
        by_field.setdefault(claim.field.key, []).append(claim)
    return by_field


def match_kind(table: SheetTable, kind: OfficeKind, mapping: ColumnMap, known: TariffTerms) -> OfficeTable | None:
    mapped = mapping.fields_in(table)
    claims = _claims(table, kind, mapped, known)
    if claims is None or not _is_enough(kind, set(claims), table, known, bool(mapping.kind)):
        return None
    columns, question = {}, ""
    for first, *rivals in claims.values():
        columns[first.column] = first.field
        if rivals and (asked := _which_of(table, [first, *rivals])):
            question = asked
        elif rivals and first.field.key == "method" and "entry_type" not in claims and rivals[0].rank != _MAPPED:
            # Beside Method, Type says whether it is a payment at all.
            columns[rivals[0].column] = fields_of(kind, known)["entry_type"]
        elif rivals and first.field.key == "phone" and "other_phone" not in claims:
            columns[rivals[0].column] = fields_of(kind, known)["other_phone"]
    if kind is OfficeKind.READS and not mapping.kind:
        question = question or _reads_or_history(table, columns, known)
    elif kind is OfficeKind.PAYMENTS and not mapping.kind:
        question = question or _payments_or_bills(table)
    keys = {at: key for at, key in mapped.items() if key == IGNORE} | {at: field.key for at, field in columns.items()}
    return OfficeTable(table, kind, dict(sorted(columns.items())), outline_of(table, kind, keys), question)


def _which_of(table: SheetTable, claims: list[_Claim]) -> str:
    """The question, unless the first of the columns that fit one field is clearly the one."""
    first, second = claims[:2]
    forms = {claim.column: _forms(table.headings[claim.column])[0] for claim in claims}
    is_balance = first.field.key == "balance"
    unsure_balance = is_balance and sum(form in _SURE_BALANCES for form in forms.values()) != 1
    if first.rank == second.rank or (first.rank != _MAPPED and unsure_balance):
        both = words.series(words.quoted(table.labels[claim.column]) for claim in (first, second))
        which = "the one that has all that the customer owes after the last bill" if is_balance else "the right one"
        return f"{both} could each be the {first.field.heading} column. Map {which}, and ignore the other."
    bare = [at for at, form in forms.items() if form in _ANY_ADDRESS]
    if first.rank != _MAPPED and bare and first.column not in bare:
        return (
            f"Beside {words.quoted(table.labels[first.column])}, {words.quoted(table.labels[bare[0]])} may be where "
            "mail goes, and the city, state and ZIP code may belong to either. Rename or map these columns."
        )
    return ""


def _reads_or_history(table: SheetTable, columns: dict[int, OfficeField], known: TariffTerms) -> str:
    """The question, where plain kWh could as well be a month's use as what the dials showed."""
    at = {field.key: index for index, field in columns.items()}
    registers = [key for key in at if find_measure(key)]
    energy = [at[key] for key in registers if not measure(key).is_demand] or [at[key] for key in registers]

    def says_read(index: int) -> bool:
        return not _READ.isdisjoint(_spelled_out(table.headings[index]))

    amount = {"amount": fields_of(OfficeKind.HISTORY, known)["amount"]}
    found = (_field_for(heading, OfficeKind.PAYMENTS, amount, known) for heading in table.headings)
    if any(map(says_read, energy)) or not (any(found) or ("meter" not in at and not says_read(at["read_date"]))):
        return ""
    return (
        f"{words.quoted(table.labels[energy[0]])} could be dial readings, or the usage of past bills. If they are "
        "readings, name the column kWh Read or map the file as reads. If they are usage, give each row its From and "
        "To dates."
    )


def _payments_or_bills(table: SheetTable) -> str:
    """The question, where the headings speak of bills and nowhere of paying."""
    named = [set(heading_words(heading)) for heading in table.headings]
    of_bills = [at for at, parts in enumerate(named) if parts & _OF_BILLS]
    if not of_bills or any(parts & _OF_PAYING for parts in named):
        return ""
    return (
        f"With {words.quoted(table.labels[of_bills[0]])}, these amounts may be bills and not payments. If they are "
        "payments, name the column Amount Paid or map the file as payments. Bills belong in a history file."
    )


def _is_enough(kind: OfficeKind, keys: set[str], table: SheetTable, known: TariffTerms, kind_is_given: bool) -> bool:
    if not set(REQUIRED[kind]) <= keys | ({"name"} if "last_name" in keys else set()):
        return False
    if kind in (OfficeKind.HISTORY, OfficeKind.READS):
        return any(map(find_measure, keys)) and bool(keys & {"meter", "account"})
    if kind is OfficeKind.SERVICES:
        others = ((heading, other) for heading in table.headings for other in (OfficeKind.HISTORY, OfficeKind.READS))
        return kind_is_given or not any(register_in(heading, other, known) for heading, other in others)
    if kind is OfficeKind.CUSTOMERS:
        return kind_is_given or bool(keys & {"service_address", "schedule", "meter"})
    # With usage beside it, an amount is a bill and not a payment.
    return (
        kind_is_given
        or kind is not OfficeKind.PAYMENTS
        or not any(
            register_in(heading, other, known)
            for heading in table.headings
            for other in (OfficeKind.HISTORY, OfficeKind.READS)
        )
    )


def matches(table: SheetTable, mapping: ColumnMap, known: TariffTerms) -> list[OfficeTable]:
    """The kind that uses most of the columns comes first."""
    found = (match_kind(table, kind, mapping, known) for kind in FIELDS if mapping.kind in ("", kind))
    return sorted(filter(None, found), key=lambda match: (_precedence(match), -len(match.columns)))


def _precedence(match: OfficeTable) -> int:
    """Account and Schedule are in many files, so a services file is known by its lack of anything else."""
    keys = {field.key for field in match.columns.values()}
    if match.kind is OfficeKind.CUSTOMERS and "service_address" not in keys:
        lists_services = any(key in ("metersize", "units", "service") for key in match.table.keys)
        return 3 if lists_services else 1
    return {OfficeKind.HISTORY: 0, OfficeKind.SERVICES: 2}.get(match.kind, 1)
