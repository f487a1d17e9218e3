"""The schedules on hand, each as a rate sheet, and the templates for a new one."""

from __future__ import annotations

from typing import TYPE_CHECKING

from edmond_desk.desk.core.forms import REASON, Form, Section
from edmond_desk.desk.output.saved_files import save_file
from edmond_desk.desk.workshop import versions
from edmond_desk.desk.workshop.schedule_view import rate_sheet
from edmond_desk.desk.workshop.versions import TEMPLATES, Version
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.screens.output.document import DocumentScreen
from edmond_desk.ui.screens.rates.workshop import WorkshopScreen
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.parts import card, label, row
from edmond_desk.ui.widgets.save_dialog import ask_where
from edmond_desk.ui.widgets.table import Column, Table

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


class SchedulesScreen(Screen):
    menu_key = "F12"

    def __init__(self, shell: Window) -> None:
        super().__init__(
            shell, "Schedules", "To bring in a tariff file or a rate database (URDB) record, drop it on the window."
        )
        self.table = Table("Schedules", Column("Schedule"), Column("From", 108), Column("Standing", 142))
        self.view, self._heading = BillView("The rate sheet"), label(role="heading")
        self.body.addLayout(row(card(self.table, margin=6), card(self._heading, self.view), spacing=8, stretch=(5, 6)))
        self.action("Copy and change", "Enter", self.table.choose, primary=True)
        self.action("New from a template", "Ctrl+T", lambda: shell.go(TemplatesScreen(shell)))
        self.action(
            "Print the rate sheet",
            "Ctrl+P",
            lambda: shell.go(DocumentScreen(shell, versions.sheet_document(self.desk, self._chosen))),
        )
        self.action("Export the tariff file", "Ctrl+S", self._export)
        self.action("Withdraw", "Ctrl+G", lambda: shell.go(WithdrawScreen(shell, self._chosen)))
        self._versions: list[Version] = []
        self.table.moved.connect(self._show_sheet)
        self.table.chosen.connect(
            lambda: shell.guard(lambda: shell.go(WorkshopScreen(shell, self._chosen.table, self._chosen.file_name)))
        )
        self.refresh()

    @property
    def _chosen(self) -> Version:
        return self._versions[self.table.current]

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        known, self._versions = {each.text for each in self._versions}, versions.versions(self.desk)
        new = (place for place, each in enumerate(self._versions) if each.text not in known)
        self.table.show_rows(
            [(each.tariff.title, each.dated, each.standing) for each in self._versions], next(new, self.table.current)
        )

    def _show_sheet(self) -> None:
        self._heading.setText(self._chosen.tariff.title)
        self.view.show_panels(rate_sheet(self._chosen.tariff))

    def _export(self) -> None:
        if path := ask_where(self, self._chosen.file_name, "toml"):
            save_file(self._chosen.text.encode(), path)
            self.notices.say(f"Saved as {path}.")


class WithdrawScreen(FormScreen):
    save_as = ("Withdraw it", "Ctrl+S")

    def __init__(self, shell: Window, version: Version) -> None:
        super().__init__(shell, "Withdraw a version", f"{version.tariff.title} · {version.dated} · {version.standing}")
        self._version = version
        self.load({}, version.file_name)

    def sections(self, form: Form) -> list[Section]:
        return [Section("", (REASON,))]

    def save(self, form: Form) -> None:
        self.done(versions.withdraw(self.desk, self._version, form))


class TemplatesScreen(Screen):
    def __init__(self, shell: Window) -> None:
        super().__init__(
            shell, "A new schedule", "Start from the nearest. Seasons, hours, blocks and charges can be added to any."
        )
        self.table = Table("Templates", Column("Template", 160), Column("What it starts with"))
        self.body.addWidget(card(self.table, margin=6))
        self.action("Start from this", "Enter", self.table.choose, primary=True)
        self.table.show_rows(list(TEMPLATES.values()))
        self.table.chosen.connect(lambda place: shell.guard(lambda: self._start(list(TEMPLATES)[place])))

    def begin(self) -> None:
        self.table.setFocus()

    def _start(self, name: str) -> None:
        self.shell.go(WorkshopScreen(self.shell, versions.template(name), name), instead=True)
