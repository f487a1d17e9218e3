"""Turns the interval blocks of one reading type into energy, each reading at its time."""

from collections import Counter

import numpy as np

from edmond_desk.metering.intervals import PER_KWH, Channel, Integers
from edmond_desk.readers.green_button import codes
from edmond_desk.readers.green_button.feed import NO_START, FeedEntry
from edmond_desk.readers.green_button.reading_types import Fields, stated_unit
from edmond_desk.readers.intervals.collector import BLANK, HOW_TO_GIVE_UNIT, MOST_KWH, Gathered, energy_of, peak_demand
from edmond_desk.readers.intervals.daylight import both_ways, energy_in_skipped_hour, instants
from edmond_desk.readers.intervals.lengths import Uneven, lengths_of
from edmond_desk.readers.intervals.vocabulary import meaning_of
from edmond_desk.readers.series import MeterUnit, Question, Unanswered
from edmond_desk.values import words
from edmond_desk.values.refusal import Refusal

_SOUND = ("0", "17", "18", "19", "actual", "valid", "validated", "verified")
_ASK = "Download it again, or ask the source for a CSV file."


def energy_in(blocks: list[FeedEntry], kind: Fields, name: str, gathered: Gathered) -> Channel:
    """Empty where there is none to bill."""
    unit = _unit(blocks[0], kind, name, gathered)
    if unit == MeterUnit.OTHER:
        gathered.leave_out(f"readings in {words.quoted(blocks[0].fields['unitOfMeasure'])}")
        return Channel.of([])
    readings = Channel.joined([_block(block, kind, unit, name) for block in blocks])
    if not readings.seconds.all():
        readings = Channel(readings.starts, _lengths(readings, name), readings.values)
    readings = readings.take(readings.values != BLANK)
    if gathered.choices.local_clock and len(readings):
        readings = _on_local_clock(readings, name, gathered.zone)
    if not unit.is_power:
        return readings
    if readings.longest > 3600:
        gathered.leave_out(peak_demand(unit))
        return Channel.of([])
    gathered.warn(f"{unit.symbol} is read as the average over each interval.")
    return Channel(readings.starts, readings.seconds, energy_of(readings.values, readings.seconds))


def _unit(block: FeedEntry, kind: Fields, name: str, gathered: Gathered) -> MeterUnit:
    if unit := stated_unit(kind):
        return unit
    if "unitOfMeasure" in block.fields:
        unit = meaning_of(block.fields["unitOfMeasure"]).unit
        return unit if unit and not unit.is_reactive else MeterUnit.OTHER
    if unit := gathered.given_unit():
        return unit
    multiplier = _multiplier(kind, name)
    scaled = f" once they are multiplied by its power of ten ({multiplier})" if multiplier else ""
    raise Unanswered(
        f"{name} does not say what unit its readings are in. Find out from the source of the file whether they are "
        f"kWh, Wh or kW{scaled}. Then {HOW_TO_GIVE_UNIT}.",
        Question.UNIT,
    )


def _multiplier(kind: Fields, name: str) -> int:
    """Only the ReadingType's counts: some feeds repeat a wrong one in each reading."""
    power = kind.get("powerOfTenMultiplier", "0")
    if power not in map(str, range(-12, 13)):
        raise Refusal(f"{name} has a multiplier that cannot be read: {words.quoted(power)}. {_ASK}")
    return int(power)


def _block(block: FeedEntry, kind: Fields, unit: MeterUnit, name: str) -> Channel:
    """In millionths of a kilo-unit, with 0 seconds where nothing says how long a reading lasts."""
    starts, seconds, values = (np.array(column, np.int64) for column in (block.starts, block.seconds, block.values))
    usual = kind.get("intervalLength") or block.fields.get("secondsPerInterval", "")
    length = int(usual) if usual.isdecimal() and len(usual) < 9 else 0
    if (starts == NO_START).any():
        _count_off(block, starts, seconds, length, name)
    blank = values == BLANK
    values[blank] = 0
    power = _multiplier(kind, name) + unit.exponent + 6 - block.decimals
    up, down = 10 ** max(power, 0), 10 ** max(-power, 0)
    if max(int(abs(values).max()), 1) * up >= MOST_KWH * PER_KWH * down:
        raise Refusal(f"{name} has over {MOST_KWH:,} kWh in one interval, which is too much. Check its unit.")
    values = np.sign(values) * ((abs(values) * up + down // 2) // down)
    return Channel(starts, np.where(seconds, seconds, length), np.where(blank, BLANK, values))


def _count_off(block: FeedEntry, starts: Integers, seconds: Integers, length: int, name: str) -> None:
    """The schema lets readings leave out their times, and follow each other from the block's start."""
    for span in block.spans:
        places = np.flatnonzero(starts[span.first : span.first + span.count] == NO_START)
        step = length or span.seconds // span.count
        if not len(places) or not step or (not length and step % 60):
            continue
        if span.seconds and span.seconds != step * span.count:
            raise Refusal(
                f"{name} has {words.count(span.count, 'reading')} with no times in a block that does not fit that "
                f"many, so their times are not known. {_ASK}"
            )
        starts[span.first + places], seconds[span.first + places] = span.start + step * places, step
    if (starts == NO_START).any():
        raise Refusal(f"{name} does not say when its readings were taken. {_ASK}")


def _lengths(readings: Channel, name: str) -> Integers:
    try:
        return np.where(readings.seconds, readings.seconds, lengths_of(readings.starts, "UTC", ending=False))
    except Uneven:
        raise Refusal(
            f"{name} does not say how long its readings last, and their times do not show it. {_ASK}"
        ) from None


def _on_local_clock(readings: Channel, name: str, zone: str) -> Channel:
    walls, filled = readings.starts, np.ones(len(readings), bool)
    starts, skipped = instants(walls, ~filled, readings.values, filled, zone)
    if len(with_energy := walls[skipped & (readings.values != 0)]):
        raise Unanswered(f"{name}: {energy_in_skipped_hour(int(with_energy[0]), zone)}", Question.CLOCK)
    # A day lasts from one midnight to the next, whatever the clocks do.
    days = (readings.seconds > 3600) & (readings.seconds % 86400 == 0)
    seconds = np.where(days, both_ways(readings.ends, zone)[0] - starts, readings.seconds)
    return Channel.joined([Channel(starts, seconds, readings.values).take(~skipped)])


def doubts_in(blocks: list[FeedEntry], kind: Fields) -> Counter[str]:
    """How many readings have each quality that is not an actual, checked reading."""
    qualities: Counter[str] = Counter()
    for block in blocks:
        qualities.update(block.qualities)
        qualities[kind.get("defaultQuality", "0")] += len(block.values) - block.values.count(BLANK) - block.with_quality
    return Counter({doubt(code): count for code, count in qualities.items() if count and doubt(code)})


def doubt(quality: str) -> str:
    """Blank for a sound reading. Some portals write a word in place of the code."""
    if quality.lower() in _SOUND:
        return ""
    return codes.QUALITY.named(quality) if quality.isdigit() else words.quoted(quality.lower())
