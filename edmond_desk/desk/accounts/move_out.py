"""A customer moves out, with her final bill."""

import dataclasses
from dataclasses import dataclass
from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.accounts import details as account_forms
from edmond_desk.desk.accounts.move_in import in_the_way
from edmond_desk.desk.bills.issue import records_for, store_issued
from edmond_desk.desk.bills.live_bill import LiveBill, Trial
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import YES, Field, Form, Reader, Section
from edmond_desk.desk.core.loader import editing, index_for_search, load_file, load_files
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections import cancellation, confirmation
from edmond_desk.desk.corrections.rebills import Amendment
from edmond_desk.desk.cycle.readiness import hold_for
from edmond_desk.desk.money import adjustments
from edmond_desk.desk.pricing.next_bill import draft_bill, usual_month
from edmond_desk.desk.reads import account_reads
from edmond_desk.ledger.postings import Book, Entry
from edmond_desk.store import accounts, bills, entries, runs
from edmond_desk.store.backends.database import Db
from edmond_desk.tariff import kinds
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Account
from edmond_desk.values.figures import money, total
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.refusal import Refusal


@dataclass(frozen=True)
class MovedOut:
    """The final bill, or why it has to wait."""

    bill_id: int | None
    held: str = ""


def _others(db: Db, file: AccountFile) -> dict[str, AccountFile]:
    """The customer's other open accounts, by id."""
    own = load_files(db, accounts.ids_of_customer(db, file.customer.id), with_intervals=False)
    return {str(each.account.id): each for each in own if each.account.id != file.account.id and not each.account.end}


def _has_bank(office: Office, file: AccountFile) -> bool:
    option = office.tariff(file.service.generation)
    return bool(option and option.charge_of(kinds.CarriedCredit))


def _leaving(office: Office, file: AccountFile, day: date, to: AccountFile | None, form: Form) -> Account:
    """Credit follows the customer where her new service can use it, unless she takes it as a payment."""
    follows = to and _has_bank(office, to) and (_has_bank(office, file) or file.bank) and form.get("pay_out") != YES
    return replace(file.account, end=day, credit_goes_to=to.account.id if to and follows else None)


def _check_day(file: AccountFile, form: Form) -> date:
    file.refuse_if_moved_out()
    reader = Reader(form)
    day = reader.value("end", typed.parse_date, date.max)
    last = f"The last billed read was on {words.day(file.billed_to)}" if file.history else "Service starts after that"
    if day < file.billed_to:
        reader.add("end", f"{last}, and a move-out cannot come before it. Cancel that bill first, under Correct.")
    elif file.billed_to < day <= file.next_start:
        reader.add("end", f"Service stopped on {words.day(file.billed_to)}. Enter that day.")
    if waiting := [each for each in file.waiting_days if each < day]:
        reader.add("end", f"A read of {words.day(waiting[0])} is waiting. Bill it first, or move out on that day.")
    if file.last_exchange and day < file.last_exchange:
        reader.add("end", f"A meter was exchanged on {words.day(file.last_exchange)}. Enter that day or a later one.")
    reader.refuse_if_any()
    if day == file.billed_to:
        file.refuse_if_estimated(day, "end")
    return day


def _up_to(file: AccountFile, day: date) -> AccountFile:
    """A read that was taken after she left stays on record, for the next tenant."""
    return dataclasses.replace(file, reads={key: read for key, read in file.reads.items() if key[2] <= day})


class MoveOut(LiveBill):
    """The read form, with the final bill beside it."""

    def __init__(self, desk: Desk, account_id: int) -> None:
        super().__init__(desk, account_id)
        with desk.database.reading() as db:
            self._others = _others(db, self.file)
        self._form: Form = {}
        self._whole = self.file

    def stored_form(self) -> dict[str, str]:
        form, customer = super().stored_form(), self.file.customer
        form |= {f"mail_{key}": getattr(customer, key) for key in ("street", "city", "state", "zip")}
        return form | ({} if self.file.waiting_days else {"end": typed.date_text(self.office.today)})

    def attempt(self, form: Form) -> Trial:
        self._form = form
        try:
            self.file = _up_to(self._whole, day := _check_day(self._whole, form))
            if day == self.file.billed_to:
                return Trial(held="No days are left to bill. The last bill is issued again, as the final one.")
        except Refusal as refusal:
            return Trial(errors=dict(refusal.fields), held=refusal.message)
        return super().attempt(form)

    def _as_billed(self, keyed: account_reads.Keyed, form: Form) -> AccountFile:
        to = self._others.get(form.get("to", ""))
        account = _leaving(self.office, keyed.file, keyed.period.end, to, form)
        moved = _deposit_moved(self.office, keyed.file, to, "")
        customer, posted = (
            account_forms.read_mailing(Reader(form), keyed.file.customer),
            [*keyed.file.entries, *moved[:1]],
        )
        return dataclasses.replace(keyed.file, account=account, customer=customer, entries=posted)

    def sections(self, trial: Trial, typing: str = "") -> list[Section]:
        period, *rest = super().sections(trial, typing)
        day = dataclasses.replace(period.fields[0], label="Moves out on")
        choices = tuple((key, f"{each.account.number}, {each.premise.street}") for key, each in self._others.items())
        after = [
            Field("mail_street", "Forwarding address"),
            Field("mail_city", "City"),
            Field("mail_state", "State", "short"),
            Field("mail_zip", "ZIP", "short"),
            *[Field("to", "Transfers to", "choice", (("", "No other account"), *choices), "The deposit goes there.")]
            * bool(choices),
        ]
        if self._form.get("to") and (banked := total(lot.amount for lot in self.file.bank)):
            after.append(Field("pay_out", f"Pay out the {money(banked)} of credit, rather than move it", "yes_no"))
        after.append(Field("new_tenant", "A new tenant starts that day", "yes_no"))
        return [Section("Move-out", (day,)), *(rest if trial.period else ()), Section("Afterwards", tuple(after))]


