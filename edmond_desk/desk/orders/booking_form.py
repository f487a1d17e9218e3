"""What booking adds to the Move Out and Move In forms, and the form for a booked move-out's final read."""

from collections.abc import Sequence

from msgspec.structs import replace

from edmond_desk.desk.accounts.customer_form import MAILING, address_form
from edmond_desk.desk.accounts.move_in import MoveIn
from edmond_desk.desk.accounts.move_in_form import move_in_sections
from edmond_desk.desk.accounts.move_out import MoveOut
from edmond_desk.desk.accounts.move_out_form import FinalBill, read_move_out
from edmond_desk.desk.accounts.people.opening_form import OpeningDesk
from edmond_desk.desk.accounts.tenancy import is_owners_stay, landlord_of, latest_account
from edmond_desk.desk.bills.live_bill import Trial
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import YES, Field, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.orders.booked_moves import BookMove, booked_move_out, following_move_in
from edmond_desk.desk.orders.completion import CompleteOrder
from edmond_desk.desk.orders.completion_form import completion_form, read_work_done, with_crew
from edmond_desk.desk.orders.order_form import INSTRUCTIONS, assignee_field, read_assignee, read_instructions
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.store import accounts, orders
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Account
from edmond_desk.values.office.orders import OrderKind, ServiceOrder
from edmond_desk.values.period import Period
from edmond_desk.values.refusal import Refusal

BOOKING_SECTION = Section("Service order", (assignee_field(()), INSTRUCTIONS))


class BookableBill(FinalBill):
    """A move-out that is dated ahead has no read and no bill yet."""

    is_ahead = False

    def attempt(self, form: Form) -> Trial:
        trial = super().attempt(form)
        self.is_ahead = "end" in trial.errors and is_ahead(self.office, form, "end")
        if not self.is_ahead:
            return trial
        return Trial(
            held="This books the move, and opens a service order for that day. The account stays active until the "
            "read comes back, and the final bill is issued then."
        )

    def date_field(self, label: str, period: Period | None) -> Field:
        field = super().date_field(label, period)
        hint = "The crew takes the read on that day." if self.is_ahead else f"{field.hint}. You can book a later date."
        return replace(field, hint=hint)


def is_ahead(office: Office, form: Form, key: str) -> bool:
    return Reader(form).value(key, typed.parse_date, office.today) > office.today


def as_vacant(file: AccountFile, leaving: ServiceOrder | None) -> AccountFile:
    """As Move In sees it once its move-out is booked."""
    return replace(file, account=replace(file.account, end=leaving.day)) if leaving else file


def booked_move_in_sections(
    desk: Desk, office: Office, file: AccountFile, form: Form, opening: OpeningDesk
) -> list[Section]:
    reads = {register_key(meter, name) for meter in file.meters for name in meter.registers}
    hint = "The crew takes the read on that day."

    def unread(fields: Sequence[Field]) -> tuple[Field, ...]:
        return tuple(replace(one, hint=hint) if one.key == "start" else one for one in fields if one.key not in reads)

    sections = move_in_sections(desk, office, file, form, opening)
    return [*(replace(part, fields=unread(part.fields)) for part in sections), BOOKING_SECTION]


def refuse_if_booked(desk: Desk, file: AccountFile) -> None:
    if order := booked_order(desk, file, OrderKind.TURN_OFF):
        raise Refusal(
            f"This move-out is booked for {words.day(order.day)}. "
            f"Complete, reschedule or cancel order {order.id} on the Orders tab."
        )


def read_booking(form: Form, move: MoveOut | MoveIn) -> BookMove:
    reader = Reader(form)
    command = BookMove(move.request_id, move, read_assignee(reader), read_instructions(reader))
    reader.refuse_if_any()
    return command


def booked_order(desk: Desk, file: AccountFile, kind: OrderKind) -> ServiceOrder | None:
    with desk.database.reading() as db:
        return orders.booked_at(db, file.premise.id, kind)


def account_to_complete(desk: Desk, order: ServiceOrder) -> int:
    """A booked move-in follows whoever has the address by then."""
    if not order.booking:
        return order.account_id
    with desk.database.reading() as db:
        latest = latest_account(db, accounts.get(db, Account, order.account_id).premise_id)
    if not (latest.end or is_owners_stay(latest)):
        raise Refusal(f"Account {latest.number} still has service at this address. Complete its move-out first.")
    return latest.id


def what_follows(desk: Desk, file: AccountFile, order: ServiceOrder) -> str:
    with desk.database.reading() as db:
        if arriving := following_move_in(db, file, min(order.day, desk.today())):
            return f"{arriving.title} is completed with it, from the same read."
        owner = landlord_of(db, file)
    return f"Service then reverts to the owner, {owner.name}." if owner else ""


def final_read_form(live: FinalBill, order: ServiceOrder) -> dict[str, str]:
    booked = booked_move_out(order)
    form = live.stored_form()
    if form["end"] != (done := completion_form(live.office, order))["end"]:  # A waiting read is another day's.
        form = {"start": form["start"]}
    form |= done | address_form(booked.forwarding, MAILING)
    return form | {"to": str(booked.transfer_to or ""), "pay_out": YES if booked.pay_out_credit else ""}


def final_read_sections(sections: Sequence[Section]) -> list[Section]:
    """Who comes next is settled by the bookings, so that is not asked."""
    return with_crew([part for part in sections if all(field.key != "new_tenant" for field in part.fields)])


def read_final_read(form: Form, file: AccountFile, order: ServiceOrder, request_id: str) -> CompleteOrder:
    reader = Reader(form)
    command = CompleteOrder(request_id, order, read_work_done(reader, order))
    with reader.at("end"):
        command = replace(command, move_out=read_move_out(form, file, request_id))
    reader.refuse_if_any()
    return command
