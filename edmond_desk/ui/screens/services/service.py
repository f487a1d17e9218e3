"""Change Service, and Time Out of Service."""

from edmond_desk.advice.study import Plan
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Field, FieldKind, Form, Section
from edmond_desk.desk.output import papers
from edmond_desk.desk.services import break_form, switch_form
from edmond_desk.desk.services.breaks import set_service_break
from edmond_desk.desk.services.switches import ServiceChanged, change_service
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.account_form import AccountEditor
from edmond_desk.ui.base.shell import Shell
from edmond_desk.values import words
from edmond_desk.values.accounts import ServiceBreak


def draft_subject(file: AccountFile, key: str) -> tuple[str, ...]:
    """What tells one service's draft from another's. The first has none, so that drafts kept earlier still open."""
    return () if key == file.first.key else (key,)


class ServiceScreen(AccountEditor):
    save_title = "Save Change"
    split = 1

    def __init__(self, shell: Shell, account_id: int, switch_to: Plan | None = None, service: str = "") -> None:
        (file := shell.overview(account_id).file).refuse_if_moved_out()
        self._key = service or next((running for running in file.services if not running.end), file.first).key
        file.service(self._key).refuse_if_ended()
        super().__init__(shell, account_id, "Change Service")
        self._switch_to = switch_to
        self.fill()
        self.form.edited.connect(self._edited)

    def fill(self) -> None:
        self.load(
            switch_form.switch_form(self.office, self.file.service(self._key), self._switch_to)
            | {"service": self._key},
            self._switch_to,
            self.file.next_start,
            *draft_subject(self.file, self._key),
        )
        self.place = "start" if self._switch_to else ""

    def sections(self, form: Form) -> list[Section]:
        first, *others = switch_form.switch_sections(self.office, self.file.service(self._key), form)
        choices = tuple((service.key, service.service.label) for service in self.file.services if not service.end)
        if len(choices) == 1 or self._switch_to:
            return [first, *others]
        return [Section(first.title, (Field("service", "Service", FieldKind.CHOICE, choices), *first.fields)), *others]

    def unsaved(self) -> Form:
        return {key: value for key, value in super().unsaved().items() if key != "service"}

    def _edited(self, key: str) -> None:
        if key == "service":
            self._key = self.form.values()["service"]
            self.fill()

    def save(self, form: Form) -> None:
        desk, command = self.desk, switch_form.read_switch(form, self.office, self.file.service(self._key))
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
