"""What is written on a meter, from a form or a file."""

from decimal import Decimal
from functools import partial

from edmond_desk.desk.core.forms import Reader
from edmond_desk.metering.registers import FEWEST_DIALS, MOST_DIALS
from edmond_desk.values import typed
from edmond_desk.values.figures import ONE
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class MeterSetup(Record, frozen=True):
    """The part of a command that describes a meter."""

    number: str
    dials: int
    multiplier: Decimal
    registers: tuple[str, ...] = ()
    opening_reads: dict[str, Decimal] = {}
    records_intervals: bool = False


def parse_multiplier(text: str) -> Decimal:
    value = typed.parse_amount(text) if text else None
    if not value or value > 10**6:
        raise Refusal("Enter the multiplier from the meter's nameplate, or 1 if it has none.")
    return value


def read_nameplate(reader: Reader) -> MeterSetup:
    """With no registers yet."""
    return MeterSetup(
        reader.text("meter_number", "meter number", 20).upper(),
        reader.value("dials", partial(typed.parse_whole, least=FEWEST_DIALS, most=MOST_DIALS), 9),
        reader.value("multiplier", parse_multiplier, ONE),
        records_intervals=reader.is_checked("intervals"),
    )
