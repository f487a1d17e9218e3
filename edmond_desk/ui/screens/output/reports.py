"""The reports."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from edmond_desk.desk.core.account_lookup import find_account
from edmond_desk.desk.core.forms import Field, FieldKind, Form, Section
from edmond_desk.desk.imports.shadow import shadow_run
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.saved_files import save_report
from edmond_desk.desk.reports import catalog
from edmond_desk.desk.reports.catalog import ReportKind
from edmond_desk.ledger.reports import Report
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import TextRole, card, column, label, row, show_text
from edmond_desk.ui.widgets.save_dialog import ask_where
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import typed
from edmond_desk.values.period import DAY, RevenueMonth
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Refusal

_MOST_TOTALS = 10
_ACCOUNT = "Account"
_STEPS = {ReportKind.DRAWERS: "Day", ReportKind.EIA_861: "Year"}


class _Totals(QWidget):
    """A report's totals, which stay in view however long it is."""

    def __init__(self) -> None:
        super().__init__()
        self._labels = [
            (label(role=TextRole.HINT, wrap=False), label(role=TextRole.HEADING, wrap=False))
            for _ in range(_MOST_TOTALS)
        ]
        totals = (column(*pair, spacing=0) for pair in self._labels)
        self.setLayout(row(label("Totals", TextRole.HEADING), None, *totals, spacing=26, margin=6))
        self.hide()

    def show_report(self, report: Report | None) -> None:
        totals = []
        if report and report.rows and report.totals:
            figures = zip(report.headings[1:], report.shown(report.totals)[1:], strict=True)
            totals = [(heading.title, figure) for heading, figure in figures if figure][-_MOST_TOTALS:]
        padded = [("", "")] * (_MOST_TOTALS - len(totals)) + totals
        for labels, texts in zip(self._labels, padded, strict=True):
            for widget, text in zip(labels, texts, strict=True):
                show_text(widget, text)
        self.setVisible(bool(totals))


