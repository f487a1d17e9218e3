"""The riders that the utility has set up."""

from collections.abc import Callable, Sequence

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.rates.rider_form import read_rider, rider_form, rider_sections
from edmond_desk.desk.rates.riders import issuer_names, rider_months, save_rider
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.list_form import ListForm
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.cells import TableCell
from edmond_desk.ui.widgets.table import Column
from edmond_desk.values.issuers import issuer_of
from edmond_desk.values.office.utility import RiderSetup


class RidersScreen(ListForm[RiderSetup]):
    noun = "Rider"
    save_title = "Save Rider"

    def __init__(self, shell: Shell) -> None:
        about = "A rider is an extra charge per kWh. Enter its price each month under Fuel and Other Factors."
        super().__init__(
            shell, actions.RIDERS.title, about, Column("Rider"), Column("Schedules"), Column("Months", 170)
        )
        self.table.empty = "No riders have been set up."
        self.offer(actions.FACTORS)
        self.refresh()

    def records(self) -> list[RiderSetup]:
        self._office = current_office(self.desk)
        return self._office.riders

    def cells(self, record: RiderSetup) -> Sequence[str]:
        issuer = issuer_of(record.key)
        months = TableCell(rider_months(record), record.first_month)
        return record.label, issuer_names(self._office).get(issuer, issuer), months

    def form_of(self, record: RiderSetup | None) -> Form:
        return rider_form(record) if record else {}

    def sections(self, form: Form) -> list[Section]:
        return rider_sections(self._office, self.chosen)

    def saving(self, form: Form) -> Callable[[], object]:
        desk, command = self.desk, read_rider(form, self._office.today, self.chosen)
        return lambda: save_rider(desk, command)