def _deposit_moved(office: Office, file: AccountFile, to: AccountFile | None, request_id: str) -> list[Entry]:
    if not (to and file.deposit):
        return []
    return adjustments.transfer_entries(office, file, to.account, Book.DEPOSITS, -file.deposit, f"{request_id}/moves")


def _refuse_if_credit_awaited(db: Db, file: AccountFile) -> None:
    for source in (key for key, target in accounts.credit_moves(db).items() if target == file.account.id):
        if not (old := load_file(db, source, with_intervals=False)).is_closed:
            raise Refusal(f"Account {old.account.number} hands its credit on to this one. Issue its final bill first.")


def _final_bill(desk: Desk, db: Db, office: Office, file: AccountFile, day: date, request_id: str) -> MovedOut:
    if file.is_closed and file.headers:
        what = f"Your service ended on {words.day(day)}, so your last bill is the final one."
        confirmation.rebill(desk, db, confirmation.Mended(what, "Moved out", Amendment([file.account.id], day)))
        return MovedOut(load_file(db, file.account.id, with_intervals=False).periods[-1].id)
    if file.is_closed:
        return MovedOut(None)
    try:
        issued, posted = records_for(office, file, draft_bill(office, file, day), bills.next_id(db), request_id)
    except Refusal as refusal:
        hold = hold_for(file.account.id, usual_month(office, file, Period(file.next_start, day)), refusal)
        if hold.fix == "read" and any(meter.registers for meter in file.meters_in_service):
            raise
        runs.put_holds(db, [hold])  # The customer has gone, whether or not her bill can be priced yet.
        return MovedOut(None, refusal.message)
    store_issued(db, issued, posted)
    return MovedOut(issued[0].header.id)


def move_out(desk: Desk, account_id: int, form: Form, request_id: str) -> MovedOut:
    """The read, the date and the final bill, all or nothing. The bill may wait for a factor, but not for a read."""
    with editing(desk, account_id, form, with_intervals=True) as (db, office, file, reader):
        if (done := bills.issued_for(db, request_id)) is not None:
            return MovedOut(done)
        day, others = _check_day(file, form), _others(db, file)
        _refuse_if_credit_awaited(db, file)
        if day == file.billed_to and (file.credit_arriving or file.bank_paid_out):
            reader.add("end", "Credit has moved since the last bill, so there must be one more. Enter a later day.")
        to = others.get(reader.chosen("to", {"", *others}, "account"))
        customer = account_forms.read_mailing(reader, file.customer)
        reader.refuse_if_any()
        if day > file.billed_to:
            account_reads.store_reads(desk, db, office, _up_to(file, day), {**form, "estimated": ""})
        # The forwarding address is for this account alone, so beside others it gets a customer record of its own.
        customer = accounts.save(
            db, replace(customer, id=0, version=1) if others and customer != file.customer else customer
        )
        accounts.save(db, replace(_leaving(office, file, day, to, form), customer_id=customer.id))
        entries.post(db, _deposit_moved(office, file, to, request_id))
        runs.release_holds(db, [(account_id, RevenueMonth.of(day).plus(120))])
        after = f"Transferred to account {to.account.number}" if to else ""
        forward = f"Mail to {customer.street}, {customer.city}" if customer.street else ""
        desk.log(
            db,
            f"Moved out on {words.day(day)}",
            "Move",
            after="; ".join(filter(None, (after, forward))),
            account_id=account_id,
        )
        index_for_search(db, file := load_file(db, account_id))
        return _final_bill(desk, db, office, file, day, request_id)


def undo_move_out(desk: Desk, account_id: int, form: Form, request_id: str) -> None:
    """Cancels the final bill. The move-out's read then waits, like any other."""
    with editing(desk, account_id, form, deed="undo a move-out") as (db, office, file, reader):
        if (day := file.account.end) is None:
            raise Refusal("This account is open, so there is no move-out to undo.")
        if tenant := in_the_way(db, file, day, file.account):
            raise Refusal(
                f"Account {tenant.number} has had this meter since {words.day(tenant.start)}, so this one stays closed."
            )
        reason = reader.reason()
        reader.refuse_if_any()
        if file.is_closed and file.headers:
            cancellation.cancel_last(desk, db, office, file, reason, request_id)
        accounts.save(db, replace(file.account, end=None, credit_goes_to=None))
        runs.release_holds(db, [(account_id, RevenueMonth.of(day).plus(120))])
        desk.log(db, f"Move-out of {words.day(day)} undone", reason, account_id=account_id)
