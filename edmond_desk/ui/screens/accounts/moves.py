"""Move Out, with the final bill beside the read; Move In; and undoing a move-out."""

from functools import partial

from edmond_desk.desk.accounts import move_in_form, move_out_form
from edmond_desk.desk.accounts.move_in import last_to_leave, latest_account_at, move_in
from edmond_desk.desk.accounts.move_in_form import is_occupied
from edmond_desk.desk.accounts.move_out import MovedOut, move_out, undo_move_out
from edmond_desk.desk.accounts.move_out_form import NEW_ADDRESS
from edmond_desk.desk.accounts.new_account import AccountOpened
from edmond_desk.desk.accounts.people.opening_form import OpeningDesk
from edmond_desk.desk.accounts.tenancy import is_owners_stay
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import YES, Form, Section
from edmond_desk.desk.orders.booked_moves import MoveBooked, book_move
from edmond_desk.desk.orders.booking_form import (
    BOOKING_SECTION,
    BookableBill,
    as_vacant,
    booked_move_in_sections,
    booked_order,
    is_ahead,
    read_booking,
    refuse_if_booked,
)
from edmond_desk.desk.output import pdfs
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.account_form import AccountForm
from edmond_desk.ui.base.live_bill import FinalBillScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.accounts.opened import show_opened
from edmond_desk.values import typed, words
from edmond_desk.values.office.orders import OrderKind, ServiceOrder


def _booked(order: ServiceOrder) -> str:
    return f"The move is booked. {order.title} is open for {words.day(order.day)}."


class MoveOutScreen(FinalBillScreen[BookableBill]):
    save_title = "Move Out and Issue Final Bill"

    def __init__(self, shell: Shell, account_id: int, transfer_to: int | None = None, new_tenant: bool = False) -> None:
        live = BookableBill(shell.desk, account_id)
        live.file.refuse_if_moved_out()
        refuse_if_booked(shell.desk, live.file)
        super().__init__(shell, "Move Out", live)
        self._book_now = self.offer("Book Without a Read", lambda: self._book(self.form.values()))
        new_account = to.NewAccountEntry(account_id, for_transfer=True)
        self._new_account = self.offer("Open Account at the New Address", lambda: shell.go(new_account))
        self.fill()
        if transfer_to:
            self.form.put("to", str(transfer_to))
        if new_tenant:
            self.form.put("new_tenant", YES)
        self.place = "end"

    def show_trial(self) -> None:
        super().show_trial()
        self._new_account.setVisible(self.form.values().get("to") == NEW_ADDRESS)
        self.save_button.rename("Book Move-Out" if self.live.is_ahead else self.save_title)
        self.preview_button.setVisible(not self.live.is_ahead)
        self._book_now.setVisible(bool(self.trial.period and self.trial.period.end == self.live.office.today))

    def sections(self, form: Form) -> list[Section]:
        sections = super().sections(form)
        return [*sections, BOOKING_SECTION] if self.live.is_ahead else sections

    def _book(self, form: Form) -> None:
        command = read_booking(form, move_out_form.read_move_out(form, self.live.file, self.request))
        self.write(partial(book_move, self.desk, command), partial(self._booked, form.get("new_tenant") == YES))

    def _booked(self, new_tenant: bool, booked: MoveBooked) -> None:
        self.saved()
        order = booked.order
        then = to.MoveInEntry(self.account_id) if new_tenant else to.AccountOrders(self.account_id, order.id)
        self.shell.go(then, f"{_booked(order)} The account stays active until the read comes back.", instead=True)

    def save(self, form: Form) -> None:
        if self.live.is_ahead:
            self._book(form)
            return
        desk, command = self.desk, move_out_form.read_move_out(form, self.live.file, self.request)
        self.write(lambda: move_out(desk, command), partial(self._moved_out, form.get("new_tenant") == YES))

    def _moved_out(self, new_tenant: bool, moved: MovedOut) -> None:
        shell = self.shell
        self.saved()
        message = "The account is closed."
        if moved.held:
            message = f"The move-out is recorded, and the final bill is waiting. {moved.held}"
        message = f"{message} {moved.reverted}".strip()
        final_bill = pdfs.issued_document(self.desk, moved.bill_id, copy=False) if moved.bill_id else None
        if new_tenant:
            shell.go(to.MoveInEntry(self.account_id), message, instead=True)
            if final_bill:
                shell.go(to.DocumentView(final_bill, way_on="Continue to Move In"), message)
        elif final_bill:
            shell.go(to.DocumentView(final_bill), message, instead=True)
        else:
            shell.back(message)


