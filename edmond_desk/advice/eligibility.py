"""Whether a customer may take a schedule, when the usage on its terms is not all known."""

from collections.abc import Sequence

from edmond_desk.advice.replay import Pricer
from edmond_desk.rating.availability import unchecked, unmet
from edmond_desk.rating.inputs import BillInputs, Past, Sources, State
from edmond_desk.rating.scope import Scope
from edmond_desk.rating.worksheet import Worksheet
from edmond_desk.tariff.model import Tariff
from edmond_desk.values.record import Record


class Eligibility(Record, frozen=True):
    """Each holds the rules at fault, in the schedule's own words."""

    barred: tuple[str, ...] = ()
    likely_barred: tuple[str, ...] = ()
    """Failed by the likely usage, though some usage that the reads allow would pass."""
    maybe_barred: tuple[str, ...] = ()
    """Failed at an extreme, or not checked because something about the premises is not recorded."""


class Failure(Record, frozen=True):
    """Too little at one extreme and too much at the other bars nobody, so the side is kept."""

    rule: str
    falls_short: bool


def failures(tariff: Tariff, periods: Sequence[BillInputs], sources: Sources) -> dict[Failure, str]:
    """As the last month stands, each with the figure at fault. They rest on usage alone, so no bill is priced."""
    *earlier, last = periods
    scope, found = Scope(tariff, Worksheet(last, State(tuple(map(Past, earlier))), sources)), {}
    for rule, why in unmet(scope):
        floors = {name: test.floor for name, test in rule.requires.items()}
        found[Failure(rule.says, not scope.meets(floors))] = why
    return found


def eligibility_of(pricer: Pricer) -> Eligibility:
    replay = pricer.replay
    corners = [failures(replay.tariff, pricer.inputs_for(usages), pricer.sources) for usages in replay.corners]
    sure = {failure: why for failure, why in corners[0].items() if all(failure in corner for corner in corners)}
    barred = [
        why if all(corner[failure] == why for corner in corners) else failure.rule for failure, why in sure.items()
    ]
    unsure = dict.fromkeys(failure.rule for corner in corners for failure in corner if failure not in sure)
    likely = failures(replay.tariff, pricer.inputs_for(replay.typical), pricer.sources) if unsure else {}
    return Eligibility(
        (*replay.not_offered.values(), *barred),
        tuple(failure.rule for failure in likely if failure not in sure),
        (*unsure, *unchecked(replay.tariff, replay.plan.facts)),
    )
