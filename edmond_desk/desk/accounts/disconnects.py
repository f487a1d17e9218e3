"""The orders to disconnect and reconnect, each of which a person gives."""

from collections.abc import Sequence

from edmond_desk.desk.accounts.arrears import status_of
from edmond_desk.desk.core import requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money import fees
from edmond_desk.desk.money.past_due import CollectionStage, arrears_of
from edmond_desk.desk.output import papers
from edmond_desk.ledger import aging
from edmond_desk.ledger.papers import Paper
from edmond_desk.ledger.postings import Entry
from edmond_desk.rating.bill import Panel
from edmond_desk.store import accounts, entries
from edmond_desk.values import words
from edmond_desk.values.accounts import CollectionStep, StepKind
from edmond_desk.values.figures import dollars
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import FeeUse

FEE_USES = {StepKind.DISCONNECT: FeeUse.DISCONNECT, StepKind.RECONNECT: FeeUse.RECONNECT}


class GiveOrder(Request, frozen=True):
    account_id: int
    kind: StepKind
    reason: str
    fee_id: int | None = None


class OrderGiven(Record, frozen=True):
    paper_id: int


def order_kind(office: Office, file: AccountFile) -> StepKind:
    """Refuses where neither order may be given."""
    file.refuse_if_moved_out()
    if file.is_disconnected:
        return StepKind.RECONNECT
    if (arrears := arrears_of(office, file)) is None:
        raise Refusal("Nothing is past due on this account, so it cannot be disconnected.")
    if arrears.stage != CollectionStage.CUTOFF:
        raise Refusal(
            f"{status_of(arrears)}. An account can be disconnected only after its notice has expired, "
            "and only if it has no hold."
        )
    return StepKind.DISCONNECT


def give_order(desk: Desk, command: GiveOrder) -> OrderGiven:
    account_id, kind = command.account_id, command.kind
    with writing_account(desk, account_id) as (db, office, file):
        if done := requests.repeated(db, command, OrderGiven):
            return done
        if order_kind(office, file) != kind:
            raise Refusal(f"The order to {kind} has already been issued. It is on the account's History tab.")
        fee = fees.fee_entries(db, office, account_id, command.fee_id, command.request_id, FEE_USES[kind])
        if kind == StepKind.DISCONNECT:
            desk.require(db, "order a disconnection")
        past_due = aging.past_due(file.entries, office.today)
        accounts.add_step(db, CollectionStep(account_id, kind, office.today, past_due, command.request_id))
        entries.post(db, fee)
        paper = _order(office, file, command, fee, f"{office.who}, {words.moment(desk.clock())}")
        return requests.remember(db, command, OrderGiven(papers.keep(desk, db, account_id, paper, command.reason)))


def _order(office: Office, file: AccountFile, command: GiveOrder, fee: Sequence[Entry], ordered_by: str) -> Paper:
    rows = (
        ("Service address", file.premise.address),
        ("Meter", words.series(meter.number for meter in file.meters_in_service)),
        ("Past due", dollars(aging.past_due(file.entries, office.today))),
        *((entry.memo, dollars(entry.cents())) for entry in fee),
        ("Ordered by", ordered_by),
    )
    blanks = tuple((name, " ") for name in ("Date and time completed", "Meter reading", "Completed by"))
    verb = command.kind.capitalize()
    return Paper(
        office.letterhead,
        f"{verb} order",
        office.today,
        file.heading,
        f"{verb} the service at {file.premise.address}.",
        (f"Reason: {command.reason}", *(f"Alert: {note.text}" for note in file.alerts_on(office.today))),
        (Panel("Order", rows), Panel("To be completed in the field", blanks)),
        marks=papers.marks_of(office),
    )
