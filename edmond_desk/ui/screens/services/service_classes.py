"""The revenue class of an account's services."""

from functools import partial

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.rates.taxation import service_class_form
from edmond_desk.desk.rates.taxation.service_classes import ServicesClassified, classify_services
from edmond_desk.ui.base.account_form import AccountEditor
from edmond_desk.ui.base.shell import Shell
from edmond_desk.values import words


class ServiceClassesScreen(AccountEditor):
    needs_intervals = False
    save_title = "Save Classes"

    def __init__(self, shell: Shell, account_id: int) -> None:
        super().__init__(shell, account_id, "Change Revenue Class")
        self.fill()

    def fill(self) -> None:
        self.load(service_class_form.service_class_form(self.file))

    def sections(self, form: Form) -> list[Section]:
        return service_class_form.service_class_sections(self.office, self.file)

    def save(self, form: Form) -> None:
        command = service_class_form.read_service_classes(form, self.file)
        self.write(partial(classify_services, self.desk, command), self._show_saved)

    def _show_saved(self, result: ServicesClassified) -> None:
        self.done(f"{words.count(result.changed, 'service')} changed class.")
