"""Services: an account's schedule, meters and agreement, with what can be done to each."""

from edmond_desk.desk.services.exchanges import undoable_exchange
from edmond_desk.desk.services.meter_form import can_add_meter
from edmond_desk.desk.services.producers import standing_of
from edmond_desk.desk.services.service_summary import meters_of, service_history, service_panels
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.services.meters import AddMeterScreen, RemoveMeterScreen, UndoExchangeScreen
from edmond_desk.ui.screens.services.service import BreakScreen
from edmond_desk.ui.screens.services.service_classes import ServiceClassesScreen
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.parts import TextRole, card, column, label, row
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter
from edmond_desk.values.figures import number
from edmond_desk.values.measures import measure

_METER_COLUMNS = (
    Column("Meter", 96),
    Column("Registers"),
    Column("Dials", 62, figures=True),
    Column("Multiplier", 90, figures=True),
    Column("Status", 164),
)


class ServicesScreen(Screen):
    account_id: int

    def __init__(self, shell: Shell, account_id: int) -> None:
        super().__init__(shell, "Services")
        self.account_id = account_id
        self._meters: list[Meter] = []
        self.view = BillView("The service")
        self.meters = Table("Meters", *_METER_COLUMNS, empty="This account has no meter.")
        self.history = Table("Service history", Column("From", 108), Column("Service"), Column("Status", 170))
        self._registers = label(role=TextRole.MUTED)
        tables = column(
            card(label("Meters", TextRole.HEADING), self.meters, self._registers, spacing=2, margin=10, grow=1),
            card(label("Service history", TextRole.HEADING), self.history, spacing=2, margin=10, grow=1),
        )
        self.body.addLayout(row(card(self.view), tables, stretch=(2, 3)))
        self._change = self.offer(actions.CHANGE_SERVICE, primary=True)
        self._agreement = self.offer(actions.AGREEMENT)
        self._on_meter = (
            self.offer(actions.EXCHANGE_METER, lambda: shell.go(to.MeterChange(account_id, self._selected))),
            self.offer(actions.EDIT_METER, lambda: shell.go(to.MeterEdit(account_id, self._selected))),
            self.offer_more("Remove Meter", lambda: shell.push(RemoveMeterScreen(shell, account_id, self._selected))),
        )
        self._add = self.offer("Add Meter", lambda: shell.push(AddMeterScreen(shell, account_id)))
        self._undo = self.offer_more("Undo Exchange", self._undo_exchange)
        self._pause = self.offer_more("Time Out of Service", lambda: shell.push(BreakScreen(shell, account_id)))
        self.offer_more(actions.RECURRING)
        self.offer_more("Change Revenue Class", lambda: shell.push(ServiceClassesScreen(shell, account_id)))
        self.meters.chosen.connect(self._on_meter[1].click)
        self.meters.moved.connect(self._meter_selected)
        self.refresh()

    @property
    def _selected(self) -> int | None:
        return self._meters[self.meters.current].id if self.meters.current >= 0 else None

    def begin(self) -> None:
        self.meters.setFocus()

    def refresh(self) -> None:
        overview = self.shell.overview(self.account_id)
        office, file, is_open = overview.office, overview.file.first, not overview.file.account.end
        self._meters = meters_of(file)
        self.view.show_panels(service_panels(office, overview.file))
        self.meters.show_rows([_meter_row(meter) for meter in self._meters])
        spans = service_history(office, file)
        self.history.show_rows([(cells.day(span.start), span.service, span.status) for span in spans])
        self._change.setVisible(is_open)
        self._pause.setVisible(is_open)
        self._agreement.setVisible(standing_of(office, overview.file) is not None)
        self._add.setVisible(can_add_meter(office, file))
        self._undo.setVisible(undoable_exchange(file) is not None)
        for button in self._on_meter:
            button.setVisible(is_open and bool(file.meters_in_service))

    def _meter_selected(self, place: int) -> None:
        self._registers.setText(f"Meter {self._meters[place].number} records {_recorded(self._meters[place])}.")
        for button in self._on_meter:
            button.setEnabled(self._meters[place].removed is None)

    def _undo_exchange(self) -> None:
        if exchange := undoable_exchange(self.shell.overview(self.account_id).file.first):
            self.shell.push(UndoExchangeScreen(self.shell, self.account_id, exchange))


def _recorded(meter: Meter) -> str:
    records = [measure(name).label for name in meter.registers]
    if meter.records_intervals:
        records.append("interval data")
    return words.series(records) or "nothing"


def _meter_row(meter: Meter) -> tuple[str, ...]:
    status = f"Removed {words.day(meter.removed)}" if meter.removed else meter.role
    return meter.number, words.capital(_recorded(meter)), str(meter.dials), number(meter.multiplier), status
