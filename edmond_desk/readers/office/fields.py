"""The columns of each kind of office file, and the headings that they go by."""

from collections.abc import Sequence
from enum import StrEnum, auto

from msgspec.structs import replace

from edmond_desk.readers.office.rows import FACT, OfficeKind
from edmond_desk.tariff.model import PREMISE_FACTS, Fact
from edmond_desk.values import words
from edmond_desk.values.measures import VOLUMES, find_measure, measure
from edmond_desk.values.record import Record


class CellForm(StrEnum):
    """How a column's cells are read."""

    TEXT = auto()
    NAME = auto()
    IDENTIFIER = auto()
    ACCOUNT = auto()
    ZIP = auto()
    STATE = auto()
    DATE = auto()
    START = auto()
    END = auto()
    MONTH = auto()
    MONEY = auto()
    NUMBER = auto()
    QUANTITY = auto()
    WHOLE = auto()
    YES_NO = auto()
    ESTIMATED = auto()
    STATUS = auto()
    DELIVERY = auto()
    LAST_FOUR = auto()
    METER_SIZE = auto()
    SIDE = auto()
    VOIDED = auto()
    ROUTING = auto()
    BANK_NUMBER = auto()
    BANK_ACCOUNT_TYPE = auto()
    FACT = auto()


FIGURES = (CellForm.MONEY, CellForm.NUMBER, CellForm.QUANTITY, CellForm.WHOLE)
DATES = (CellForm.DATE, CellForm.START, CellForm.END)


class OfficeField(Record, frozen=True):
    """`heading` is the template's. `synonyms` are other headings, the surest first, without any "number" or "id"."""

    key: str
    heading: str
    form: CellForm
    synonyms: tuple[str, ...] = ()
    fact: Fact | None = None


class TariffTerms(Record, frozen=True):
    """What the utility's tariffs add to the vocabulary: their facts, and their time-of-use periods' ids."""

    facts: Sequence[Fact] = ()
    periods: Sequence[str] = ()


NO_TARIFF_TERMS = TariffTerms()
_PHASES, _USE = PREMISE_FACTS
_ACCOUNT = OfficeField(
    "account", "Account", CellForm.ACCOUNT,
    ("customer account", "utility account", "service account", "billing account", "a c", "customer number",
     "member number"),
)  # fmt: skip
_METER = OfficeField(
    "meter", "Meter", CellForm.IDENTIFIER,
    ("meter serial", "electric meter", "service meter", "serial", "badge", "meter badge", "device"),
)  # fmt: skip
_SCHEDULE = OfficeField(
    "schedule", "Schedule", CellForm.TEXT,
    ("rate schedule", "tariff", "rate code", "rate", "rate class", "rate plan", "schedule code", "tariff code",
     "rate name", "plan"),
)  # fmt: skip
_SERVICE = OfficeField(
    "service", "Service", CellForm.TEXT, ("service type", "type of service", "utility service", "commodity")
)
_DIALS = OfficeField(
    "dials",
    "Dials",
    CellForm.WHOLE,
    ("of dials", "meter dials", "digits", "of digits", "dial count", "register digits"),
)
_MULTIPLIER = OfficeField(
    "multiplier", "Multiplier", CellForm.QUANTITY,
    ("meter multiplier", "mult", "meter mult", "billing multiplier", "ct multiplier", "meter constant", "constant"),
)  # fmt: skip
_START = OfficeField(
    "start_date", "Start Date", CellForm.START,
    ("service start", "service start date", "service starts", "move in", "move in date", "connect date",
     "date connected", "connection date", "start", "date started", "open date", "date opened", "customer since",
     "turn on date", "service date"),
)  # fmt: skip
_ANY_METER = replace(_METER, synonyms=(*_METER.synonyms, "water meter"))
_ESTIMATED = OfficeField(
    "estimated", "Estimated", CellForm.ESTIMATED,
    ("estimate", "est", "is estimated", "estimated read", "estimated flag", "estimated actual", "actual estimated",
     "read type", "read code", "read status"),
)  # fmt: skip
_SIDE = OfficeField(
    "side", "DR/CR", CellForm.SIDE,
    ("cr dr", "debit credit", "credit debit", "d c", "c d", "db cr", "dr cr indicator", "dr cr flag",
     "debit or credit", "debit credit indicator", "debit credit flag", "balance dr cr", "amount dr cr"),
)  # fmt: skip
_VOIDED = OfficeField(
    "voided", "Voided", CellForm.VOIDED,
    ("void", "is void", "is voided", "void flag", "voided flag", "canceled", "cancelled", "is canceled",
     "is cancelled", "reversed", "is reversed", "deleted", "is deleted", "returned", "is returned"),
)  # fmt: skip