class MoveInScreen(AccountForm):
    """The clerk may have found any account that the address has had. While one is still open, it leads to Move Out."""

    needs_intervals = False
    split = 3

    def __init__(self, shell: Shell, account_id: int) -> None:
        self._found, self._opening = account_id, OpeningDesk(shell.desk)
        self._has_no_read = False
        self._leaving: ServiceOrder | None = None
        super().__init__(shell, latest_account_at(shell.desk, account_id).id, "Move In")
        self._book_now = self.offer("Book Without a Read", self._wait_for_read)
        self.form.edited.connect(self._name_buttons)
        self._undo = self.offer("Undo Move-Out", lambda: shell.push(UndoMoveOutScreen(shell, self._left), instead=True))
        self._fill()

    def _fill(self) -> None:
        file, moved_out = self.file, self.file.account.end
        self._leaving = booked_order(self.desk, file, OrderKind.TURN_OFF)
        self._left = last_to_leave(self.desk, file.premise.id)
        self._undo.setVisible(not is_occupied(file))
        left = f" {file.customer.name} moved out on {words.day(moved_out)}." if moved_out else ""
        if not (moved_out or is_occupied(file)):
            left = f" This closes the account of the owner, {file.customer.name}, with a final bill."
        form = move_in_form.move_in_form(self.office, self._vacated)
        if is_owners_stay(file.account) and self._found == self._left and not file.headers:  # Just after Move Out.
            form["start"] = typed.date_text(file.account.start)
            left = f" The owner, {file.customer.name}, is billed for any days since the move-out."
        if self._leaving:
            left = f" {file.customer.name} moves out on {words.day(self._leaving.day)}."
        if booked := booked_order(self.desk, file, OrderKind.TURN_ON):
            left += f" {booked.title} is already booked here for {words.day(booked.day)}."
        self.name("Move In", f"For a new tenant at {file.premise.address}.{left}")
        self.load(form)
        self._name_buttons()
        self.place = "name"

    @property
    def _vacated(self) -> AccountFile:
        return as_vacant(self.file, self._leaving)

    def _books(self, form: Form) -> bool:
        return bool(self._leaving) or self._has_no_read or is_ahead(self.office, form, "start")

    def _wait_for_read(self) -> None:
        self._has_no_read = True
        self.form.put("start", typed.date_text(self.office.today))
        self.form.redraw()
        self._name_buttons()

    def _name_buttons(self) -> None:
        books, occupied = self._books(self.form.values()), is_occupied(self._vacated)
        title = "Book Move-In" if books else "Open New Tenant's Account"
        self.save_button.rename("Continue to Move Out" if occupied else title)
        self._book_now.setVisible(not (books or occupied))

    def begin(self) -> None:
        if not is_occupied(self._vacated):
            super().begin()
        else:
            self.save_button.setFocus()

    def refresh(self) -> None:
        was, self._opening = self.file.account, OpeningDesk(self.desk)
        self.account_id = latest_account_at(self.desk, self._found).id
        super().refresh()
        if (self.file.account, booked_order(self.desk, self.file, OrderKind.TURN_OFF)) != (was, self._leaving):
            self._fill()

    def sections(self, form: Form) -> list[Section]:
        if self._books(form):
            return booked_move_in_sections(self.desk, self.office, self._vacated, form, self._opening)
        return move_in_form.move_in_sections(self.desk, self.office, self.file, form, self._opening)

    def save(self, form: Form) -> None:
        if is_occupied(self._vacated):
            self.shell.go(to.MoveOutEntry(self.account_id, new_tenant=True), instead=True)
            return
        if self._books(form):
            move = move_in_form.read_move_in(form, self.desk, self.office, self._vacated, self.request, self._opening)
            self.write(partial(book_move, self.desk, read_booking(form, move)), self._booked)
            return
        command = move_in_form.read_move_in(form, self.desk, self.office, self.file, self.request, self._opening)
        self.write(partial(move_in, self.desk, command), self._opened)

    def _booked(self, booked: MoveBooked) -> None:
        self.saved()
        order, message = booked.order, _booked(booked.order)
        if booked.account_number:
            message += f" The payment is on the new account, {booked.account_number}."
        self.shell.go(to.AccountOrders(order.account_id, order.id), message, instead=True)
        if booked.receipt_entry_id:
            self.shell.go(to.ReceiptView(booked.receipt_entry_id), message)

    def _opened(self, opened: AccountOpened) -> None:
        self.saved()
        show_opened(self.shell, opened, to.AccountOverview(opened.account_id))


class UndoMoveOutScreen(AccountForm):
    needs_intervals = False
    save_title = "Reopen Account"

    def __init__(self, shell: Shell, account_id: int) -> None:
        super().__init__(shell, account_id, "Undo Move-Out")
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        return move_out_form.undo_sections()

    def save(self, form: Form) -> None:
        desk, command = self.desk, move_out_form.read_undo(form, self.account_id, self.request)
        self.write(lambda: undo_move_out(desk, command), lambda _: self.done("The account is open again."))
