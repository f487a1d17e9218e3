"""Services: an account's services, each with its schedule, meters and history, with what can be done to each."""

from collections.abc import Callable
from functools import partial

from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.pricing.service_faults import fault_of
from edmond_desk.desk.services.assignments import service_name
from edmond_desk.desk.services.exchanges import undoable_exchange
from edmond_desk.desk.services.meter_form import can_add_meter
from edmond_desk.desk.services.producers import standing_of
from edmond_desk.desk.services.service_form import offers_other_services
from edmond_desk.desk.services.service_summary import (
    meters_of,
    service_history,
    service_panels,
    service_status,
    size_or_units,
)
from edmond_desk.desk.services.start_form import resume_title
from edmond_desk.metering.multipliers import history_text
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.services.meters import AddMeterScreen, RemoveMeterScreen, UndoExchangeScreen
from edmond_desk.ui.screens.services.service import BreakScreen
from edmond_desk.ui.screens.services.service_classes import ServiceClassesScreen
from edmond_desk.ui.screens.services.starts import (
    AddServiceScreen,
    RemoveServiceScreen,
    ResumeServiceScreen,
    StopServiceScreen,
)
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.parts import TextRole, card, column, label, row
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter
from edmond_desk.values.figures import number
from edmond_desk.values.measures import measure

_MOST_LISTED = 5
_SERVICE_COLUMNS = (
    Column("Service", 120),
    Column("Schedule"),
    Column("Meter", 130),
    Column("Size or units", 112),
    Column("Class", 120),
    Column("Since", 112),
    Column("Status", 180),
)
_METER_COLUMNS = (
    Column("Meter", 96),
    Column("Registers"),
    Column("Dials", 62, figures=True),
    Column("Multiplier", 90, figures=True),
    Column("Status", 164),
)


