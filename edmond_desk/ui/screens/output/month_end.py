"""Closing a month."""

from contextlib import suppress
from functools import partial

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.output.papers import report_document
from edmond_desk.desk.reports.catalog import ReportKind, month_report
from edmond_desk.desk.reports.month_end import ClosingChecks, MonthsClosed, close_month, closing_checks
from edmond_desk.desk.reports.month_end_form import checklist, closing_sections, read_closing
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.output.reports import ReportsScreen
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.parts import card
from edmond_desk.values import typed
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal


class CloseMonthScreen(FormScreen):
    save_action = actions.ISSUE
    save_title = "Close the Month"

    def __init__(self, shell: Shell) -> None:
        self._office, self.view = current_office(shell.desk), BillView("Before you close")
        super().__init__(shell, actions.CLOSE_MONTH.title, beside=card(self.view))
        self.offer("Review the Reports", lambda: shell.push(ReportsScreen(shell, self._month())))
        self.offer("Changes That Cost Money", self._show_concessions)
        self.offer(actions.BILLING_RUN)
        self.offer(actions.CASH_DRAWER)
        self.form.edited.connect(self.refresh)
        self.load({})
        self.refresh()

    def _month(self) -> RevenueMonth:
        return typed.parse_month(self.form.values()["month"])

    def _show_concessions(self) -> None:
        desk, month = self.desk, self._month()
        self.fetch(
            "Preparing the report",
            lambda: report_document(desk, month_report(desk, ReportKind.CONCESSIONS, month)),
            lambda document: self.shell.go(to.DocumentView(document)),
        )

    def refresh(self) -> None:
        with suppress(Refusal):  # The month may be half typed.
            desk, month = self.desk, self._month()
            self.save_button.rename(f"Close {month.label}")
            if not self.shell.work.is_working_for(self):  # New work would stop the closing.
                self.run("", lambda _: closing_checks(desk, month), self._show_checks)

    def _show_checks(self, checks: ClosingChecks) -> None:
        self.view.show_panels([checklist(checks)])

    def sections(self, form: Form) -> list[Section]:
        return closing_sections(self._office)

    def save(self, form: Form) -> None:
        if not self.shell.work.is_working_for(self):
            work = partial(close_month, self.desk, read_closing(form, self._office))
            self.run("Saving the month's reports", work, self._closed, stores=True)

    def _closed(self, closed: MonthsClosed) -> None:
        if closed.first == closed.last:
            self.done(f"{closed.last.label} is closed.")
        else:
            self.done(f"{closed.first.label} through {closed.last.label} are closed.")
