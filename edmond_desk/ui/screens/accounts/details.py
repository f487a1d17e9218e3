"""Opening an account, and editing its customer, service, meters and time out of service."""

from __future__ import annotations

from typing import TYPE_CHECKING
from uuid import uuid4

from PySide6.QtWidgets import QWidget

from edmond_desk.advice.study import Plan
from edmond_desk.desk.accounts import details
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, Field, Form, Section
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.output import papers
from edmond_desk.desk.services import assignments, breaks, exchanges, meters, switches
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.screens.output.document import DocumentScreen

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


class NewAccountScreen(FormScreen):
    menu_key = "Ctrl+N"
    save_as = ("Open the account", "Ctrl+S")
    split = 3

    def __init__(self, shell: Window, like: AccountFile | None = None) -> None:
        self._office = current_office(shell.desk)
        super().__init__(shell, "New account")
        self.load(details.new_account_form(self._office, like), like and like.customer.id)

    def refresh(self) -> None:
        self._office = current_office(self.desk)
        self.form.redraw()

    def sections(self, form: Form) -> list[Section]:
        return details.new_account_sections(self._office, form)

    def save(self, form: Form) -> None:
        account_id = details.open_account(self.desk, form)
        self.saved()
        self.shell.open_account(account_id, "The account is open.")


class AccountForm(FormScreen):
    """A form about one account."""

    needs_intervals = True

    def __init__(self, shell: Window, account_id: int, title: str, beside: QWidget | None = None) -> None:
        self.office, self.file = open_file(shell.desk, account_id, self.needs_intervals)
        self.request = uuid4().hex
        super().__init__(shell, title, self.file.heading, beside)
        self.account_id = account_id

    def refresh(self) -> None:
        self.office, self.file = open_file(self.desk, self.file.account.id, self.needs_intervals)
        self.form.redraw()


class AccountEditor(AccountForm):
    """One that overwrites what it shows, and so must not miss another clerk's change."""

    def last_edit(self) -> str:
        return str(self.file.last_edit)

    def refresh(self) -> None:
        super().refresh()
        self.catch_up()


class EditAccountScreen(AccountEditor):
    split = 2

    def __init__(self, shell: Window, account_id: int) -> None:
        super().__init__(shell, account_id, "Edit the account")
        self.action("Another account for this customer", "Ctrl+G", lambda: shell.go(NewAccountScreen(shell, self.file)))
        self.fill()

    def fill(self) -> None:
        self.load(details.edit_form(self.file))

    def sections(self, form: Form) -> list[Section]:
        return details.edit_sections(self.office, form)

    def save(self, form: Form) -> None:
        details.edit_account(self.desk, self.file.account.id, form)
        self.done("The changes are saved. Bills already issued stay as they were.")


class ServiceScreen(AccountEditor):
    split = 1

    def __init__(self, shell: Window, account_id: int, switch_to: Plan | None = None) -> None:
        super().__init__(shell, account_id, "Switch schedule" if switch_to else "Service")
        if not switch_to:
            self.action("Time out of service", "Ctrl+G", lambda: shell.go(BreakScreen(shell, account_id), instead=True))
        self._switch_to = switch_to
        self.fill()

    def fill(self) -> None:
        switch_to = self._switch_to
        initial = (
            switches.switch_form(self.office, self.file, switch_to)
            if switch_to
            else assignments.service_form(self.office, self.file)
        )
        if not switch_to:
            del initial["start"]  # The date then follows whether she makes a correction or a switch.
        self.load(initial, str(switch_to), self.file.next_start)
        self.place = "start" if switch_to else ""

    def sections(self, form: Form) -> list[Section]:
        return switches.change_sections(self.office, form, self.file)

    def save(self, form: Form) -> None:
        confirmation = switches.change_service(self.desk, self.file.account.id, form)
        self.saved()
        self.shell.open_account(self.file.account.id, "The change is recorded.")
        if confirmation:
            document = papers.kept_document(self.desk, confirmation, copy=False)
            self.shell.go(DocumentScreen(self.shell, document, self.file.account.id), "The switch is recorded.")


class BreakScreen(AccountEditor):
    def __init__(self, shell: Window, account_id: int) -> None:
        super().__init__(shell, account_id, "Time out of service")
        self.fill()

    def fill(self) -> None:
        self.load(breaks.break_form(self.file), self.file.billed_to)

    def sections(self, form: Form) -> list[Section]:
        return breaks.break_sections(self.file)

    def save(self, form: Form) -> None:
        breaks.save_break(self.desk, self.file.account.id, form)
        self.done("The dates are saved.")


class MetersScreen(AccountEditor):
    def __init__(self, shell: Window, account_id: int) -> None:
        super().__init__(shell, account_id, "Meters")
        if exchanges.undoable_exchange(self.file):
            self.action(
                "Undo the exchange", "Ctrl+G", lambda: shell.go(UndoExchangeScreen(shell, account_id), instead=True)
            )
        self._choose("")
        self.form.edited.connect(self._edited)

    def fill(self) -> None:
        self._choose(self._meter)

    def _choose(self, which: str) -> None:
        initial = meters.meter_form(self.office, self.file, which)
        self._meter = initial["meter"]
        self.load(initial, self._meter, self.file.next_start)

    def _edited(self, key: str) -> None:
        if key == "meter":
            self._choose(self.form.values()["meter"])

    def unsaved(self) -> Form:
        return {key: value for key, value in super().unsaved().items() if key != "meter"}

    def sections(self, form: Form) -> list[Section]:
        return meters.meter_sections(self.office, {**form, "meter": self._meter}, self.file)

    def save(self, form: Form) -> None:
        meters.save_meter(self.desk, self.file.account.id, form)
        self.done("The meter is saved.")


class UndoExchangeScreen(AccountForm):
    save_as = ("Put the old meter back", "Ctrl+S")

    def __init__(self, shell: Window, account_id: int) -> None:
        super().__init__(shell, account_id, "Undo the exchange")
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        says = "The new meter and its reads are taken out, with the old one's closing reads. They stay in the log."
        return [Section("Undo", (Field("says", says, "note"), REASON))]

    def save(self, form: Form) -> None:
        exchanges.undo_exchange(self.desk, self.file.account.id, form)
        self.done("The old meter is back in service.")