class ServicesScreen(Screen):
    account_id: int

    def __init__(self, shell: Shell, account_id: int, service: str = "") -> None:
        super().__init__(shell, "Services")
        self.account_id, self._key = account_id, service
        self._keys: list[str] = []
        self.services = Table("Services", *_SERVICE_COLUMNS)
        self._list = card(self.services, margin=4)
        self.body.addWidget(self._list)
        self._meters: list[Meter] = []
        self.view = BillView("The service")
        self.meters = Table("Meters", *_METER_COLUMNS, empty="This account has no meter.")
        self.history = Table("Service history", Column("From", 108), Column("Service"), Column("Status", 170))
        self._registers = label(role=TextRole.MUTED)
        self._headings = label("Meters", TextRole.HEADING), label("Service history", TextRole.HEADING)
        self._meter_card = card(self._headings[0], self.meters, self._registers, spacing=2, margin=10, grow=1)
        tables = column(
            self._meter_card,
            card(self._headings[1], self.history, spacing=2, margin=10, grow=1),
        )
        self.body.addLayout(row(card(self.view), tables, stretch=(2, 3)), 1)
        self._change = self.offer(
            actions.CHANGE_SERVICE, lambda: shell.go(to.ServiceChange(account_id, self._key)), primary=True
        )
        self._start = self.offer("Add Service", lambda: shell.push(AddServiceScreen(shell, account_id)))
        self._stop = self.offer("Stop Service", partial(self._open, StopServiceScreen))
        self._resume = self.offer("Start Again", partial(self._open, ResumeServiceScreen))
        self._remove = self.offer_more("Remove Service", partial(self._open, RemoveServiceScreen))
        self._agreement = self.offer(actions.AGREEMENT)
        self._on_meter = (
            self.offer(actions.EXCHANGE_METER, lambda: shell.go(to.MeterChange(account_id, self._selected))),
            self.offer(actions.EDIT_METER, lambda: shell.go(to.MeterEdit(account_id, self._selected))),
            self.offer_more("Remove Meter", lambda: shell.push(RemoveMeterScreen(shell, account_id, self._selected))),
        )
        self._add = self.offer("Add Meter", partial(self._open, AddMeterScreen))
        self._undo = self.offer_more("Undo Exchange", self._undo_exchange)
        self._pause = self.offer_more("Time Out of Service", lambda: shell.push(BreakScreen(shell, account_id)))
        self.offer_more(actions.RECURRING)
        self.offer_more("Change Revenue Class", lambda: shell.push(ServiceClassesScreen(shell, account_id)))
        self.meters.chosen.connect(self._on_meter[1].click)
        self.meters.moved.connect(self._meter_selected)
        self.services.moved.connect(self._service_selected)
        self.services.chosen.connect(self._change.click)
        self.refresh()

    def _open(self, screen: Callable[[Shell, int, str], Screen]) -> None:
        self.shell.push(screen(self.shell, self.account_id, self._key))

    @property
    def _selected(self) -> int | None:
        return self._meters[self.meters.current].id if self.meters.current >= 0 else None

    def begin(self) -> None:
        (self.services if len(self._keys) > 1 else self.meters).setFocus()

    def refresh(self) -> None:
        overview = self._overview = self.shell.overview(self.account_id)
        services, known = overview.file.services, self._keys
        self._keys = [service.key for service in services]
        faulty = (service.key for service in services if fault_of(overview.office, service))
        added = (key for key in self._keys if known and key not in known)
        self._key = next(added, self._key if self._key in self._keys else next(faulty, self._keys[0]))
        self._list.setVisible(len(services) > 1)
        for heading in self._headings:  # The list takes their room.
            heading.setVisible(len(services) == 1)
        self.services.show_rows(
            [_service_row(overview.office, service) for service in services], self._keys.index(self._key)
        )
        rows = min(len(services), _MOST_LISTED) * self.services.verticalHeader().defaultSectionSize()
        self.services.setFixedHeight(rows + self.services.horizontalHeader().sizeHint().height() + 4)
        self._show_service()

    def _service_selected(self, place: int) -> None:
        if self._keys[place] != self._key:
            self._key = self._keys[place]
            self._show_service()

    def _show_service(self) -> None:
        overview, several = self._overview, len(self._keys) > 1
        office, file = overview.office, overview.file.service(self._key)
        is_open, is_here = not file.end, not file.account.end
        self._meters = meters_of(file)
        self.view.show_panels(service_panels(office, overview.file, self._key))
        self.meters.show_rows([_meter_row(meter) for meter in self._meters])
        spans = service_history(office, file)
        self.history.show_rows([(cells.day(span.start), span.service, span.status) for span in spans])
        self._meter_card.setVisible(bool(self._meters) or can_add_meter(office, file))
        self._registers.setVisible(bool(self._meters) and not several)
        self._change.setVisible(is_open and not file.is_blank)
        self._start.setVisible(is_here and (file.is_blank or offers_other_services(office)))
        self._stop.setVisible(is_open and several)
        self._resume.setVisible(is_here and not is_open)
        self._resume.rename(resume_title(file))
        self._remove.setVisible(is_here and several and not file.history)
        self._pause.setVisible(is_here)
        self._agreement.setVisible(file is overview.file.first and standing_of(office, overview.file) is not None)
        self._add.setVisible(can_add_meter(office, file) and not file.is_blank)
        self._undo.setVisible(undoable_exchange(file) is not None)
        for button in self._on_meter:
            button.setVisible(is_open and bool(file.meters_in_service))

    def _meter_selected(self, place: int) -> None:
        self._registers.setText(f"Meter {self._meters[place].number} records {_recorded(self._meters[place])}.")
        for button in self._on_meter:
            button.setEnabled(self._meters[place].removed is None)

    def _undo_exchange(self) -> None:
        if exchange := undoable_exchange(self.shell.overview(self.account_id).file.service(self._key)):
            self.shell.push(UndoExchangeScreen(self.shell, self.account_id, exchange))


def _service_row(office: Office, file: ServiceFile) -> tuple[str, ...]:
    revenue_class = office.class_of(file.assignment.schedule, file.premise, file.service.revenue_class)
    return (
        file.service.label,
        service_name(office, file.assignment),
        ", ".join(meter.number for meter in file.meters_in_service),
        size_or_units(file),
        office.class_name(revenue_class),
        "" if file.account.lacks_start and not file.service.start else cells.day(file.start),
        service_status(office, file),
    )


def _recorded(meter: Meter) -> str:
    records = [measure(name).label for name in meter.registers]
    if meter.records_intervals:
        records.append("interval data")
    return words.series(records) or "nothing"


def _meter_row(meter: Meter) -> tuple[str, ...]:
    status = f"Removed {words.day(meter.removed)}" if meter.removed else meter.role
    if meter.earlier_multipliers:
        status += f". Multiplier {history_text(meter)}"
    return meter.number, words.capital(_recorded(meter)), str(meter.dials), number(meter.multiplier), status
