"""The utility's table of fees."""

from collections.abc import Callable, Sequence
from functools import partial

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.money import fee_form, fees
from edmond_desk.ui.base.list_form import ListForm
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.table import Column
from edmond_desk.values.figures import money
from edmond_desk.values.office.utility import Fee


class FeesScreen(ListForm[Fee]):
    noun = "Fee"

    def __init__(self, shell: Shell) -> None:
        columns = (Column("Fee"), Column("Amount", 90, True), Column("Suggested for", 190))
        super().__init__(shell, "Fees", "Changing a fee does not change the ones that are already posted.", *columns)
        self.table.empty = "There are no fees yet. Add the first one in the form."
        self.refresh()

    def records(self) -> list[Fee]:
        return fees.list_fees(self.desk)

    def cells(self, record: Fee) -> Sequence[str]:
        return record.label, money(record.amount), "No longer charged" if record.retired else fees.USES[record.use]

    def form_of(self, record: Fee | None) -> Form:
        return fee_form.fee_form(record)

    def sections(self, form: Form) -> list[Section]:
        return fee_form.fee_sections(self.chosen)

    def saving(self, form: Form) -> Callable[[], object]:
        return partial(fees.save_fee, self.desk, fee_form.read_fee(form, self.chosen))
