"""The columns of each kind of office file, and the headings that they go by."""

from collections.abc import Sequence
from typing import Literal

from edmond_desk.readers.office.rows import CUSTOMERS, FACT, FACTORS, HISTORY, PAYMENTS, READS
from edmond_desk.tariff.model import PREMISE_FACTS, Fact
from edmond_desk.values import words
from edmond_desk.values.measures import find_measure, measure
from edmond_desk.values.record import Record

Form = Literal[
    "text", "identifier", "zip", "state", "date", "start", "end", "month", "money", "number", "amount", "whole",
    "yes_no", "estimated", "status", "fact",
]  # fmt: skip


class Field(Record, frozen=True):
    """`heading` is the template's. `also` has other headings, the surest first, without any "number" or "id"."""

    key: str
    heading: str
    form: Form
    also: str = ""
    fact: Fact | None = None


class Known(Record, frozen=True):
    """What the utility's tariffs add to the vocabulary: their facts, and their time-of-use periods' ids."""

    facts: Sequence[Fact] = ()
    periods: Sequence[str] = ()


NOTHING_KNOWN = Known()
_PHASES, _USE = PREMISE_FACTS
_ACCOUNT = Field(
    "account",
    "Account",
    "identifier",
    "customer account, utility account, service account, billing account, a c, customer number, member number",
)
_METER = Field(
    "meter", "Meter", "identifier", "meter serial|electric meter|service meter|serial|badge|meter badge|device"
)
_SCHEDULE = Field(
    "schedule",
    "Schedule",
    "text",
    "rate schedule, tariff, rate code, rate, rate class, rate plan, schedule code, tariff code, rate name, plan",
)
_ESTIMATED = Field(
    "estimated",
    "Estimated",
    "estimated",
    "estimate, est, is estimated, estimated read, estimated flag, estimated actual, actual estimated, read type, "
    "read code, read status",
)

