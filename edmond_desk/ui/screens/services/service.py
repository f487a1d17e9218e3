"""Change Service, and Time Out of Service."""

from edmond_desk.advice.study import Plan
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.output import papers
from edmond_desk.desk.services import break_form, switch_form
from edmond_desk.desk.services.breaks import set_service_break
from edmond_desk.desk.services.switches import ServiceChanged, change_service
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.account_form import AccountEditor
from edmond_desk.ui.base.shell import Shell
from edmond_desk.values import words
from edmond_desk.values.accounts import ServiceBreak


class ServiceScreen(AccountEditor):
    save_title = "Save Change"
    split = 1

    def __init__(self, shell: Shell, account_id: int, switch_to: Plan | None = None) -> None:
        shell.overview(account_id).file.refuse_if_moved_out()
        super().__init__(shell, account_id, "Change Service")
        self._switch_to = switch_to
        self.fill()

    def fill(self) -> None:
        self.load(
            switch_form.switch_form(self.office, self.file.first, self._switch_to),
            self._switch_to,
            self.file.next_start,
        )
        self.place = "start" if self._switch_to else ""

    def sections(self, form: Form) -> list[Section]:
        return switch_form.switch_sections(self.office, self.file.first, form)

    def save(self, form: Form) -> None:
        desk, command = self.desk, switch_form.read_switch(form, self.office, self.file.first)
        self.write(lambda: change_service(desk, command), self._changed)

    def _changed(self, changed: ServiceChanged) -> None:
        if changed.letter_id is None:
            self.done("The change is recorded.")
            return
        self.saved()
        waits = " It takes effect once the meter has the registers that it needs." if changed.awaits_meter else ""
        waits += "".join(f" {order.title} is open for the meter." for order in changed.orders)
        letter = papers.kept_document(self.desk, changed.letter_id, copy=False)
        self.shell.go(to.DocumentView(letter), f"The switch is recorded.{waits}", instead=True)


class BreakScreen(AccountEditor):
    needs_intervals = False

    def __init__(self, shell: Shell, account_id: int) -> None:
        shell.overview(account_id).file.refuse_if_moved_out()
        super().__init__(shell, account_id, "Time Out of Service")
        self.fill()

    def fill(self) -> None:
        self.load(break_form.break_form(self.file), self.file.billed_to)

    def sections(self, form: Form) -> list[Section]:
        return break_form.break_sections(self.file)

    def save(self, form: Form) -> None:
        desk, command = self.desk, break_form.read_break(form, self.file)
        self.write(lambda: set_service_break(desk, command), self._set)

    def _set(self, pause: ServiceBreak) -> None:
        if pause.end > pause.start:
            self.done(f"The account is out of service from {words.dates(pause.start, pause.end)}.")
        else:
            self.done("There is no break in service.")
