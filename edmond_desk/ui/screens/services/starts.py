"""Add Service, Stop Service, Start Again or Undo Stop, and Remove Service."""

from functools import partial

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.services import restarts, start_form, starts
from edmond_desk.desk.services.service_form import offered_kinds
from edmond_desk.ui.base.account_form import AccountForm
from edmond_desk.ui.base.shell import Shell
from edmond_desk.values import words
from edmond_desk.values.services import label_of


class _StartOrStopScreen(AccountForm):
    needs_intervals = False

    def __init__(self, shell: Shell, account_id: int, title: str, key: str = "") -> None:
        self.save_title, self._key = title, key
        super().__init__(shell, account_id, title)

    @property
    def service(self) -> ServiceFile:
        return self.file.service(self._key)

    def report(self, outcome: str, saved: starts.ServiceSaved) -> None:
        self.done(f"{label_of(saved.service)} service {outcome}.")


class AddServiceScreen(_StartOrStopScreen):
    def __init__(self, shell: Shell, account_id: int) -> None:
        super().__init__(shell, account_id, "Add Service")
        self._left = starts.meters_left(self.desk, self.file, offered_kinds(self.office))
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        return start_form.start_sections(self.office, self.file, form, self._left)

    def save(self, form: Form) -> None:
        command = start_form.read_start(form, self.office, self.file, self.request)
        outcome = f"is added from {words.day(command.start)}"
        self.write(partial(starts.start_service, self.desk, command), partial(self.report, outcome))


class StopServiceScreen(_StartOrStopScreen):
    def __init__(self, shell: Shell, account_id: int, key: str) -> None:
        file = shell.overview(account_id).file
        starts.refuse_unless_it_can_stop(file, file.service(key))
        super().__init__(shell, account_id, "Stop Service", key)
        self.load({}, key)

    def sections(self, form: Form) -> list[Section]:
        return start_form.stop_sections(self.office, self.file, self.service, form)

    def save(self, form: Form) -> None:
        command = start_form.read_stop(form, self.service, self.request)
        outcome = f"is stopped as of {words.day(command.end)}"
        self.write(partial(starts.stop_service, self.desk, command), partial(self.report, outcome))


class ResumeServiceScreen(_StartOrStopScreen):
    def __init__(self, shell: Shell, account_id: int, key: str) -> None:
        super().__init__(shell, account_id, start_form.resume_title(shell.overview(account_id).file.service(key)), key)
        self.load({}, key)

    def sections(self, form: Form) -> list[Section]:
        return start_form.resume_sections(self.office, self.file, self.service)

    def save(self, form: Form) -> None:
        command = start_form.read_resume(form, self.service, self.request)
        outcome = f"runs again from {words.day(command.start)}" if command.start else "is no longer stopped"
        self.write(partial(restarts.resume_service, self.desk, command), partial(self.report, outcome))


class RemoveServiceScreen(_StartOrStopScreen):
    def __init__(self, shell: Shell, account_id: int, key: str) -> None:
        super().__init__(shell, account_id, "Remove Service", key)
        self.load({}, key)

    def sections(self, form: Form) -> list[Section]:
        return start_form.removal_sections(self.service)

    def save(self, form: Form) -> None:
        command = start_form.read_removal(form, self.service, self.request)
        self.write(partial(restarts.remove_service, self.desk, command), partial(self.report, "is removed"))
