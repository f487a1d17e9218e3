"""Revenue classes: which one each schedule is in, and the utility's own."""

from collections.abc import Callable, Sequence
from functools import partial

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.rates.taxation import class_form
from edmond_desk.desk.rates.taxation.classes import SchedulesClassified, classify_schedules, save_class
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.list_form import ListForm
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.table import Column
from edmond_desk.values import words
from edmond_desk.values.office.classes import SUPPLIED_CLASSES, RevenueClass


class ClassesScreen(FormScreen):
    save_title = "Save Classes"

    def __init__(self, shell: Shell) -> None:
        about = "Taxes and sales reports go by class. A service is in its schedule's class, unless it has its own."
        super().__init__(shell, actions.CLASSES.title, about)
        self.offer("Add or Rename a Class", lambda: shell.push(OwnClassesScreen(shell)))
        self.refresh()

    def refresh(self) -> None:
        self._office = current_office(self.desk)
        self.load(self._office.schedule_classes)

    def sections(self, form: Form) -> list[Section]:
        return class_form.schedule_sections(self._office)

    def save(self, form: Form) -> None:
        command = class_form.read_schedule_classes(form, self._office)
        self.write(partial(classify_schedules, self.desk, command), self._show_saved)

    def _show_saved(self, result: SchedulesClassified) -> None:
        self.done(f"{words.count(result.changed, 'schedule')} changed class. Bills already issued do not change.")


class OwnClassesScreen(ListForm[RevenueClass]):
    noun = "Class"
    save_title = "Save Class"

    def __init__(self, shell: Shell) -> None:
        about = "Residential, Commercial, Industrial and Public are supplied. Add any others that you need."
        super().__init__(shell, "Your Own Classes", about, Column("Class"), Column("Sector", 140))
        self.table.empty = "You have no classes of your own."
        self.refresh()

    def records(self) -> list[RevenueClass]:
        return [known for known in current_office(self.desk).classes.values() if known not in SUPPLIED_CLASSES]

    def cells(self, record: RevenueClass) -> Sequence[str]:
        return record.name, record.sector.capitalize()

    def form_of(self, record: RevenueClass | None) -> Form:
        return class_form.class_form(record)

    def sections(self, form: Form) -> list[Section]:
        return class_form.class_sections(self.chosen)

    def saving(self, form: Form) -> Callable[[], object]:
        return partial(save_class, self.desk, class_form.read_class(form, self.chosen))
