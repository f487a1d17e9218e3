"""A meter file as it was understood, and what a person may have to say for it to be."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from enum import StrEnum
from typing import TYPE_CHECKING

from edmond_desk.readers.mapping import Outline
from edmond_desk.values import figures, words
from edmond_desk.values.measures import Flow
from edmond_desk.values.period import Span
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:  # A case names its units from here, and must not wait for numpy.
    from edmond_desk.metering.intervals import Intervals


class MeterUnit(StrEnum):
    """NONE is a unit that is not stated, and OTHER one that is never billed, such as volts."""

    NONE = ""
    OTHER = "other"
    KWH = "kwh"
    WH = "wh"
    MWH = "mwh"
    KVARH = "kvarh"
    VARH = "varh"
    KW = "kw"
    W = "w"
    MW = "mw"
    KVAR = "kvar"
    VAR = "var"

    @property
    def symbol(self) -> str:
        return self.upper().replace("K", "k").replace("R", "r").replace("H", "h")

    @property
    def exponent(self) -> int:
        """The power of ten that makes it kilo."""
        return {"k": 0, "m": 3}.get(self[:1], -3)

    @property
    def is_power(self) -> bool:
        return not self.endswith("h")

    @property
    def is_reactive(self) -> bool:
        return "var" in self


UNITS_TO_GIVE = (MeterUnit.KWH, MeterUnit.WH, MeterUnit.MWH, MeterUnit.KW, MeterUnit.W)


def unit_to_give(text: str) -> MeterUnit:
    if text.strip().lower() not in ("", *UNITS_TO_GIVE):
        symbols = words.series((unit.symbol for unit in UNITS_TO_GIVE), "or")
        raise Refusal(f"{words.quoted(text)} is not a unit for interval data. Use {symbols}.")
    return MeterUnit(text.strip().lower())


class MeterChoices(Record, frozen=True):
    """`unit` is for figures that state none. `local_clock` reads times marked as UTC as local clock time."""

    unit: MeterUnit = MeterUnit.NONE
    local_clock: bool = False


NO_CHOICES = MeterChoices()


class Question(StrEnum):
    """What a file leaves open, so that a screen offers only the choices that matter for it."""

    UNIT = "unit"
    CLOCK = "clock"


class Unanswered(Refusal):
    """The file may be read once a `MeterChoices` answers the question."""

    def __init__(self, message: str, question: Question) -> None:
        super().__init__(message)
        self.question = question


class IntervalFile(Record, frozen=True):
    """One meter's data. `meter` and `account` are as the file names them, or blank."""

    layout: str
    zone: str
    channels: Intervals
    warnings: tuple[str, ...]
    meter: str = ""
    account: str = ""
    outlines: tuple[Outline, ...] = ()
    questions: frozenset[Question] = frozenset()

    @property
    def span(self) -> Span:
        channels = self.channels.values()
        first = min(int(channel.starts[0]) for channel in channels)
        return first, max(int(channel.starts[-1] + channel.seconds[-1]) for channel in channels)

    @property
    def count(self) -> int:
        import numpy as np

        return len(np.unique(np.concatenate([channel.starts for channel in self.channels.values()])))

    @property
    def minutes(self) -> int:
        """The commonest length. The short and long days of a clock change count as days."""
        import numpy as np

        seconds = next(iter(self.channels.values())).seconds
        lengths, counts = np.unique(np.where(abs(seconds - 86400) <= 3600, 86400, seconds), return_counts=True)
        return int(lengths[counts.argmax()]) // 60

    def total(self, channel: Flow) -> Decimal | None:
        return self.channels[channel].total if channel in self.channels else None


class ManyMeters(Record, frozen=True):
    """By meter number, or by account number where the file names no meters. The figures are of all together."""

    layout: str
    zone: str
    meters: Mapping[str, IntervalFile]
    warnings: tuple[str, ...]
    outlines: tuple[Outline, ...] = ()
    questions: frozenset[Question] = frozenset()

    @property
    def span(self) -> Span:
        starts, ends = zip(*(meter.span for meter in self.meters.values()), strict=True)
        return min(starts), max(ends)

    @property
    def count(self) -> int:
        """Distinct start times."""
        import numpy as np

        patterns = {channel.starts.tobytes() for meter in self.meters.values() for channel in meter.channels.values()}
        return len(np.unique(np.frombuffer(b"".join(patterns), np.int64)))

    @property
    def minutes(self) -> int:
        return Counter(meter.minutes for meter in self.meters.values()).most_common(1)[0][0]

    def total(self, channel: Flow) -> Decimal | None:
        totals = [total for meter in self.meters.values() if (total := meter.total(channel)) is not None]
        return figures.total(totals) if totals else None
