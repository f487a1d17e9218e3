"""Leak Adjustment and Meter-Test Adjustment: the form, beside the use that was billed each month."""

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.corrections.usage import adjustment_form
from edmond_desk.metering.usage_adjustments import UsageCause
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.account_form import AccountEditor
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.bills.cancel_and_rebill import REVIEW, review
from edmond_desk.ui.widgets.parts import TextRole, card, label
from edmond_desk.ui.widgets.table import Column, Table


class _UsageAdjustmentScreen(AccountEditor):
    save_title = REVIEW
    needs_intervals = False
    cause: UsageCause

    def __init__(self, shell: Shell, account_id: int, title: str) -> None:
        figures = (Column(heading, 130, True) for heading in ("Billed", "Adjusted"))
        self.months = Table("Use by month", Column("Month"), *figures, fixed_order=True)
        note = label("You review the old and new charges next. Nothing changes until you confirm.", TextRole.MUTED)
        super().__init__(shell, account_id, title, card(label("Use by month", TextRole.HEADING), self.months, note))
        self.form.edited.connect(self._show)
        self.fill()

    def blank(self) -> Form:
        raise NotImplementedError

    def fill(self) -> None:
        self.load(self.blank())
        self._show()

    def sections(self, form: Form) -> list[Section]:
        return adjustment_form.sections(self.office, self.file, self.cause, form)

    def _show(self) -> None:
        self.months.show_rows(adjustment_form.month_by_month(self.office, self.file, self.cause, self.form.values()))

    def save(self, form: Form) -> None:
        command = adjustment_form.read_adjustment(self.office, self.file, self.cause, form)
        review(self, command, f"The {self.cause.label.lower()} is {'withdrawn' if form.get('withdraw') else 'made'}.")


class LeakScreen(_UsageAdjustmentScreen):
    cause = UsageCause.LEAK

    def __init__(self, shell: Shell, account_id: int, bill_id: int | None = None) -> None:
        self._bill_id = bill_id
        super().__init__(shell, account_id, actions.LEAK_ADJUSTMENT.title)

    def blank(self) -> Form:
        return adjustment_form.leak_form(self.file, self._bill_id)


class MeterTestScreen(_UsageAdjustmentScreen):
    cause = UsageCause.METER_TEST

    def __init__(self, shell: Shell, account_id: int, suggested: dict[str, str] | None = None) -> None:
        self._suggested = suggested or {}
        super().__init__(shell, account_id, actions.METER_TEST_ADJUSTMENT.title)

    def blank(self) -> Form:
        return adjustment_form.meter_test_form(self.office, self.file, self._suggested)
