"""Setting up billing cycles."""

from collections.abc import Callable, Sequence
from functools import partial

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.cycle import cycle_form, cycles
from edmond_desk.desk.cycle.cycles import ListedCycle
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.list_form import ListForm
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.table import Column


class CyclesScreen(ListForm[ListedCycle]):
    noun, save_title = "Cycle", "Save Cycle"

    def __init__(self, shell: Shell) -> None:
        columns = (
            Column("Cycle", 110),
            Column("Revenue month follows"),
            Column("Read day", 96, True),
            Column("Accounts", 96, True),
        )
        super().__init__(shell, actions.CYCLES.title, "The accounts in a cycle are read and billed together.", *columns)
        self.table.empty = "There are no cycles yet, so every account is billed in one run."
        self.refresh()

    def records(self) -> list[ListedCycle]:
        return cycles.list_cycles(self.desk)

    def cells(self, record: ListedCycle) -> Sequence[str]:
        cycle = record.cycle
        return (
            cycle.name,
            cycles.MONTH_RULES[cycle.month_of],
            str(cycle.read_day or "Varies"),
            f"{record.open_accounts:,}",
        )

    def form_of(self, record: ListedCycle | None) -> Form:
        return cycle_form.cycle_form(record.cycle if record else None)

    def sections(self, form: Form) -> list[Section]:
        return cycle_form.cycle_sections(self.chosen.cycle if self.chosen else None)

    def saving(self, form: Form) -> Callable[[], object]:
        command = cycle_form.read_cycle(form, self.chosen.cycle if self.chosen else None)
        return partial(cycles.save_cycle, self.desk, command)
