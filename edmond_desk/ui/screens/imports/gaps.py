"""Filling a gap in interval data by estimate."""

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.imports.gap_form import gap_sections, read_gap_fill
from edmond_desk.desk.imports.gaps import GapsFilled, fill_gaps
from edmond_desk.ui.base.account_form import AccountForm
from edmond_desk.ui.base.shell import Shell
from edmond_desk.values import words
from edmond_desk.values.period import Period


class GapScreen(AccountForm):
    save_title = "Fill the Gap"
    needs_intervals = False

    def __init__(self, shell: Shell, account_id: int, period: Period) -> None:
        self._period, self._sections = period, gap_sections(shell.desk, account_id, period)
        super().__init__(shell, account_id, "Fill the Gap")
        self.load({}, period)

    def sections(self, form: Form) -> list[Section]:
        return self._sections

    def save(self, form: Form) -> None:
        desk, command = self.desk, read_gap_fill(form, self.account_id, self._period)
        self.write(lambda: fill_gaps(desk, command), self._filled)

    def _filled(self, result: GapsFilled) -> None:
        self.done(f"Filled {words.count(result.count, 'gap')} by estimate.")
