"""Moves that are booked ahead. The order keeps the move's command, and carries it out when the read comes back."""

from collections.abc import Sequence
from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.accounts.move_in import MoveIn, apply_move_in, new_account_for
from edmond_desk.desk.accounts.move_out import MovedOut, MoveOut, apply_move_out
from edmond_desk.desk.accounts.moving_in import open_to_wait
from edmond_desk.desk.accounts.new_account import free_number
from edmond_desk.desk.accounts.people.old_debts import DebtChoice, old_debts
from edmond_desk.desk.accounts.people.opening_money import apply_opening_money
from edmond_desk.desk.accounts.tenancy import is_owners_stay, latest_account
from edmond_desk.desk.core import order_book, requests
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import load_file, writing_account
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.orders.scheduling import check_day
from edmond_desk.desk.reads.account_reads import EnterReads, RegisterEntry
from edmond_desk.desk.services.assignments import service_for
from edmond_desk.store import accounts, orders
from edmond_desk.store.backends.database import Db
from edmond_desk.store.encoding import JsonReader, to_json
from edmond_desk.values import words
from edmond_desk.values.accounts import Account, CollectionStep, Customer, StepKind
from edmond_desk.values.office.orders import OrderKind, ServiceOrder, WorkDone
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class BookMove(Request, frozen=True):
    move: MoveOut | MoveIn
    """It needs no read."""
    assignee: str = ""
    instructions: str = ""


class MoveBooked(Record, frozen=True):
    order: ServiceOrder
    account_number: str = ""
    """Of the account that was opened to take a new tenant's payment, if there was one."""
    receipt_entry_id: int | None = None


class NextAccount(Record, frozen=True):
    """The new tenant's or the landlord's."""

    id: int
    number: str
    name: str


def booked_move_out(order: ServiceOrder) -> MoveOut:
    return JsonReader(MoveOut)(order.booking)


def booked_move_in(order: ServiceOrder) -> MoveIn:
    return JsonReader(MoveIn)(order.booking)


def book_move(desk: Desk, command: BookMove) -> MoveBooked:
    move = command.move
    account_id = move.after_account_id if isinstance(move, MoveIn) else move.reads.account_id
    with writing_account(desk, account_id) as (db, office, file):
        if done := requests.repeated(db, command, MoveBooked):
            return done
        if isinstance(move, MoveIn):
            kind, day, key = OrderKind.TURN_ON, move.start, "start"
            move, says = replace(move, opening_reads=()), f"New tenant: {_tenant(db, move).name}"
        else:
            kind, day, key = OrderKind.TURN_OFF, move.reads.read_on, "end"
            move, says = replace(move, reads=EnterReads(account_id, day)), "Take the final read"
        if other := orders.booked_at(db, file.premise.id, kind):
            raise Refusal(
                f"{other.title} is already booked here, for {words.day(other.day)}. Change or cancel it.", key
            )
        instructions = ". ".join(filter(None, (says, command.instructions)))
        order = ServiceOrder(account_id, kind, day, instructions, command.assignee)
        check_day(db, office, order, key)
        number, paid = "", None
        if isinstance(move, MoveIn):
            _check_move_in(db, office, file, move)
            if (money := move.money) and (money.deposit_cents or (money.fee_id and money.pays_fee)):
                account = open_to_wait(desk, db, file, new_account_for(db, move))
                number, paid = account.number, apply_opening_money(desk, db, office, account, money, command.request_id)
                move = replace(move, customer=account.id, number="", money=None, waiting_id=account.id)
        else:
            file.refuse_if_moved_out()
        order = order_book.open_order(db, office, replace(order, booking=to_json(move)))
        return requests.remember(db, command, MoveBooked(order, number, paid))


def _tenant(db: Db, move: MoveIn) -> Customer:
    return move.customer if isinstance(move.customer, Customer) else accounts.heads(db, [move.customer])[0][1]


def _check_move_in(db: Db, office: Office, file: AccountFile, move: MoveIn) -> None:
    """What can be put right while the customer is still at the counter."""
    free_number(db, move.number)
    if move.service:
        service_for(office, move.service, move.start)
    if _tenant(db, move).id == file.customer.id and not (move.same_customer or file.account.between_tenants):
        raise Refusal("Check this box if the same customer is moving back in, or enter another name.", "same_customer")
    if file.account.end or is_owners_stay(file.account):
        return
    leaving = orders.booked_at(db, file.premise.id, OrderKind.TURN_OFF)
    if leaving is None:
        raise Refusal(f"{file.customer.name} still has service here. Book that move-out first.", "start")
    if move.start < leaving.day:
        raise Refusal(f"{file.customer.name} moves out on {words.day(leaving.day)}. Start then or later.", "start")


def following_move_in(db: Db, file: AccountFile, day: date) -> ServiceOrder | None:
    """The booked move-in that starts from a move-out's read of that day."""
    order = orders.booked_at(db, file.premise.id, OrderKind.TURN_ON)
    return order if order and order.day <= day else None


def move_out(
    desk: Desk, db: Db, office: Office, file: AccountFile, command: MoveOut, done: WorkDone
) -> tuple[MovedOut, NextAccount | None]:
    arriving = following_move_in(db, file, done.day)
    moved = apply_move_out(desk, db, office, file, command, tenant_follows=arriving is not None)
    if arriving is None:
        latest = latest_account(db, file.premise.id)
        return moved, None if latest.id == file.account.id else _next_account(db, latest.id)
    try:
        arriving = order_book.complete(db, office, arriving, done)
        return moved, move_in(desk, db, office, arriving, (), f"{command.request_id}/in")
    except Refusal as refusal:
        refusal.fields = {}  # They are the fields of another form.
        refusal.preface(f"{arriving.title} follows this move-out, and could not be completed, so nothing was stored.")
        raise


def move_in(
    desk: Desk, db: Db, office: Office, order: ServiceOrder, reads: tuple[RegisterEntry, ...], request_id: str
) -> NextAccount:
    """For an order that has just been marked completed. It passes to the new account."""
    day, premise_id = order.closed_on or order.day, accounts.get(db, Account, order.account_id).premise_id
    last = load_file(db, latest_account(db, premise_id).id)
    booked = booked_move_in(order)
    command = replace(booked, request_id=request_id, after_account_id=last.account.id, start=day, opening_reads=reads)
    if command.money:
        command = replace(command, money=replace(command.money, debts=_debts_now(db, command, command.money.debts)))
    account_id = apply_move_in(desk, db, office, last, command).account_id
    if last.is_disconnected:
        accounts.add_step(db, CollectionStep(account_id, StepKind.RECONNECT, day, 0, f"{request_id}/on"))
    orders.save(db, replace(order, account_id=account_id))
    return _next_account(db, account_id)


def _debts_now(db: Db, move: MoveIn, booked: Sequence[DebtChoice]) -> tuple[DebtChoice, ...]:
    """An old debt may have been paid since the booking."""
    owed = {debt.account_id: debt.cents for debt in old_debts(db, _tenant(db, move))}
    return tuple(replace(choice, cents=owed[choice.account_id]) for choice in booked if choice.account_id in owed)


def _next_account(db: Db, account_id: int) -> NextAccount:
    account, customer, _ = accounts.heads(db, [account_id])[0]
    return NextAccount(account.id, account.number, customer.name)
