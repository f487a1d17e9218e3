"""The utility's own settings, its fees and holiday dates, and the check of its records."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from edmond_desk.desk.admin import settings
from edmond_desk.desk.admin.export import export_all
from edmond_desk.desk.bills import verification
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.money import fee_form, fees
from edmond_desk.desk.output import pdfs
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.list_form import ListForm
from edmond_desk.ui.screens.admin.change_log import ChangesScreen
from edmond_desk.ui.screens.output.document import DocumentScreen
from edmond_desk.ui.widgets.parts import card, label
from edmond_desk.ui.widgets.save_dialog import ask_where
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import money
from edmond_desk.values.utility import Fee

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window

_MOST_SHOWN = 5


class SettingsScreen(FormScreen):
    menu_key = "F9"
    split = 2

    def __init__(self, shell: Window) -> None:
        office = current_office(shell.desk)
        self._sections = settings.settings_sections(office)
        super().__init__(shell, "Settings", f"Kept in {shell.desk.location}")
        self.action("Alignment page", "Ctrl+P", self._alignment)
        self.action("Holiday dates", "Ctrl+G", lambda: shell.go(HolidaysScreen(shell)))
        self.action("Fees", "Ctrl+T", lambda: shell.go(FeesScreen(shell)))
        self.action("Check every bill", "Ctrl+R", self._verify)
        self.action("Export everything", "Ctrl+W", self._export)
        self.action("Log", "Ctrl+L", lambda: shell.go(ChangesScreen(shell)))
        self.load(settings.settings_form(office))

    def sections(self, form: Form) -> list[Section]:
        return self._sections

    def save(self, form: Form) -> None:
        settings.save_settings(self.desk, form)
        self.shell.show_utility()
        self.done("The settings are saved.")

    def _alignment(self) -> None:
        self.shell.go(DocumentScreen(self.shell, pdfs.alignment_document(self.desk, self.form.values())))

    def _export(self) -> None:
        shell = self.shell
        if path := ask_where(self, f"records-{self.desk.today()}", "zip"):
            work = partial(export_all, self.desk, path)
            shell.work.run(
                "Exporting", work, lambda _: shell.current.notices.say(f"Saved as {path}."), outlives_screen=True
            )

    def _verify(self) -> None:
        desk = self.desk
        self.shell.work.run("Checking every bill", lambda progress: verification.verify(desk, progress), self._verified)

    def _verified(self, found: verification.Verification) -> None:
        self.notices.show_all([("note", found.summary), *(("error", text) for text in found.differences[:_MOST_SHOWN])])


class HolidaysScreen(FormScreen):
    def __init__(self, shell: Window) -> None:
        self.table = Table("Dates set", Column("Holiday"), Column("Observed on"))
        usual = "Usually a holiday on a Saturday is observed on the Friday, and one on a Sunday on the Monday."
        super().__init__(shell, "Holiday dates", usual, card(label("Dates set by the utility", "heading"), self.table))
        self.table.show_rows([(each.name, words.day(each.day)) for each in current_office(self.desk).rules.holidays])
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        return settings.holiday_sections()

    def save(self, form: Form) -> None:
        settings.set_holiday(self.desk, form)
        self.done("The holiday's date is saved.")


class FeesScreen(ListForm[Fee]):
    def __init__(self, shell: Window) -> None:
        columns = (Column("Fee"), Column("Amount", 90, True), Column("Proposed for", 190))
        super().__init__(shell, "Fees", "A change leaves the fees already posted as they are.", *columns)
        self.refresh()

    def records(self) -> list[Fee]:
        return fees.list_fees(self.desk)

    def cells(self, record: Fee) -> Sequence[str]:
        return record.label, money(record.amount), "No longer charged" if record.retired else fees.USES[record.use]

    def form_of(self, record: Fee | None) -> Form:
        return fee_form.fee_form(record)

    def sections(self, form: Form) -> list[Section]:
        return fee_form.fee_sections(self.chosen)

    def store(self, form: Form) -> None:
        fees.save_fee(self.desk, fee_form.read_fee(form, self.chosen))
