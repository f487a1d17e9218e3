"""The reports, closing a month, and the codes of the journal."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from edmond_desk.desk.core.forms import Field, Form, Section
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.imports.shadow import shadow_run
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.saved_files import save_report
from edmond_desk.desk.reports import catalog
from edmond_desk.ledger.reports import Report
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.screens.output.document import DocumentScreen
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import card, label, show_text
from edmond_desk.ui.widgets.save_dialog import ask_where
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import typed
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


class ReportsScreen(Screen):
    menu_key = "Ctrl+4"

    def __init__(self, shell: Window) -> None:
        super().__init__(shell, "Reports")
        self.report: Report | None = None
        self.form, self.table, self._remark = (
            FormView(self._sections, split=1),
            Table("The report"),
            label(role="muted"),
        )
        self._totals = label(role="heading")
        self.form.setFixedHeight(44)
        self.body.addWidget(card(self.form, margin=6))
        self.body.addWidget(card(self.table, self._totals, self._remark, margin=8, grow=0), 1)
        self.action("Print or save as PDF", "Ctrl+P", self._print, primary=True)
        self.action("Export", "Ctrl+S", self._export)
        self.action("Close the month", "Ctrl+G", lambda: shell.go(CloseMonthScreen(shell)))
        self.action("Journal codes", "Ctrl+T", lambda: shell.go(CodesScreen(shell)))
        self.form.load({"month": RevenueMonth.of(self.desk.today()).label, "day": typed.date_text(self.desk.today())})
        self.form.edited.connect(self.refresh)
        self.table.moved.connect(self._show_words)
        self.form.finished.connect(self.table.setFocus)
        self.refresh()

    def _sections(self, form: Form) -> list[Section]:
        name = form.get("name") or catalog.MONTHLY[0]
        when = [Field("month", "Month", "short")] * (name in catalog.MONTHLY) + [Field("day", "Day", "short")] * (
            name == catalog.DAILY
        )
        return [
            Section("", (Field("name", "Report", "choice", tuple(catalog.TITLES.items())),)),
            Section("", tuple(when)),
        ]

    def begin(self) -> None:
        self.form.focus()

    def refresh(self) -> None:
        desk, form, self.report = self.desk, self.form.values(), None
        self.shell.work.stop(everything=False)
        self.table.show_rows([])
        show_text(self._totals, "")
        try:
            if form["name"] == catalog.SHADOW:
                self.work_soon(
                    "Pricing the old bills", lambda progress: _shown(shadow_run(desk, progress).report), self._show
                )
            elif form["name"] == catalog.DAILY:
                day = typed.parse_date(form["day"])
                self.work_soon("Making the report", lambda _: _shown(catalog.day_report(desk, day)), self._show)
            else:
                make = partial(catalog.month_report, desk, form["name"], typed.parse_month(form["month"]))
                self.work_soon("Making the report", lambda progress: _shown(make(progress)), self._show)
        except Refusal as refusal:  # She may be half way through typing it.
            show_text(self._remark, refusal.message)

    def _show(self, made: tuple[Report, list[list[str]]]) -> None:
        self.report, rows = report, _ = made
        self.name("Reports", f"{report.title} · {report.about}")
        self.table.show_fitted([Column(each.title, figures=each.kind != "text") for each in report.headings], rows)
        totals = (
            zip(report.headings[1:], report.shown(report.totals)[1:], strict=True) if report.totals and rows else ()
        )
        show_text(
            self._totals,
            "     ".join(f"{each.title}\u00a0{figure}".replace(" ", "\u00a0") for each, figure in totals if figure),
        )
        self._show_words(0)

    def _show_words(self, place: int) -> None:
        """A last column of sentences is too narrow for them, so the chosen row's stands below."""
        report = self._ready()
        own = report.rows[place][-1] if report.rows and report.headings[-1].kind == "text" else ""
        show_text(
            self._remark, "\n".join(filter(None, (own, report.remark))) if report.rows else "There is nothing to list."
        )

    def _ready(self) -> Report:
        if self.report is None:
            raise Refusal("There is no report yet. Check its month or day, and wait for it to appear.")
        return self.report

    def _print(self) -> None:
        shell = self.shell
        shell.work.run(
            "Making the PDF",
            partial(papers.report_document, self.desk, self._ready()),
            lambda pages: shell.go(DocumentScreen(shell, pages)),
        )

    def _export(self) -> None:
        if path := ask_where(self, papers.file_stem(report := self._ready()), "xlsx", "csv"):
            self.shell.work.run(
                "Exporting", lambda _: save_report(report, path), lambda _: self.notices.say(f"Saved as {path}.")
            )


def _shown(report: Report) -> tuple[Report, list[list[str]]]:
    return report, [report.shown(each) for each in report.rows]


class CloseMonthScreen(FormScreen):
    save_as = ("Close it", "Ctrl+S")

    def __init__(self, shell: Window) -> None:
        self._office = current_office(shell.desk)
        super().__init__(shell, "Close the month")
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        return catalog.closing_sections(self._office)

    def save(self, form: Form) -> None:
        if not self.shell.work.holds_screen:
            work = partial(catalog.close_month, self.desk, form)
            self.shell.work.run(
                "Keeping the reports",
                work,
                lambda month: self.done(f"Months through {month.label} are closed."),
                stores=True,
            )


class CodesScreen(FormScreen):
    split = 1

    def __init__(self, shell: Window) -> None:
        super().__init__(shell, "Journal codes", "They go in the journal beside each ledger account's name.")
        self.load(catalog.code_form(self.desk))

    def sections(self, form: Form) -> list[Section]:
        return catalog.code_sections()

    def save(self, form: Form) -> None:
        catalog.save_codes(self.desk, form)
        self.done("The codes are saved.")