class ReportsScreen(Screen):
    def __init__(self, shell: Shell, month: RevenueMonth | None = None) -> None:
        super().__init__(shell, actions.REPORTS.title)
        self.report: Report | None = None
        self._kinds = catalog.offered(self.desk)
        self.form, self.table = FormView(self._sections, split=1), Table("The report")
        self._heading, self._remark, self._totals = label(role=TextRole.HEADING), label(role=TextRole.MUTED), _Totals()
        self.form.setFixedHeight(44)
        self.body.addWidget(card(self.form, margin=6))
        self.body.addWidget(card(self._heading, self.table, self._totals, self._remark, margin=10, grow=1), 1)
        self.offer(actions.PRINT, self._print, "Print or Save as PDF", primary=True)
        self.offer("Export to Excel or CSV", self._export)
        self._previous = self.offer(actions.PREVIOUS, lambda: self._turn(-1))
        self._next = self.offer(actions.NEXT, lambda: self._turn(1))
        self._open = self.offer_more("Open Selected Account", self._open_account)
        self.offer_more(actions.CLOSE_MONTH)
        self.offer_more(actions.JOURNAL_CODES)
        today = self.desk.today()
        month = month or RevenueMonth.of(today)
        self.form.load({"month": month.label, "day": typed.date_text(today), "year": str(month.year)})
        self.form.edited.connect(self.refresh)
        self.form.finished.connect(self.table.setFocus)
        self.table.moved.connect(self._show_remark)
        self.table.chosen.connect(lambda: shell.guard(self._open_account))
        self.refresh()

    def _sections(self, form: Form) -> list[Section]:
        kind, when = _kind(form), []
        if kind in catalog.MONTHLY:
            when.append(Field("month", "Month", FieldKind.MONTH))
        elif kind is ReportKind.DRAWERS:
            when.append(Field("day", "Date", FieldKind.DATE))
        elif kind is ReportKind.EIA_861:
            when.append(Field("year", "Year", FieldKind.SHORT))
        choices = tuple((kind.value, catalog.TITLES[kind]) for kind in self._kinds)
        return [Section("", (Field("name", "Report", FieldKind.CHOICE, choices),)), Section("", tuple(when))]

    def begin(self) -> None:
        self.form.focus()

    def refresh(self) -> None:
        form, self.report = self.form.values(), None
        kind = _kind(form)
        self.shell.work.stop_for(self)
        self._heading.setText(catalog.TITLES[kind])
        self.table.empty = ""
        self.table.show_rows([])
        self._totals.show_report(None)
        self._open.hide()
        for button, direction in ((self._previous, "Previous"), (self._next, "Next")):
            button.rename(f"{direction} {_STEPS.get(kind, 'Month')}")
            button.setVisible(kind is not ReportKind.SHADOW_RUN)
        try:
            make = self._maker(kind, form)
        except Refusal as refusal:  # The month or the date may be half typed.
            show_text(self._remark, refusal.message)
        else:
            show_text(self._remark, "")
            self.run("Preparing the report", lambda progress: _with_cells(make(progress)), self._show)

    def _maker(self, kind: ReportKind, form: Form) -> Callable[[Progress], Report]:
        desk = self.desk
        if kind is ReportKind.SHADOW_RUN:
            return lambda progress: shadow_run(desk, progress).report
        if kind is ReportKind.DRAWERS:
            day = typed.parse_date(form["day"])
            return lambda _: catalog.day_report(desk, day)
        if kind is ReportKind.EIA_861:
            return partial(catalog.year_report, desk, catalog.parse_year(form["year"]))
        return partial(catalog.month_report, desk, kind, typed.parse_month(form["month"]))

    def _turn(self, steps: int) -> None:
        form = self.form.values()
        if _kind(form) is ReportKind.DRAWERS:
            self.form.put("day", typed.date_text(typed.parse_date(form["day"]) + steps * DAY))
        elif _kind(form) is ReportKind.EIA_861:
            self.form.put("year", str(catalog.parse_year(form["year"]) + steps))
        else:
            self.form.put("month", typed.parse_month(form["month"]).plus(steps).label)

    def _show(self, made: tuple[Report, list[list[str]]]) -> None:
        report, rows = made
        self.report = report
        self._heading.setText(f"{report.title} · {report.about}")
        self.table.empty = "There is nothing to report."
        self.table.show_fitted([Column(heading.title, figures=heading.is_figure) for heading in report.headings], rows)
        self._totals.show_report(report)
        self._open.setVisible(bool(rows) and report.headings[0].title == _ACCOUNT)
        self._show_remark(self.table.current)

    def _show_remark(self, place: int) -> None:
        """A last column of sentences is too narrow for them, so the selected row's stands below."""
        if report := self.report:
            sentence = report.rows[place][-1] if place >= 0 and not report.headings[-1].is_figure else ""
            show_text(self._remark, "\n".join(filter(None, (sentence, report.remark))))

    def _ready(self) -> Report:
        if self.report is None:
            raise Refusal("The report is not ready yet. Check its month or date, and wait for it to appear.")
        return self.report

    def _open_account(self) -> None:
        report = self._ready()
        if self.table.current >= 0 and report.headings[0].title == _ACCOUNT:
            self.shell.go(to.AccountOverview(find_account(self.desk, report.rows[self.table.current][0]).account_id))

    def _print(self) -> None:
        make = partial(papers.report_document, self.desk, self._ready())
        self.run("Preparing the PDF", make, lambda document: self.shell.go(to.DocumentView(document)))

    def _export(self) -> None:
        report = self._ready()
        if path := ask_where(self, papers.file_stem(report), "xlsx", "csv"):
            saved = f"The report is saved as {path}."
            self.run("Exporting the report", lambda _: save_report(report, path), lambda _: self.notices.say(saved))


def _kind(form: Form) -> ReportKind:
    return ReportKind(form.get("name") or ReportKind.REGISTER)


def _with_cells(report: Report) -> tuple[Report, list[list[str]]]:
    """Formatted off the window's thread, since a register can be long."""
    return report, [report.shown(cells) for cells in report.rows]
