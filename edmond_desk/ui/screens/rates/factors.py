"""The month's fuel and other factors, and the riders that have one."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from edmond_desk.desk.core.forms import Field, Form, Section
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.rates import factors, market_prices
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.screens.bills.correct import CorrectFactorScreen
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.parts import card
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import typed, words
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Problems, Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window

_MONTH = Field("month", "Revenue month", "short", hint="Page Up and Page Down change it.")


class FactorsScreen(FormScreen):
    menu_key = "F6"

    def __init__(self, shell: Window, month: RevenueMonth | None = None, key: str = "") -> None:
        self.view = BillView("Where the month stands")
        super().__init__(
            shell, "Factors", "A blank stays missing, and holds the bills that need it. 0 is a value.", card(self.view)
        )
        self.action("Month before", "PgUp", lambda: self._open(self._month.plus(-1)))
        self.action("Month after", "PgDown", lambda: self._open(self._month.plus(1)))
        self.action("Riders", "Ctrl+G", lambda: shell.go(RidersScreen(shell)))
        self.action(
            "Correct one that was billed on", "Ctrl+K", lambda: shell.go(CorrectFactorScreen(shell, self._month))
        )
        self.form.edited.connect(self._edited)
        self._open(month or RevenueMonth.of(self.desk.today()))
        self.place = key

    def _open(self, month: RevenueMonth, typed_as: str = "") -> None:
        self.leave()
        self._month, self._wanted = month, factors.month_factors(self.desk, month)
        self.load({"month": typed_as or month.label, **factors.factor_form(self._wanted)}, month)
        self.view.show_panels(
            [factors.month_standing(month, self._wanted), *market_prices.stored_month(self.desk, month)]
        )

    def _edited(self, key: str) -> None:
        text = self.form.values()["month"]
        with suppress(Refusal):  # She may be half way through typing it.
            if key == "month" and (month := typed.parse_month(text)) != self._month:
                self._open(month, text)

    def refresh(self) -> None:
        said = self.notices.shown
        self._open(self._month)
        self.notices.show_all(said)

    def unsaved(self) -> Form:
        return {key: value for key, value in super().unsaved().items() if key != "month"}

    def sections(self, form: Form) -> list[Section]:
        return [Section("", (_MONTH,)), *factors.factor_sections(self._wanted)]

    def save(self, form: Form) -> None:
        problems = Problems()
        problems.parse("month", typed.parse_month, form["month"])
        problems.refuse_if_any()
        typed_in, seen = {key: form[key] for key in self.unsaved()}, factors.factor_form(self._wanted)
        changed = factors.save_factors(self.desk, self._month, typed_in, seen)
        self.done(f"{words.count(changed, 'factor')} saved for {self._month.label}.")


class RidersScreen(FormScreen):
    def __init__(self, shell: Window) -> None:
        self._office = current_office(shell.desk)
        self.table = Table("Riders", Column("Rider"), Column("On the schedules of"), Column("Months", 170))
        super().__init__(
            shell, "Riders", "A charge for each kWh, priced by a factor of its own.", card(self.table, margin=6)
        )
        issuers = factors.issuer_names(self._office)
        self.table.show_rows(
            [
                (each.label, issuers.get(issuer := each.key.partition("/")[0], issuer), factors.rider_months(each))
                for each in self._office.riders
            ]
        )
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        return factors.rider_sections(self._office)

    def save(self, form: Form) -> None:
        factors.save_rider(self.desk, form)
        self.done("The rider is saved. Enter its factor for each of its months.")