FIELDS: dict[OfficeKind, tuple[OfficeField, ...]] = {
    OfficeKind.CUSTOMERS: (
        _ACCOUNT,
        OfficeField("name", "Name", CellForm.NAME, ("customer name", "account name", "full name", "customer",
                    "account holder", "business name", "billing name", "member name", "company name", "company",
                    "business")),
        OfficeField("service_address", "Service Address", CellForm.TEXT, ("service street", "service street address",
                    "service location", "premise address", "premises address", "site address", "physical address",
                    "location address", "street address", "address", "address 1", "address line 1", "service address 1",
                    "street", "location", "premise")),
        OfficeField("service_address_2", "Address 2", CellForm.TEXT, ("address line 2", "service address 2",
                    "service address line 2", "street 2")),
        OfficeField("city", "City", CellForm.TEXT, ("service city", "town", "city town")),
        OfficeField("state", "State", CellForm.STATE, ("service state", "st", "state code", "province")),
        OfficeField("zip", "ZIP", CellForm.ZIP, ("service zip", "service zip code", "zip code", "postal code",
                    "post code", "postal", "zip 4", "zip postal code")),
        OfficeField("phone", "Phone", CellForm.IDENTIFIER, ("telephone", "tel", "primary phone", "contact phone",
                    "home phone", "business phone", "work phone", "phone 1")),
        _SCHEDULE,
        OfficeField("phases", "Phases", CellForm.FACT, ("phase", "service phase", "of phases", "ph"), _PHASES),
        OfficeField("cycle", "Cycle", CellForm.IDENTIFIER, ("billing cycle", "bill cycle", "read cycle", "cycle code")),
        _METER,
        _DIALS,
        _MULTIPLIER,
        _START,
        OfficeField("balance", "Balance", CellForm.MONEY, ("opening balance", "balance due", "current balance",
                    "account balance", "balance forward", "beginning balance", "starting balance",
                    "outstanding balance", "amount due", "amount owed", "balance owed", "total due", "owed", "owing",
                    "ending balance", "closing balance", "total balance")),
        OfficeField("deposit", "Deposit", CellForm.MONEY, ("deposit held", "deposit amount", "security deposit",
                    "deposit on file", "deposit balance", "deposit on hand")),
        OfficeField("first_name", "First Name", CellForm.NAME, ("given name", "first")),
        OfficeField("last_name", "Last Name", CellForm.NAME, ("surname", "family name", "last")),
        OfficeField("second_name", "Second Name", CellForm.TEXT, ("name 2", "2nd name", "secondary name", "other name",
                    "additional name", "joint name", "co applicant", "co applicant name", "co customer", "spouse",
                    "spouse name", "second person", "other person", "authorized person", "authorized user")),
        OfficeField("mobile", "Mobile", CellForm.IDENTIFIER, ("mobile phone", "cell phone", "cell", "cellular",
                    "cellular phone")),
        OfficeField("other_phone", "Other Phone", CellForm.IDENTIFIER, ("phone 2", "second phone", "secondary phone",
                    "alternate phone", "alt phone")),
        OfficeField("email", "Email", CellForm.IDENTIFIER, ("e mail", "email address", "e mail address",
                    "customer email", "customer e mail", "primary email", "billing email", "contact email")),
        OfficeField("delivery", "Delivery", CellForm.DELIVERY, ("bill delivery", "delivery method",
                    "bill delivery method", "delivery preference", "send bill by", "paperless", "paperless billing",
                    "e bill", "e billing")),
        OfficeField("language", "Language", CellForm.IDENTIFIER, ("preferred language", "language preference",
                    "bill language", "language code", "lang")),
        OfficeField("id_last_four", "ID Last Four", CellForm.LAST_FOUR, ("id last 4", "last four", "last 4",
                    "last 4 of id", "last four of id", "drivers license", "driver s license", "driver license", "dl",
                    "license", "ssn", "ssn last 4", "ssn last four", "last 4 ssn", "last 4 of ssn", "social security",
                    "identification", "government id", "photo id", "state id", "tax id", "ein", "id")),
        OfficeField("mailing_address", "Mailing Address", CellForm.TEXT, ("mailing street", "mailing address 1",
                    "billing address", "bill to address", "postal address")),
        OfficeField("mailing_address_2", "Mailing Address 2", CellForm.TEXT, ("mailing address line 2",
                    "billing address 2")),
        OfficeField("mailing_city", "Mailing City", CellForm.TEXT, ("billing city",)),
        OfficeField("mailing_state", "Mailing State", CellForm.STATE, ("billing state",)),
        OfficeField("mailing_zip", "Mailing ZIP", CellForm.ZIP, ("mailing zip code", "billing zip", "billing zip code",
                    "mailing postal code")),
        OfficeField("route", "Route", CellForm.IDENTIFIER, ("read route", "meter route", "book")),
        OfficeField("stop", "Stop", CellForm.WHOLE, ("stop on the route", "sequence", "seq", "route sequence",
                    "read sequence", "walk order")),
        OfficeField("use", "Use", CellForm.FACT, ("customer class", "customer type", "class", "premise use",
                    "premise type"), _USE),
        OfficeField("tax_district", "Tax District", CellForm.TEXT, ("district", "tax area", "tax code",
                    "tax jurisdiction", "jurisdiction")),
        OfficeField("tax_exempt", "Tax Exempt", CellForm.YES_NO, ("sales tax exempt", "exempt from tax")),
        OfficeField("note", "Note", CellForm.TEXT, ("notes", "comment", "comments", "remarks", "memo")),
        OfficeField("status", "Status", CellForm.STATUS, ("account status", "customer status", "service status")),
        OfficeField("move_out_date", "Move-Out Date", CellForm.END, ("move out", "moved out", "end date", "service end",
                    "service end date", "service ends", "close date", "closed date", "date closed", "final date",
                    "termination date")),
        OfficeField("late_charge_exempt", "Late Charge Exempt", CellForm.YES_NO, ("late fee exempt",
                    "late charge exemption", "penalty exempt", "no late charge", "no late fee", "no penalty",
                    "late exempt")),
        OfficeField("budget_billing", "Budget Billing", CellForm.YES_NO, ("budget", "budget plan", "on budget",
                    "budget bill", "budget billing plan", "level pay", "levelized billing", "average billing",
                    "average monthly payment plan", "equal pay")),
        OfficeField("deferred_balance", "Deferred Balance", CellForm.MONEY, ("deferred", "deferred amount",
                    "budget deferred balance", "deferred budget balance")),
        OfficeField("water_balance", "Water Balance", CellForm.MONEY, ("water bal",)),
        OfficeField("sewer_balance", "Sewer Balance", CellForm.MONEY, ("sewer bal", "wastewater balance")),
        OfficeField("trash_balance", "Trash Balance", CellForm.MONEY, ("trash bal", "refuse balance",
                    "garbage balance", "sanitation balance", "solid waste balance")),
        OfficeField("stormwater_balance", "Stormwater Balance", CellForm.MONEY, ("storm water balance",
                    "storm balance", "drainage balance")),
        OfficeField("balance_date", "Balance Date", CellForm.DATE, ("balance as of", "as of", "as of date",
                    "last bill date", "bill date")),
        OfficeField("due_date", "Due Date", CellForm.DATE, ("balance due date", "payment due date", "date due",
                    "due on")),
        OfficeField("term_ends", "Term Ends", CellForm.DATE, ("term end", "term end date", "lock in", "lock in end",
                    "lock in ends", "lock in end date", "lock in until", "locked until", "locked in until")),
        OfficeField("best_bill_enrolled", "Best Bill Enrolled", CellForm.MONTH, ("best bill", "best bill enrolment",
                    "best bill enrollment", "best bill start", "best bill date", "best bill since")),
        OfficeField("previous_schedule", "Previous Schedule", CellForm.TEXT, ("prior schedule", "previous rate",
                    "prior rate", "best bill previous schedule")),
        OfficeField("generation", "Generation", CellForm.TEXT, ("generation option", "generation schedule",
                    "generation tariff", "net metering option")),
        OfficeField("contract_number", "Contract Number", CellForm.IDENTIFIER, ("agreement number", "contract")),
        OfficeField("agreement_date", "Agreement Date", CellForm.DATE, ("agreement start", "agreement starts",
                    "agreement start date", "contract date", "contract start", "contract start date")),
        OfficeField("agreement_ends", "Agreement Ends", CellForm.DATE, ("agreement end", "agreement end date",
                    "contract end", "contract ends", "contract end date")),
        OfficeField("notice_given", "Notice Given", CellForm.DATE, ("notice date",)),
        OfficeField("notice_address", "Notice Address", CellForm.TEXT, ("address for notices",)),
        OfficeField("separate_statement", "Separate Statement", CellForm.YES_NO, ("separate purchase statement",)),
        OfficeField("banked_credit", "Banked Credit", CellForm.MONEY, ("credit bank", "generation credit",
                    "carried credit", "credit carried", "net metering credit")),
        OfficeField("production_meter", "Production Meter", CellForm.IDENTIFIER, ("generation meter", "solar meter")),
        OfficeField("is_production", "Is Production", CellForm.YES_NO, ("production", "is production meter")),
        OfficeField("interval_billing", "Interval Billing", CellForm.YES_NO, ("interval data", "intervals",
                    "interval meter", "interval", "bill from intervals")),
        _SIDE,
    ),
    OfficeKind.SERVICES: (
        _ACCOUNT,
        _SCHEDULE,
        _ANY_METER,
        _DIALS,
        _MULTIPLIER,
        OfficeField("meter_size", "Meter Size", CellForm.METER_SIZE, ("size", "water meter size", "size of meter",
                    "meter size in", "meter size inches")),
        OfficeField("units", "Units", CellForm.WHOLE, ("of units", "carts", "of carts", "cart count", "dwellings",
                    "dwelling units", "quantity", "qty", "count", "containers", "cans", "eru", "erus")),
        _START,
        OfficeField("end_date", "End Date", CellForm.END, ("service end", "service end date", "stop date",
                    "date stopped", "end")),
        OfficeField("revenue_class", "Revenue Class", CellForm.TEXT, ("class", "customer class", "service class")),
        _SERVICE,
    ),
    OfficeKind.HISTORY: (
        _ACCOUNT,
        OfficeField("start", "From", CellForm.DATE, ("from date", "start date", "start", "period start", "period from",
                    "service from", "service start", "service start date", "billing start", "bill start", "bill from",
                    "bill start date", "billing period start", "period start date", "begin date", "begin", "date from",
                    "previous read date", "prior read date")),
        OfficeField("end", "To", CellForm.DATE, ("to date", "end date", "end", "period end", "period to", "service to",
                    "service end", "service end date", "billing end", "bill end", "bill to", "bill end date",
                    "billing period end", "period end date", "through", "thru", "through date", "thru date", "date to",
                    "until", "current read date", "present read date", "read date")),
        OfficeField("amount", "Amount", CellForm.MONEY, ("amount billed", "billed amount", "bill amount", "billed",
                    "total billed", "bill total", "current charges", "total charges", "charges", "total amount",
                    "total bill", "total", "charge", "bill", "cost")),
        OfficeField("revenue_month", "Revenue Month", CellForm.MONTH, ("billing month", "bill month", "month")),
        _SCHEDULE,
        _ESTIMATED,
        _SERVICE,
        _ANY_METER,
        _SIDE,
        _VOIDED,
    ),
    OfficeKind.READS: (
        _ANY_METER,
        OfficeField("read_date", "Read Date", CellForm.DATE, ("reading date", "date read", "date of read",
                    "date of reading", "read on", "meter read date", "current read date", "present read date", "date",
                    "read date time", "read time", "date time", "timestamp", "reading date time", "reading time",
                    "read timestamp", "reading timestamp")),
        _ACCOUNT,
        _ESTIMATED,
        _SERVICE,
        _VOIDED,
    ),
    OfficeKind.PAYMENTS: (
        _ACCOUNT,
        OfficeField("date", "Date", CellForm.DATE, ("payment date", "date paid", "paid on", "paid date", "pay date",
                    "date received", "received date", "received on", "receipt date", "transaction date", "posting date",
                    "post date", "posted date", "date posted", "posted", "received")),
        OfficeField("amount", "Amount", CellForm.MONEY, ("payment amount", "amount paid", "paid amount",
                    "amount received", "payment", "paid", "total paid", "total")),
        OfficeField("method", "Method", CellForm.TEXT, ("payment method", "payment type", "pay method", "pay type",
                    "tender", "tender type", "paid by", "method of payment", "type", "mode")),
        OfficeField("reference", "Reference", CellForm.IDENTIFIER, ("check number", "cheque number", "check",
                    "payment reference", "check reference", "confirmation", "receipt", "transaction", "memo")),
        OfficeField("status", "Status", CellForm.TEXT, ("payment status", "transaction status")),
        OfficeField("entry_type", "Entry Type", CellForm.TEXT, ("transaction type", "trans type", "tran type",
                    "record type")),
        _SIDE,
        _VOIDED,
    ),
    OfficeKind.FACTORS: (
        OfficeField("issuer", "Issuer", CellForm.TEXT, ("utility", "tariff issuer", "issued by", "provider", "supplier",
                    "company")),
        OfficeField("factor", "Factor", CellForm.TEXT, ("factor name", "factor code", "factor type", "adjustment",
                    "rider", "name", "code", "type")),
        OfficeField("month", "Month", CellForm.MONTH, ("revenue month", "billing month", "bill month",
                    "effective month", "year month", "period", "billing period", "effective date", "effective",
                    "date")),
        OfficeField("value", "Value", CellForm.NUMBER, ("factor value", "rate", "rate per kwh", "per kwh", "price",
                    "amount", "kwh")),
    ),
    OfficeKind.ENROLLMENTS: (
        _ACCOUNT,
        OfficeField("routing", "Routing", CellForm.ROUTING, ("bank routing", "aba", "aba routing", "routing transit",
                    "rtn", "transit")),
        OfficeField("bank_account", "Bank Account", CellForm.BANK_NUMBER, ("dfi account", "ach account",
                    "draft account", "dda")),
        OfficeField("account_type", "Type", CellForm.BANK_ACCOUNT_TYPE, ("account type", "bank account type",
                    "checking or savings", "checking savings")),
        OfficeField("authorized", "Authorized", CellForm.DATE, ("date authorized", "authorized on", "authorized date",
                    "authorization date", "auth date", "date signed", "signed", "enrolled", "enrollment date")),
        OfficeField("limit", "Limit", CellForm.MONEY, ("draft limit", "limit amount", "maximum", "max amount",
                    "maximum amount", "max draft")),
    ),
}  # fmt: skip
REQUIRED = {
    OfficeKind.CUSTOMERS: ("account", "name"),
    OfficeKind.SERVICES: ("account", "schedule"),
    OfficeKind.HISTORY: ("account", "start", "end"),
    OfficeKind.READS: ("read_date",),
    OfficeKind.PAYMENTS: ("account", "date", "amount"),
    OfficeKind.FACTORS: ("factor", "month", "value"),
    OfficeKind.ENROLLMENTS: ("account", "routing", "bank_account", "account_type", "authorized"),
}
PARTS = ("first_name", "last_name", "service_address_2", "mailing_address_2", "side", "voided")
"""Columns that go into another, or decide whether the row counts, so that no row shows them."""
REGISTERS = ("kwh", "on_peak_kwh", "kw", "kvarh")
_MORE_REGISTERS = ("kvar", "received_kwh", "received_on_peak_kwh", "generated_kwh", "generated_on_peak_kwh", *VOLUMES)


