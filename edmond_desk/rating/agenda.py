"""What each bill on one version of a schedule goes through, sorted out once for each season."""

from enum import IntEnum
from functools import lru_cache

from edmond_desk.rating.plain_charges import PlainCharge, plain_charge
from edmond_desk.tariff import kinds
from edmond_desk.tariff.facts import passes
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.references import measures_used
from edmond_desk.tariff.vocabulary import SEASON, Frequency, Group
from edmond_desk.values.measures import RECEIVED
from edmond_desk.values.record import Record
from edmond_desk.values.services import ELECTRIC


class Stage(IntEnum):
    """The stages of a bill, in order. Franchise and tax come before the last."""

    CHARGES = 0
    CREDITS = 1
    DISCOUNTS = 2
    AFTER_TAX = 3


_STAGE_OF = {
    Group.CREDIT: Stage.CREDITS,
    Group.DISCOUNT: Stage.DISCOUNTS,
    Group.PURCHASE: Stage.AFTER_TAX,
    Group.GUARANTEE: Stage.AFTER_TAX,
}
_ACROSS_BILLS = (kinds.CarriedCredit, kinds.CapacityTrueUp, kinds.Guarantee)


class AgendaItem(Record, frozen=True):
    charge: kinds.Charge
    conditional: bool
    """Whether anything but the season decides if it applies."""
    once: bool
    """Where the prices change within a period, only the last version prices it."""
    plain: PlainCharge | None


class Agenda(Record, frozen=True):
    stages: tuple[tuple[AgendaItem, ...], ...]
    contracts: tuple[kinds.Contract, ...]
    prices_received: bool
    has_notices: bool
    """Whether it has rules on who may take it, or figures to show or to keep on record."""


@lru_cache(maxsize=1024)
def agenda_of(tariff: Tariff, season: str) -> Agenda:
    stages: list[list[AgendaItem]] = [[] for _ in Stage]
    for charge in tariff.charge:
        seasonal = charge.when[SEASON] if list(charge.when) == [SEASON] and not charge.unless else None
        if seasonal is None or passes(seasonal, season, lambda bound: bound.number):
            conditional = seasonal is None and bool(charge.when or charge.unless)
            once = isinstance(charge, _ACROSS_BILLS) or getattr(charge, "per", "") == Frequency.YEAR
            item = AgendaItem(charge, conditional, once, plain_charge(charge, season))
            stages[_STAGE_OF.get(charge.group, Stage.CHARGES)].append(item)
    contracts = tuple(quantity for quantity in tariff.quantity if isinstance(quantity, kinds.Contract))
    return Agenda(
        tuple(map(tuple, stages)),
        contracts,
        any(name.startswith(RECEIVED) for name in measures_used(tariff)),
        bool(contracts or tariff.shows or tariff.availability or tariff.service != ELECTRIC),
    )
