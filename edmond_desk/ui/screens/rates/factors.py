"""The month's fuel and other factors."""

from contextlib import suppress

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Section
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.rates import factor_form, market_prices
from edmond_desk.desk.rates.factors import FactorsEntered, enter_factors, month_factors
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.parts import card
from edmond_desk.values import typed, words
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Problems, Refusal

_MONTH = Field("month", "Revenue month", FieldKind.MONTH)


class FactorsScreen(FormScreen):
    save_title = "Save Factors"

    def __init__(self, shell: Shell, month: RevenueMonth | None = None, key: str = "") -> None:
        self.view, self._history_of = BillView("The month's status"), key
        about = "Bills that need a blank factor are held until you enter it. Enter 0 if a factor is zero."
        super().__init__(shell, actions.FACTORS.title, about, card(self.view))
        self.offer(actions.PREVIOUS, lambda: self._turn(-1), "Previous Month")
        self.offer(actions.NEXT, lambda: self._turn(1), "Next Month")
        self._correct = self.offer("Correct a Billed Factor", lambda: shell.go(to.FactorCorrection(self._month)))
        self.offer(actions.RIDERS)
        self.form.edited.connect(self._edited)
        self.form.focused.connect(self._show_status)
        self._open(month or RevenueMonth.of(self.desk.today()))
        self.place = key or self._first_blank()

    def _first_blank(self) -> str:
        return next((factor.key for factor in self._factors if factor.value is None), "")

    def _turn(self, months: int) -> None:
        self._open(self._month.plus(months))
        self.form.focus(self._first_blank())

    def _open(self, month: RevenueMonth, typed_as: str = "") -> None:
        self.keep_draft()
        self._month, self._factors = month, month_factors(self.desk, month)
        self._office, self._market = current_office(self.desk), market_prices.stored_month(self.desk, month)
        self.load({"month": typed_as or month.label, **factor_form.factor_form(self._factors)}, month)
        self._correct.setVisible(any(factor.billed_on for factor in self._factors))
        self._show_status(self._history_of)

    def _show_status(self, key: str) -> None:
        """With the past values of the factor that the cursor was last in."""
        by_key = {factor.key: factor for factor in self._factors}
        self._history_of = key if key in by_key else self._history_of
        factor = by_key.get(self._history_of) or next(iter(self._factors), None)
        history = [factor_form.factor_history(self._office, factor)] if factor else []
        self.view.show_panels([factor_form.month_status(self._month, self._factors), *self._market, *history])

    def _edited(self, key: str) -> None:
        text = self.form.values()["month"]
        with suppress(Refusal):  # It may be half typed.
            if key == "month" and (month := typed.parse_month(text)) != self._month:
                self._open(month, text)

    def refresh(self) -> None:
        notices = self.notices.shown
        self._open(self._month)
        self.notices.show_all(notices)

    def unsaved(self) -> Form:
        return {key: value for key, value in super().unsaved().items() if key != "month"}

    def sections(self, form: Form) -> list[Section]:
        return [Section("", (_MONTH,)), *factor_form.factor_sections(self._factors)]

    def save(self, form: Form) -> None:
        problems = Problems()
        problems.parse("month", typed.parse_month, form["month"])
        problems.refuse_if_any()
        desk, command = self.desk, factor_form.read_factors(form, self._month, self._factors)
        if not command.entries:
            raise Refusal("No factor has been entered or changed, so there is nothing to save.")
        self.write(lambda: enter_factors(desk, command), self._entered)

    def _entered(self, entered: FactorsEntered) -> None:
        message = f"{words.count(entered.changed, 'factor')} saved for {self._month.label}."
        if entered.still_missing:
            message += f" {entered.still_missing} {'is' if entered.still_missing == 1 else 'are'} still blank."
        self.done(message)