FIELDS: dict[str, tuple[Field, ...]] = {
    CUSTOMERS: (
        _ACCOUNT,
        Field("name", "Name", "text", "customer name, account name, full name, customer, account holder, "
              "business name, billing name, member name, company name, company, business"),
        Field("service_address", "Service Address", "text", "service street, service street address, "
              "service location, premise address, premises address, site address, physical address, "
              "location address, street address, address, address 1, address line 1, service address 1, street, "
              "location, premise"),
        Field("service_address_2", "Address 2", "text", "address line 2, service address 2, service address line 2, "
              "street 2"),
        Field("city", "City", "text", "service city, town, city town"),
        Field("state", "State", "state", "service state, st, state code, province"),
        Field("zip", "ZIP", "zip", "service zip, service zip code, zip code, postal code, post code, postal, zip 4, "
              "zip postal code"),
        Field("phone", "Phone", "identifier", "telephone, tel, primary phone, contact phone, home phone, "
              "business phone, work phone, cell phone, mobile, mobile phone, cell"),
        _SCHEDULE,
        Field("phases", "Phases", "fact", "phase, service phase, of phases, ph", _PHASES),
        Field("cycle", "Cycle", "identifier", "billing cycle, bill cycle, read cycle, cycle code"),
        _METER,
        Field("dials", "Dials", "whole", "of dials, meter dials, digits, of digits, dial count, register digits"),
        Field("multiplier", "Multiplier", "amount", "meter multiplier, mult, meter mult, billing multiplier, "
              "ct multiplier, meter constant, constant"),
        Field("start_date", "Start Date", "start", "service start, service start date, service starts, move in, "
              "move in date, connect date, date connected, connection date, start, date started, open date, "
              "date opened, customer since, turn on date, service date"),
        Field("balance", "Balance", "money", "opening balance, balance due, current balance, account balance, "
              "balance forward, beginning balance, starting balance, outstanding balance, amount due, amount owed, "
              "balance owed, total due, owed, owing, ending balance, closing balance, total balance"),
        Field("deposit", "Deposit", "money", "deposit held, deposit amount, security deposit, deposit on file, "
              "deposit balance, deposit on hand"),
        Field("first_name", "First Name", "text", "given name, first"),
        Field("last_name", "Last Name", "text", "surname, family name, last"),
        Field("mailing_address", "Mailing Address", "text", "mailing street, mailing address 1, billing address, "
              "bill to address, postal address"),
        Field("mailing_address_2", "Mailing Address 2", "text", "mailing address line 2, billing address 2"),
        Field("mailing_city", "Mailing City", "text", "billing city"),
        Field("mailing_state", "Mailing State", "state", "billing state"),
        Field("mailing_zip", "Mailing ZIP", "zip", "mailing zip code, billing zip, billing zip code, "
              "mailing postal code"),
        Field("route", "Route", "identifier", "read route, meter route, book"),
        Field("stop", "Stop", "whole", "stop on the route, sequence, seq, route sequence, read sequence, walk order"),
        Field("use", "Use", "fact", "customer class, customer type, class, premise use, premise type", _USE),
        Field("tax_district", "Tax District", "text", "district, tax area, tax code, tax jurisdiction, jurisdiction"),
        Field("tax_exempt", "Tax Exempt", "yes_no", "sales tax exempt, exempt from tax"),
        Field("note", "Note", "text", "notes, comment, comments, remarks, memo"),
        Field("status", "Status", "status", "account status, customer status, service status"),
        Field("move_out_date", "Move-Out Date", "end", "move out, moved out, end date, service end, service end date, "
              "service ends, close date, closed date, date closed, final date, termination date"),
        Field("late_charge_exempt", "Late Charge Exempt", "yes_no", "late fee exempt, late charge exemption, "
              "penalty exempt, no late charge, no late fee, no penalty, late exempt"),
        Field("balance_date", "Balance Date", "date", "balance as of, as of, as of date, last bill date, bill date"),
        Field("due_date", "Due Date", "date", "balance due date, payment due date, date due, due on"),
        Field("term_ends", "Term Ends", "date", "term end, term end date, lock in, lock in end, lock in ends, "
              "lock in end date, lock in until, locked until, locked in until"),
        Field("best_bill_enrolled", "Best Bill Enrolled", "month", "best bill, best bill enrolment, "
              "best bill enrollment, best bill start, best bill date, best bill since"),
        Field("previous_schedule", "Previous Schedule", "text", "prior schedule, previous rate, prior rate, "
              "best bill previous schedule"),
        Field("generation", "Generation", "text", "generation option, generation schedule, generation tariff, "
              "net metering option"),
        Field("contract_number", "Contract Number", "identifier", "agreement number, contract"),
        Field("agreement_date", "Agreement Date", "date", "agreement start, agreement starts, agreement start date, "
              "contract date, contract start, contract start date"),
        Field("agreement_ends", "Agreement Ends", "date", "agreement end, agreement end date, contract end, "
              "contract ends, contract end date"),
        Field("notice_given", "Notice Given", "date", "notice date"),
        Field("notice_address", "Notice Address", "text", "address for notices"),
        Field("separate_statement", "Separate Statement", "yes_no", "separate purchase statement"),
        Field("banked_credit", "Banked Credit", "money", "credit bank, generation credit, carried credit, "
              "credit carried, net metering credit"),
        Field("production_meter", "Production Meter", "identifier", "generation meter, solar meter"),
        Field("is_production", "Is Production", "yes_no", "production, is production meter"),
        Field("interval_billing", "Interval Billing", "yes_no", "interval data, intervals, interval meter, interval, "
              "bill from intervals"),
    ),
    HISTORY: (
        _ACCOUNT,
        Field("start", "From", "date", "from date, start date, start, period start, period from, service from, "
              "service start, service start date, billing start, bill start, bill from, bill start date, "
              "billing period start, period start date, begin date, begin, date from, previous read date, "
              "prior read date"),
        Field("end", "To", "date", "to date, end date, end, period end, period to, service to, service end, "
              "service end date, billing end, bill end, bill to, bill end date, billing period end, "
              "period end date, through, thru, through date, thru date, date to, until, current read date, "
              "present read date, read date"),
        Field("amount", "Amount", "money", "amount billed, billed amount, bill amount, billed, total billed, "
              "bill total, current charges, total charges, charges, total amount, total bill, total, charge, bill, "
              "cost"),
        Field("revenue_month", "Revenue Month", "month", "billing month, bill month, month"),
        _SCHEDULE,
        _ESTIMATED,
    ),
    READS: (
        _METER,
        Field("read_date", "Read Date", "date", "reading date, date read, date of read, date of reading, read on, "
              "meter read date, current read date, present read date, date, read date time, read time, date time, "
              "timestamp"),
        _ACCOUNT,
        _ESTIMATED,
    ),
    PAYMENTS: (
        _ACCOUNT,
        Field("date", "Date", "date", "payment date, date paid, paid on, paid date, pay date, date received, "
              "received date, received on, receipt date, transaction date, posting date, post date, posted date, "
              "date posted, posted, received"),
        Field("amount", "Amount", "money", "payment amount, amount paid, paid amount, amount received, payment, paid, "
              "total paid, total"),
        Field("method", "Method", "text", "payment method, payment type, pay method, pay type, tender, tender type, "
              "paid by, method of payment, type, mode"),
        Field("reference", "Reference", "identifier", "check number, cheque number, check, payment reference, "
              "check reference, confirmation, receipt, transaction, memo"),
        Field("status", "Status", "text", "payment status, transaction status"),
        Field("entry_type", "Entry Type", "text", "transaction type, trans type, tran type, record type"),
    ),
    FACTORS: (
        Field("issuer", "Issuer", "text", "utility, tariff issuer, issued by, provider, supplier, company"),
        Field("factor", "Factor", "text", "factor name, factor code, factor type, adjustment, rider, name, code, type"),
        Field("month", "Month", "month", "revenue month, billing month, bill month, effective month, year month, "
              "period, billing period, effective date, effective, date"),
        Field("value", "Value", "number", "factor value, rate, rate per kwh, per kwh, price, amount, kwh"),
    ),
}  # fmt: skip
REQUIRED = {
    CUSTOMERS: ("account", "name"),
    HISTORY: ("account", "start", "end"),
    READS: ("read_date",),
    PAYMENTS: ("account", "date", "amount"),
    FACTORS: ("factor", "month", "value"),
}
PARTS = ("first_name", "last_name", "service_address_2", "mailing_address_2")
"""Columns that are joined into another, so that no row keeps them."""
REGISTERS = ("kwh", "on_peak_kwh", "kw", "kvarh")
_MORE_REGISTERS = ("kvar", "received_kwh", "received_on_peak_kwh", "generated_kwh", "generated_on_peak_kwh")


def register_field(kind: str, name: str) -> Field:
    own = measure(name)
    parts = (own.name.removesuffix(own.kind).replace("_peak", "-Peak").replace("_", " ").title(), own.unit)
    return Field(name, "".join(parts) + " Read" * (kind == READS), "amount")


def fields_of(kind: str, known: Known) -> dict[str, Field]:
    fields = list(FIELDS[kind])
    if kind == CUSTOMERS:
        fields += [
            Field(FACT + fact.id, fact.label, "fact", fact.id, fact)
            for fact in known.facts
            if fact not in PREMISE_FACTS
        ]
    elif kind in (HISTORY, READS):
        timed = (f"{period}_{unit}" for period in known.periods for unit in ("kwh", "kw"))
        fields += [register_field(kind, name) for name in (*REGISTERS, *_MORE_REGISTERS, *timed) if find_measure(name)]
    return {field.key: field for field in fields}


def needs(kind: str) -> str:
    """The columns that a kind cannot do without, for a message."""
    headings = [field.heading for field in FIELDS[kind] if field.key in REQUIRED[kind]]
    return words.series({HISTORY: [*headings, "kWh"], READS: ["Meter", *headings, "kWh Read"]}.get(kind, headings))
