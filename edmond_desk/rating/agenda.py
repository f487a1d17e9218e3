"""What each bill on one version of a schedule goes through, sorted out once for each season."""

from functools import lru_cache

from edmond_desk.tariff import kinds
from edmond_desk.tariff.facts import passes
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.references import measures_used
from edmond_desk.values.measures import RECEIVED
from edmond_desk.values.record import Record

OWN, CREDIT, DISCOUNT, OUTSIDE = range(4)
"""The steps of a bill, in order. Franchise and tax come before the last."""
_STEP_OF = {"credit": CREDIT, "discount": DISCOUNT, "purchase": OUTSIDE, "guarantee": OUTSIDE}
_ACROSS_BILLS = (kinds.CarriedCredit, kinds.CapacityTrueUp, kinds.Guarantee)


class Item(Record, frozen=True):
    charge: kinds.Charge
    conditional: bool
    """Whether anything but the season decides if it applies."""
    once: bool
    """Where the prices change within a period, only the last version prices it."""


class Agenda(Record, frozen=True):
    steps: tuple[tuple[Item, ...], ...]
    contracts: tuple[kinds.Contract, ...]
    prices_received: bool


@lru_cache(maxsize=1024)
def agenda_of(tariff: Tariff, season: str) -> Agenda:
    steps: list[list[Item]] = [[] for _ in range(OUTSIDE + 1)]
    for charge in tariff.charge:
        seasonal = charge.when["season"] if list(charge.when) == ["season"] and not charge.unless else None
        if seasonal is None or passes(seasonal, season, lambda bound: bound.number):
            conditional = seasonal is None and bool(charge.when or charge.unless)
            once = isinstance(charge, _ACROSS_BILLS) or getattr(charge, "per", "") == "year"
            steps[_STEP_OF.get(charge.group, OWN)].append(Item(charge, conditional, once))
    return Agenda(
        tuple(map(tuple, steps)),
        tuple(each for each in tariff.quantity if isinstance(each, kinds.Contract)),
        any(name.startswith(RECEIVED) for name in measures_used(tariff)),
    )
