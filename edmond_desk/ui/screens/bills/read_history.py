"""Reads and Usage: every reading of an account's meters, under a chart of the selected register."""

from edmond_desk.desk.reads.read_history import MeterReading, ReadSource, month_of, read_history, usage_by_month
from edmond_desk.metering.registers import dial_text
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.chart import BarChart, Series
from edmond_desk.ui.widgets.parts import card
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import number, rounded
from edmond_desk.values.measures import measure
from edmond_desk.values.services import ELECTRIC, label_of

_MOST_MONTHS = 25
_SOURCES = {
    ReadSource.KEYED: "Actual",
    ReadSource.IMPORTED: "Actual, imported",
    ReadSource.ESTIMATED: "Estimated",
    ReadSource.OPENING: "Opening",
    ReadSource.CLOSING: "Closing",
    ReadSource.INTERVALS: "Interval data",
    ReadSource.OLD_SYSTEM: "Old system",
}
_COLUMNS = (
    Column("Read date", 108),
    Column("Meter", 92),
    Column("Register", 128),
    Column("Reading", 102, figures=True),
    Column("Multiplier", 88, figures=True),
    Column("Usage", 84, figures=True),
    Column("Days", 60, figures=True),
    Column("Per day", 78, figures=True),
    Column("Read type", 122),
    Column("Bill", 86),
    Column("Remarks"),
)


class ReadHistoryScreen(Screen):
    account_id: int

    def __init__(self, shell: Shell, account_id: int) -> None:
        super().__init__(shell, "Reads and Usage")
        self.account_id = account_id
        self._readings: list[MeterReading] = []
        self.chart = BarChart(132)
        self.table = Table("Meter readings", *_COLUMNS, empty="No meter has been read on this account yet.")
        self._chart_card = card(self.chart, margin=10)
        self.body.addWidget(self._chart_card, 1)
        self.body.addWidget(card(self.table, margin=6), 3)
        self._enter = self.offer(actions.ENTER_READ, primary=True)
        self._open_bill = self.offer("Open Bill", self.table.choose)
        self._correct = self.offer(actions.CANCEL_AND_REBILL, title="Correct a Read")
        self.offer(actions.IMPORT, title="Import Meter Data")
        self.table.moved.connect(self._show_selected)
        self.table.chosen.connect(lambda place: shell.guard(lambda: self._open(place)))
        self.refresh()

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        file = self.shell.overview(self.account_id).file
        self._readings = read_history(self.desk, self.account_id)
        self._enter.setVisible(not file.is_closed)
        self._correct.setVisible(any(reading.read for reading in self._readings))
        self._chart_card.hide()
        self._open_bill.setEnabled(False)
        self.table.show_rows(
            [_row(reading, reading.day > file.service(reading.service).billed_to) for reading in self._readings]
        )

    def _show_selected(self, place: int) -> None:
        reading = self._readings[place]
        self._open_bill.setEnabled(reading.bill_id is not None)
        if not (usage := usage_by_month(self._readings, reading.measure, reading.service)):
            return
        first, last = min(usage), max(usage)
        months = [last.plus(-back) for back in range(min(last.since(first), _MOST_MONTHS - 1), -1, -1)]
        title = f"{_register(reading)} each month"
        self.chart.plot(title, [month.short for month in months], Series("", [usage.get(month) for month in months]))
        self.chart.mark({at for at, month in enumerate(months) if month == month_of(reading)})
        self._chart_card.show()

    def _open(self, place: int) -> None:
        reading = self._readings[place]
        if reading.bill_id:
            self.shell.go(to.AccountBills(self.account_id, reading.bill_id))
        elif reading.day > self.shell.overview(self.account_id).file.service(reading.service).next_start:
            self.shell.go(to.ReadEntry(self.account_id))
        else:
            self.notices.say("No bill issued here ends on this reading.")


def _register(reading: MeterReading) -> str:
    label = measure(reading.measure).label
    return words.capital(label) if reading.service == ELECTRIC else f"{label_of(reading.service)}, {label}"


def _row(reading: MeterReading, is_unbilled: bool) -> tuple[str, ...]:
    register, meter, read, period = measure(reading.measure), reading.meter, reading.read, reading.period
    per_day = ""
    if period and reading.usage is not None and not register.is_demand:
        per_day = f"{rounded(reading.usage / period.days, 1):,f}"
    remarks = []
    if read:
        remarks.append("Dials rolled over" if read.rollover else "")
        remarks.append("" if reading.source is ReadSource.OPENING else read.reason)
        remarks.append(f"Entered by {read.who}" if read.who else "")
    waiting = "Waiting" if is_unbilled and reading.source is not ReadSource.OPENING else ""
    return (
        cells.day(reading.day),
        meter.number if meter else "",
        _register(reading),
        dial_text(read.value, meter.dials, read.measure) if read and meter else "",
        "" if reading.multiplier is None else number(reading.multiplier),
        "" if reading.usage is None else number(reading.usage),
        str(period.days) if period else "",
        per_day,
        _SOURCES[reading.source],
        cells.month(reading.month) if reading.month else waiting,
        " · ".join(filter(None, remarks)),
    )
