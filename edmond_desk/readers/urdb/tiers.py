"""Reads a period's list of tiers as price blocks."""

from decimal import Decimal
from itertools import pairwise, takewhile

from edmond_desk.readers.urdb.record import CANNOT_BILL, Tier, UrdbRecord
from edmond_desk.values.figures import number, price
from edmond_desk.values.record import Record


class PricedTier(Record, frozen=True):
    """`heading` is the larger tier that it lies within."""

    tier: Tier
    heading: Tier | None = None

    @property
    def is_open(self) -> bool:
        return self.tier.up_to is None and (self.heading is None or self.heading.up_to is None)


class Tiers(Record, frozen=True):
    """The last of `priced` takes all the remaining use. `notes` say where the record left room for doubt."""

    priced: tuple[PricedTier, ...]
    notes: tuple[str, ...]

    @property
    def first_price(self) -> Decimal:
        return self.priced[0].tier.price

    @property
    def is_free(self) -> bool:
        return not any(step.tier.price for step in self.priced)


def read_tiers(record: UrdbRecord, key: str, tiers: list[Tier]) -> Tiers:
    steps = _under_headings(tiers)
    if any(step.tier.rate is None and step.tier.adjustment is None for step in steps):
        raise record.refusal(key, "A tier has no rate. Copy it into the record from the utility's filed tariff.")
    if not any(step.tier.price for step in steps):
        return Tiers((steps[-1],), ())
    end = next((place for place, step in enumerate(steps) if step.is_open), len(steps) - 1)
    if any(step.tier.price != steps[end].tier.price for step in steps[end:]):
        raise record.refusal(key, f"A tier with no max comes before one with another price. {CANNOT_BILL}")
    priced = [*(step for step in steps[:end] if step.tier.up_to != 0), steps[end]]
    for lower, upper in pairwise(priced[:-1]):
        alike = (lower.tier.unit, lower.heading) == (upper.tier.unit, upper.heading)
        if alike and lower.tier.up_to and upper.tier.up_to and upper.tier.up_to <= lower.tier.up_to:
            ends = f"{number(upper.tier.up_to)} follows one that ends at {number(lower.tier.up_to)}"
            raise record.refusal(key, f"A tier that ends at {ends}, so its size is not known. {CANNOT_BILL}")
    return Tiers(tuple(priced), tuple(f"{key}: {note}" for note in _doubts(priced)))


def _is_by_demand(tier: Tier) -> bool:
    return tier.unit.startswith("kwh/")


def _under_headings(tiers: list[Tier]) -> list[PricedTier]:
    """A tier sized by demand, followed by tiers in plain kWh, is a heading for them and prices nothing itself."""
    steps: list[PricedTier] = []
    place = 0
    while place < len(tiers):
        tier, following = tiers[place], tiers[place + 1 :]
        inside = list(takewhile(lambda later: not _is_by_demand(later), following)) if _is_by_demand(tier) else []
        # The last tier has no limit for its unit to apply to, so records leave that as kWh. It is just "the rest".
        if len(following) == 1 and tier.rate:
            inside = []
        if inside:
            steps += [PricedTier(inner, tier) for inner in inside]
        else:
            steps.append(PricedTier(tier))
        place += 1 + len(inside)
    return steps


def _doubts(priced: list[PricedTier]) -> list[str]:
    notes = []
    last = priced[-1]
    for limit in (tier.up_to for tier in (last.tier, last.heading) if tier and tier.up_to is not None):
        notes.append(f"The last tier ends at {number(limit)}. Usage above that is billed at the last tier's price.")
    for step in priced:
        if step.heading and step.heading.rate:
            notes.append(
                "A tier sized by demand is read as a heading for the kWh tiers after it, so its own rate of "
                f"{price(step.heading.rate)} is not billed. Check this against the filed tariff."
            )
        if step.heading and step.heading is not priced[0].heading and step.tier.up_to:
            notes.append(
                "The kWh tiers inside a later tier are counted from the month's first kWh. "
                "Check this against the filed tariff."
            )
    return notes
