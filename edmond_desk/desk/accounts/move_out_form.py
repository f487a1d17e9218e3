"""The Move Out form, with the final bill beside it, and the commands that it and its undoing spell."""

from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.accounts.customer_form import MAILING, address_fields, address_form, read_mailing_address
from edmond_desk.desk.accounts.move_out import (
    MoveOut,
    UndoMoveOut,
    check_move_out_day,
    closed_account,
    deposit_transfer,
    forwarded,
    has_days_left,
    other_accounts,
    up_to,
)
from edmond_desk.desk.accounts.tenancy import landlord_of
from edmond_desk.desk.bills.live_bill import LiveBill, Trial
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, YES, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.reads.account_reads import CheckedReads
from edmond_desk.desk.reads.read_form import parse_reads
from edmond_desk.metering.registers import is_series
from edmond_desk.values import typed
from edmond_desk.values.figures import dollars, money, total
from edmond_desk.values.refusal import Refusal

NEW_ADDRESS = "new"
"""The choice of a customer who is moving to an address that has no account of theirs yet."""


class FinalBill(LiveBill):
    allows_other_days = False

    def __init__(self, desk: Desk, account_id: int) -> None:
        super().__init__(desk, account_id)
        with desk.database.reading() as db:
            self._others = {str(key): other for key, other in other_accounts(db, self.file).items()}
            self._landlord = landlord_of(db, self.file)
        self._form: Form = {}
        self._whole = self.file

    @property
    def billed_to(self) -> date:
        return self._whole.billed_to

    @property
    def has_read_waiting(self) -> bool:
        """From before the day on the form, which then cannot be the move-out's."""
        today, waiting = self.office.today, self._whole.waiting_days
        day = Reader(self._form).value("end", typed.parse_date, today)
        return bool(waiting) and waiting[0] < day <= today and not is_series(waiting)

    def stored_form(self) -> dict[str, str]:
        """On the day of a read that is waiting, or else today."""
        self.file, today = self._whole, self.office.today
        if self.file.waiting_days and self.file.waiting_days[0] <= today and not is_series(self.file.waiting_days):
            form = super().stored_form()
        else:
            form = {"start": str(self.file.next_start), "end": typed.date_text(today)}
        return form | address_form(self.file.account.forwarding or self.file.customer.mailing_address, MAILING)

    def attempt(self, form: Form) -> Trial:
        self._form, reader = form, Reader(form)
        try:
            day = reader.value("end", typed.parse_date, self.office.today)
            reader.refuse_if_any()
            check_move_out_day(self.office, self._whole, day)
        except Refusal as refusal:
            return Trial(errors=dict(refusal.fields), held=refusal.message)
        self.file = up_to(self._whole, day)
        if has_days_left(self._whole, day):
            return super().attempt({key: text for key, text in form.items() if key != "start"})
        if self.file.headers:
            return Trial(held="No days are left to bill. The last bill is issued again, as the final one.")
        return Trial(held="No days are left to bill, so there is no final bill.")

    def _as_billed(self, checked: CheckedReads, form: Form) -> AccountFile:
        file, target = checked.file, self._others.get(form.get("to", ""))
        for service in self._whole.services:  # They end with the account, and not each by itself.
            file = file.with_service(replace(file.service(service.key), service=service.service))
        file = forwarded(file, read_mailing_address(Reader(form)), bool(self._others), target)
        closed = closed_account(self.office, file, checked.period.end, target, form.get("pay_out") == YES)
        moved = deposit_transfer(self.office, file, target, "")[:1]
        return replace(file.with_account(closed), entries=[*file.entries, *moved])

    def sections(self, trial: Trial, typing: str = "") -> list[Section]:
        form, file = self._form, self.file
        choices = [("", "Leaving the utility")]
        for key, other in self._others.items():
            choices.append((key, f"Transferring to {other.account.number}, {other.premise.street}"))
        choices.append((NEW_ADDRESS, "Transferring to a new account"))
        hint = ""
        if form.get("to") == NEW_ADDRESS:
            hint = "Open the customer's new account first. Then come back and choose it here."
        elif file.deposit:
            goes = "moves to that account" if form.get("to") else "is applied to the final bill"
            hint = f"The {dollars(file.deposit)} deposit {goes}."
        customer = [Field("to", "The customer is", FieldKind.CHOICE, tuple(choices), hint)]
        if form.get("to") in self._others and (banked := total(lot.amount for lot in file.first.bank)):
            customer.append(
                Field("pay_out", f"Pay out the {money(banked)} of credit instead of moving it", FieldKind.YES_NO)
            )
        street, *town = address_fields(form, "Forwarding address", MAILING)
        customer += [street, *town] if form.get(street.key, "").strip() else [street]
        next_step = "Move In opens next, for the new tenant's name and details."
        if self._landlord and form.get("new_tenant") != YES:
            next_step = f"Otherwise, service reverts to the owner, {self._landlord.name}."
        elif self._landlord:
            next_step += f" Until that is done, the owner, {self._landlord.name}, has the service."
        tenant = Field("new_tenant", "A new tenant moves in on the same day", FieldKind.YES_NO, hint=next_step)
        day = self.date_field("Move-out date", trial.period)
        if (
            trial.period
            and trial.period.end in file.waiting_days
            and not is_series(file.waiting_days)
            and trial.period.end < self.office.today
        ):
            waiting = "This is the date of a read that is not billed yet. If the customer leaves later, change it."
            day = replace(day, warning=waiting)
        return [
            Section("Move-out", (day,)),
            *(self.read_sections(trial, typing) if trial.period else ()),
            Section(f"Forwarding details for {file.customer.name}", tuple(customer)),
            Section(f"Next tenant at {file.premise.street}", (tenant,)),
        ]


def read_move_out(form: Form, file: AccountFile, request_id: str) -> MoveOut:
    reader = Reader(form)
    day = reader.value("end", typed.parse_date, file.next_start)
    reads, forwarding = parse_reads(reader, up_to(file, day)), read_mailing_address(reader)
    if reader.given("to") == NEW_ADDRESS:
        reader.add("to", "Open the customer's new account first, and then choose it here.")
    transfer_to = reader.optional("to", typed.parse_whole)
    reader.refuse_if_any()
    return MoveOut(request_id, reads, forwarding, transfer_to, reader.is_checked("pay_out"))


def undo_sections() -> list[Section]:
    note = (
        "The final bill is canceled, and any deposit that it applied is held again. Its read can be billed again. "
        "An account that was opened for the owner is closed unused. "
        "Afterward, check the mailing address, and move back any deposit that went to another account."
    )
    return [Section("Reopen the account", (Field("says", note, FieldKind.NOTE), REASON))]


def read_undo(form: Form, account_id: int, request_id: str) -> UndoMoveOut:
    reader = Reader(form)
    command = UndoMoveOut(request_id, account_id, reader.reason())
    reader.refuse_if_any()
    return command
