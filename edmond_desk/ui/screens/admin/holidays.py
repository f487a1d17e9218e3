"""A year's holidays, and the form that moves one of them."""

from datetime import date

from edmond_desk.desk.admin import holiday_form, holidays
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.cells import TableCell
from edmond_desk.ui.widgets.parts import TextRole, card, label, row
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.period import YEARS

_ABOUT = (
    "A time-of-use schedule has no on-peak hours on the holidays that it names. One that falls on a Saturday is "
    "usually observed on the Friday, and one on a Sunday on the Monday."
)


def _with_weekday(day: date) -> str:
    return TableCell(f"{day:%a}, {words.day(day)}", day)


class HolidaysScreen(FormScreen):
    def __init__(self, shell: Shell) -> None:
        self._year, self._selected = shell.desk.today().year, 0
        self.table = Table("Holidays", Column("Holiday"), Column("Observed on", 150), Column("Date", 90))
        self._heading = label(role=TextRole.HEADING, wrap=False)
        turning = row(self._heading, None, spacing=6)
        super().__init__(shell, "Holidays", _ABOUT, card(turning, self.table, margin=8))
        turning.addWidget(self.button(actions.PREVIOUS, lambda: self._turn(-1), "Previous Year"))
        turning.addWidget(self.button(actions.NEXT, lambda: self._turn(1), "Next Year"))
        self.table.moved.connect(self._select)
        self.table.chosen.connect(lambda _: self.form.focus())
        self.refresh()

    def refresh(self) -> None:
        self._listed = holidays.holidays_in(self.desk, self._year)
        self._heading.setText(f"Holidays in {self._year}")
        rows = [
            (listed.holiday, _with_weekday(listed.chosen or listed.usual), "Changed" if listed.chosen else "Usual")
            for listed in self._listed
        ]
        self.table.show_rows(rows, min(self._selected, len(rows) - 1))
        self._select(max(self.table.current, 0))

    def sections(self, form: Form) -> list[Section]:
        return holiday_form.holiday_sections(self._observance)

    def save(self, form: Form) -> None:
        desk, command = self.desk, holiday_form.read_holiday(form, self._observance)
        self.write(lambda: holidays.set_holiday(desk, command), lambda _: self._saved())

    def _select(self, place: int) -> None:
        self.keep_draft()
        self._selected, self._observance = place, self._listed[place]
        self.load(holiday_form.holiday_form(self._observance), str(self._observance.holiday), self._year)

    def _turn(self, years: int) -> None:
        if self._year + years in YEARS and holidays.holidays_in(self.desk, self._year + years):
            self._year += years
            self.refresh()

    def _saved(self) -> None:
        self.saved()
        self.refresh()
        observance = self._observance
        self.notices.say(f"{observance.holiday} is now observed on {words.day(observance.chosen or observance.usual)}.")
