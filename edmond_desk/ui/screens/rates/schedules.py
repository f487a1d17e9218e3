"""The schedules on hand, each in plain words, and the templates for a new one."""

from edmond_desk.desk.core.forms import REASON, Form, Reader, Section
from edmond_desk.desk.output.saved_files import save_file
from edmond_desk.desk.rates.schedules import WithdrawSchedule, withdraw_schedule
from edmond_desk.desk.rates.sheet_export import describe_exported, export_rate_sheet
from edmond_desk.desk.workshop import versions
from edmond_desk.desk.workshop.schedule_view import schedule_view
from edmond_desk.desk.workshop.versions import TEMPLATES, ScheduleVersion
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.rates.workshop import WorkshopScreen
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.parts import TextRole, card, column, label, row
from edmond_desk.ui.widgets.save_dialog import ask_where
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values.refusal import Refusal


class SchedulesScreen(Screen):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, actions.SCHEDULES.title, "Select a version to see its prices and terms.")
        self.table = Table("Schedules", Column("Schedule"), Column("Effective", 112), Column("Status", 104))
        self.view, self._heading, self._about = (
            BillView("The schedule"),
            label(role=TextRole.FIGURE),
            label(role=TextRole.MUTED),
        )
        sheet = card(column(self._heading, self._about, spacing=0), self.view, spacing=12, margin=14, grow=1)
        self.body.addLayout(row(card(self.table, margin=6), sheet, stretch=(1, 1)))
        self.offer("Change Prices", self._change, primary=True)
        self.offer("New Schedule", lambda: shell.push(TemplatesScreen(shell)))
        self.offer(actions.PRINT, self._print, "Print Schedule")
        self.offer("Export Rate Sheet", self._export_sheet)
        self.offer("Import Rates", lambda: shell.go(to.FileImport()))
        self.offer_more("Export Tariff File", self._export)
        self.offer_more("Withdraw Version", self._withdraw)
        self._versions: list[ScheduleVersion] = []
        self.table.moved.connect(self._show_version)
        self.table.chosen.connect(lambda: shell.guard(self._change))
        self.refresh()

    @property
    def _selected(self) -> ScheduleVersion:
        if self.table.current < 0:
            raise Refusal("Select a schedule in the list first.")
        return self._versions[self.table.current]

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        known = {version.text for version in self._versions}
        self._versions = versions.schedule_versions(self.desk)
        new = (place for place, version in enumerate(self._versions) if version.text not in known)
        rows = [
            (version.tariff.title, cells.day(version.tariff.effective) or version.dated, version.status.value)
            for version in self._versions
        ]
        self.table.show_rows(rows, next(new, self.table.current))

    def _show_version(self, place: int) -> None:
        if place < 0:
            return
        version = self._versions[place]
        use = "Bills have been issued on this version." if version.billed_on else "No bill has used this version."
        self._heading.setText(version.tariff.title)
        self._about.setText(f"{version.tariff.issuer_name} · {use}")
        self.view.show_panels(schedule_view(version.tariff))

    def _change(self) -> None:
        self.shell.push(WorkshopScreen(self.shell, self._selected.table, self._selected.file_name))

    def _print(self) -> None:
        self.shell.go(to.DocumentView(versions.schedule_document(self.desk, self._selected)))

    def _export(self) -> None:
        if path := ask_where(self, self._selected.file_name, "toml"):
            save_file(self._selected.text.encode(), path)
            self.notices.say(f"The tariff file is saved as {path}.")

    def _export_sheet(self) -> None:
        if path := ask_where(self, "Rate sheet.xlsx", "xlsx", "csv"):
            desk = self.desk
            self.run(
                "Saving the rate sheet",
                lambda _: export_rate_sheet(desk, path),
                lambda exported: self.notices.say(describe_exported(exported, path)),
            )

    def _withdraw(self) -> None:
        if self._selected.billed_on:
            raise Refusal(
                "Bills have been issued on this version, so it cannot be withdrawn. Use Change Prices instead."
            )
        self.shell.push(WithdrawScreen(self.shell, self._selected))


class WithdrawScreen(FormScreen):
    save_title = "Withdraw Version"

    def __init__(self, shell: Shell, version: ScheduleVersion) -> None:
        super().__init__(shell, "Withdraw Version", f"{version.tariff.title} · {version.dated} · {version.status}")
        self._tariff = version.tariff
        self.load({}, version.file_name)

    def sections(self, form: Form) -> list[Section]:
        return [Section("", (REASON,))]

    def save(self, form: Form) -> None:
        desk, tariff, reader = self.desk, self._tariff, Reader(form)
        command = WithdrawSchedule(tariff.id, tariff.effective, reader.reason())
        reader.refuse_if_any()
        self.write(
            lambda: withdraw_schedule(desk, command),
            lambda _: self.done(f"That version of {tariff.code} is withdrawn."),
        )


class TemplatesScreen(Screen):
    def __init__(self, shell: Shell) -> None:
        about = "Choose the closest template. You can add seasons, hours, blocks and charges to any of them."
        super().__init__(shell, "New Schedule", about)
        self.table = Table("Templates", Column("Template", 160), Column("Starts with"), fixed_order=True)
        self.body.addWidget(card(self.table, margin=6))
        self.offer("Use This Template", self.table.choose, primary=True)
        self.table.show_rows(list(TEMPLATES.values()))
        self.table.chosen.connect(lambda place: shell.guard(lambda: self._start(place)))

    def begin(self) -> None:
        self.table.setFocus()

    def _start(self, place: int) -> None:
        template = list(TEMPLATES)[place]
        self.shell.push(WorkshopScreen(self.shell, versions.template_table(template), template.value), instead=True)
