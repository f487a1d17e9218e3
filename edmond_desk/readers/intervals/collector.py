"""What the meter-file readers have found so far, over all the sheets of a workbook or the files of a zip."""

from decimal import ROUND_HALF_UP, Decimal

import numpy as np

from edmond_desk.metering.intervals import Channel, Integers
from edmond_desk.readers import limits
from edmond_desk.readers.faults import Faults
from edmond_desk.readers.mapping import Outline
from edmond_desk.readers.series import NO_CHOICES, MeterChoices, MeterUnit, Question
from edmond_desk.values.figures import number
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

NET = "net"
GENERATION = "generation"
"""A portal's word for what it received, where it stands beside usage; otherwise a generator's own output."""
MOST_KWH = 10**7
BLANK = -(2**62)
"""Stands for a figure that the file leaves empty."""
HOW_TO_GIVE_UNIT = "choose it under Unit in the import preview, or give --unit on the command line"


class Piece(Record, frozen=True):
    """Readings in any order, perhaps with repeats. A table's piece knows each one's row."""

    readings: Channel
    file: str
    rows: Integers | None = None
    column: str = ""
    sheet: str = ""


class MeterPieces(Record, frozen=True):
    meter: str
    account: str
    by_channel: dict[str, list[Piece]] = {}


class Gathered:
    def __init__(self, zone: str, faults: Faults, choices: MeterChoices = NO_CHOICES) -> None:
        self.zone, self.faults, self.choices = zone, faults, choices
        self.layouts: list[str] = []
        self.outlines: list[Outline] = []
        self.meters: dict[str, MeterPieces] = {}
        self.warnings: dict[str, None] = {}
        self.other_services: set[str] = set()
        self.left_out: dict[str, None] = {}
        self.questions: set[Question] = set()
        self.looks_local = False
        self._readings = 0

    def warn(self, *texts: str) -> None:
        self.warnings.update(dict.fromkeys(texts))

    def leave_out(self, what: str) -> None:
        """Electric figures that cannot be billed. They are a warning beside others, and a refusal on their own."""
        self.left_out[what] = None

    def given_unit(self) -> MeterUnit:
        """For figures that state none."""
        self.questions.add(Question.UNIT)
        if self.choices.unit:
            self.warn(f"The file states no unit, so its figures are read as {self.choices.unit.symbol}, as chosen.")
        return self.choices.unit

    def adopt(self, findings: "Gathered") -> None:
        """Takes on what was found about one series, once it is known to be used."""
        for fault in findings.faults.found:
            self.faults.report(fault)
        self.warnings |= findings.warnings
        self.left_out |= findings.left_out
        self.questions |= findings.questions
        self.looks_local |= findings.looks_local

    def count(self, readings: int) -> None:
        self._readings += readings
        if self._readings > limits.MOST_READINGS:
            raise limits.too_many(self.faults.name, limits.MOST_READINGS, "readings")

    def add(self, meter: str, account: str, channel: str, piece: Piece) -> None:
        if len(piece.readings):
            pieces = self.meters.setdefault(meter or account, MeterPieces(meter, account))
            pieces.by_channel.setdefault(channel, []).append(piece)


def milliwatt_hours(kwh: Decimal) -> int:
    if abs(kwh) >= MOST_KWH:
        raise Refusal(f"{number(kwh)} kWh is too much for one interval. Check the figure and its unit.")
    return int(kwh.scaleb(6).to_integral_value(ROUND_HALF_UP))


def energy_of(average_power: Integers, seconds: Integers) -> Integers:
    energy: Integers = np.sign(average_power) * ((abs(average_power) * seconds + 1800) // 3600)
    return energy


def peak_demand(unit: MeterUnit) -> str:
    """Why power over a long interval is left out."""
    return f"figures in {unit.symbol} over more than an hour, which may be a peak and not an average"
