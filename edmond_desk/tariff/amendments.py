"""What a new version of a schedule changes, so that each part cites the authority that set it."""

from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from edmond_desk.tariff.kinds import BaseCharge
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.parts import Clause, NamedClause
from edmond_desk.tariff.references import inner_charges, prices_of, quantities_of
from edmond_desk.tariff.vocabulary import SEASON
from edmond_desk.values.measures import find_measure

Place = tuple[str, str]
"""A section of the file, and the id or the place of a clause in it."""
_WORDING = ("cite", "ruling", "label", "says", "help")


def clauses(tariff: Tariff) -> dict[Place, Clause]:
    found: dict[Place, Clause] = {}
    for section in Tariff.model_fields:
        value = getattr(tariff, section)
        for place, clause in enumerate(value if isinstance(value, tuple) else [value]):
            if isinstance(clause, Clause):
                found[section, getattr(clause, "id", str(place))] = clause
    for charge in tariff.charge:
        found |= {(f"charge.{charge.id}", inner.id): inner for inner in inner_charges(charge)}
    return found


def unchanged_clauses(old: Tariff, new: Tariff) -> dict[Place, Clause]:
    """The old version's clauses that bill just the same in the new, with all that they depend on."""
    before, after = clauses(old), clauses(new)
    return {
        place: clause
        for place, clause in before.items()
        if place in after and list(_substance(old, clause)) == list(_substance(new, after[place]))
    }


def stale_citations(old: Tariff, new: Tariff) -> tuple[str, ...]:
    """The labels of the charges that changed under a new source, and still name the old source."""
    if old.source == new.source:
        return ()
    before, unchanged = clauses(old), unchanged_clauses(old, new)
    return tuple(
        clause.label
        for place, clause in clauses(new).items()
        if isinstance(clause, BaseCharge) and place in before and place not in unchanged
        if clause.cite == before[place].cite and old.source in clause.cite
    )


def _without_wording(value: Any) -> Any:
    if isinstance(value, BaseModel):
        return {key: _without_wording(getattr(value, key)) for key in type(value).model_fields if key not in _WORDING}
    if isinstance(value, dict):
        return {key: _without_wording(inner) for key, inner in value.items()}
    if isinstance(value, tuple):
        return [_without_wording(inner) for inner in value]
    return value


def _substance(tariff: Tariff, clause: Clause) -> Iterator[object]:
    """The clause, and the quantities, seasons, hours and demand window that its amount turns on."""
    yield _without_wording(clause)
    if not isinstance(clause, NamedClause):
        return
    is_seasonal = SEASON in (*clause.when, *clause.unless) or getattr(clause, "from_season", None)
    if is_seasonal or any(price.by_season for price in prices_of(clause)):
        yield {season: set(months) for season, months in tariff.seasons.items()}
    for inner in inner_charges(clause):
        yield from _substance(tariff, inner)
    for name in (*quantities_of(clause), *clause.decided_by):
        if name in tariff.quantities:
            yield from _substance(tariff, tariff.quantities[name])
        elif found := find_measure(name):
            if found.time_of_use:
                yield _without_wording((tariff.time_of_use, tariff.holidays))
            if found.is_demand:
                yield _without_wording(tariff.demand)