def register_field(kind: OfficeKind, name: str) -> OfficeField:
    measured = measure(name)
    if measured.volume:
        heading = name.replace("_", " ").title()
        return OfficeField(name, "Water Read" if kind is OfficeKind.READS else heading, CellForm.QUANTITY)
    heading = name.removesuffix(measured.kind).replace("_peak", "-Peak").replace("_", " ").title() + measured.unit
    return OfficeField(name, f"{heading} Read" if kind is OfficeKind.READS else heading, CellForm.QUANTITY)


def fields_of(kind: OfficeKind, known: TariffTerms) -> dict[str, OfficeField]:
    fields = list(FIELDS[kind])
    if kind is OfficeKind.CUSTOMERS:
        fields += [
            OfficeField(FACT + fact.id, fact.label, CellForm.FACT, (fact.id,), fact)
            for fact in known.facts
            if fact not in PREMISE_FACTS
        ]
    elif kind in (OfficeKind.HISTORY, OfficeKind.READS):
        timed = (f"{period}_{unit}" for period in known.periods for unit in ("kwh", "kw"))
        fields += [register_field(kind, name) for name in (*REGISTERS, *_MORE_REGISTERS, *timed) if find_measure(name)]
    if kind is OfficeKind.READS:  # A dial has no unit until its multiplier gives it one.
        fields = [field for field in fields if field.key not in list(VOLUMES)[1:]]
    return {field.key: field for field in fields}


def needs(kind: OfficeKind) -> str:
    """The columns that a kind cannot do without, for a message."""
    headings = [field.heading for field in FIELDS[kind] if field.key in REQUIRED[kind]]
    return words.series(
        {OfficeKind.HISTORY: [*headings, "kWh"], OfficeKind.READS: ["Meter", *headings, "kWh Read"]}.get(kind, headings)
    )
