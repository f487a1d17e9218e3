"""What a schedule would have done to each account's past year, before it is published."""

from bisect import bisect_right
from collections.abc import Sequence
from decimal import Decimal
from functools import reduce
from math import floor

from msgspec.structs import replace

from edmond_desk.advice.study import Plan
from edmond_desk.advice.what_if import cost_on
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import each_file, open_ids
from edmond_desk.desk.core.office import Office, current_office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.services.subjects import account_subject
from edmond_desk.desk.workshop.past_year import YearCost, billed_like, year_cost
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import words
from edmond_desk.values.figures import HUNDRED, ZERO, number, rounded, total
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC

_MOST_BARS = 10
_BAR_WIDTHS = tuple(Decimal(size).scaleb(power) for power in range(-1, 9) for size in (1, 2, 5))


class Effect(Record, frozen=True):
    """The utility's revenue from one account. Where the reads leave a range, these are the typical figures."""

    account: str
    name: str
    before: Decimal
    after: Decimal
    exact: bool

    @property
    def change(self) -> Decimal:
        return self.after - self.before

    @property
    def percent(self) -> Decimal | None:
        return rounded(self.change / abs(self.before) * HUNDRED, 1) if self.before else None


class Impact(Record, frozen=True):
    """`effects` has the largest increases first.

    `tried_on` is the schedule whose accounts were priced, or None for every account that qualifies.
    """

    tried_on: Tariff | None
    effects: list[Effect]
    unpriced: dict[str, str]
    """Why, by account number."""
    without_factor: int
    """How many accounts have a factor that is not entered, and that only one side uses."""

    @property
    def whole(self) -> Effect:
        return Effect(
            "",
            "",
            total(effect.before for effect in self.effects),
            total(effect.after for effect in self.effects),
            True,
        )

    @property
    def histogram(self) -> list[tuple[str, int]]:
        """How many accounts' bills change by each range of percent."""
        changes = [effect.percent for effect in self.effects if effect.percent is not None]
        if not changes:
            return []
        low, high = min(changes), max(changes)
        width = next((size for size in _BAR_WIDTHS if (high - low) / size < _MOST_BARS - 1), _BAR_WIDTHS[-1])
        edges = [width * step for step in range(floor(low / width), floor(high / width) + 1)]
        places = [bisect_right(edges, change) - 1 for change in changes]
        return [(f"{number(edge)} to {number(edge + width)}", places.count(place)) for place, edge in enumerate(edges)]


def impact_of(desk: Desk, tariff: Tariff, copied_from: str, progress: Progress = no_progress) -> Impact:
    """A schedule that nobody is on yet is tried on the accounts of the one that it was copied from, or on all."""
    office = current_office(desk)
    source = tariff.id if tariff.id in office.tariffs else copied_from
    impact = _impact(desk, office, {source: tariff}, open_ids(desk, source), progress)
    return replace(impact, tried_on=office.tariffs.newest(source) if source else None)


def impact_of_all(desk: Desk, tariffs: Sequence[Tariff], progress: Progress = no_progress) -> Impact:
    """Of several new versions at once, on each account's whole year. Of two versions of a schedule, the later."""
    ids = {account_id for name in {tariff.id for tariff in tariffs} for account_id in open_ids(desk, name)}
    return _impact(desk, current_office(desk), {tariff.id: tariff for tariff in tariffs}, sorted(ids), progress)


def _impact(desk: Desk, office: Office, trials: dict[str, Tariff], ids: Sequence[int], progress: Progress) -> Impact:
    """`trials` has each new version, by the schedule whose accounts it is tried on."""
    today = office.tariffs.as_of(office.today)
    proposed = reduce(Library.with_version, trials.values(), today)
    effects, unpriced, left_out = [], {}, 0
    for file in each_file(desk, ids, progress):
        try:
            years = [
                both
                for service in file.open_services
                for source, tariff in trials.items()
                if _is_on(service, source, tariff)
                if (both := _both_ways(office, file, service, tariff, source, (today, proposed)))
            ]
        except Refusal as refusal:
            unpriced[file.account.number] = refusal.message
            continue
        if years:
            was, becomes = (total(year.revenue for year in side) for side in zip(*years, strict=True))
            exact = all(year.exact for both in years for year in both)
            effects.append(Effect(file.account.number, file.customer.name, was, becomes, exact))
            left_out += any(before.left_out != after.left_out for before, after in years)
    effects.sort(key=lambda effect: (-(effect.percent or ZERO), -effect.change))
    return Impact(None, effects, unpriced, left_out)


def _is_on(service: ServiceFile, schedule: str, tariff: Tariff) -> bool:
    """With no schedule named, whether it has any retail one for the same kind of service."""
    terms = service.assignment
    if not schedule:
        return bool(terms.schedule) and service.service.kind == tariff.service
    return schedule in (terms.schedule, terms.generation, *terms.facts.values())


def describe_impact(tariff: Tariff | None, impact: Impact) -> list[str]:
    """What was compared, and then anything that makes the figures less sure. With no `tariff`, it was several."""
    compared = "at today's rates and at the new rates, before franchise fees and tax."
    if tariff is None:
        sentences = [f"This prices the past year of each service whose schedule changes, {compared}"]
    elif impact.tried_on and impact.tried_on.id == tariff.id:
        sentences = [f"This prices the past year of each account on {tariff.code} {compared}"]
    else:
        whose = f"each account on {impact.tried_on.code}" if impact.tried_on else "each account that qualifies"
        sentences = [
            f"No account is on {tariff.code} yet, so no bill changes. This prices the past year of {whose} {compared}"
        ]
    if ranged := sum(not effect.exact for effect in impact.effects):
        sentences.append(f"For {words.count(ranged, 'account')}, the reads do not settle the cost, so it is estimated.")
    if impact.without_factor:
        accounts = words.count(impact.without_factor, "account")
        sentences.append(f"For {accounts}, a factor has not been entered, and one side leaves it out.")
    if impact.unpriced:
        account, why = next(iter(impact.unpriced.items()))
        sentences.append(
            f"{words.count(len(impact.unpriced), 'account')} could not be priced. Account {account}: {why}"
        )
    return sentences


def _both_ways(
    office: Office,
    file: AccountFile,
    service: ServiceFile,
    tariff: Tariff,
    source: str,
    libraries: tuple[Library, Library],
) -> tuple[YearCost, YearCost] | None:
    """At today's rates and at the new. None for a service with no past, or one that could not take a new schedule."""
    if tariff.service == ELECTRIC:
        return _electric_both_ways(office, service, tariff, source) if service.history else None
    today, proposed = libraries
    present = today.newest(service.assignment.schedule)
    history = billed_like(office, file, service, tariff if tariff.priced_on else present)
    if not history or history[-1].period.end <= service.start:
        return None
    return year_cost(office, service, history, today, present.id), year_cost(
        office, service, history, proposed, tariff.id
    )


def _electric_both_ways(
    office: Office, file: ServiceFile, tariff: Tariff, source: str
) -> tuple[YearCost, YearCost] | None:
    subject = account_subject(office, file, billed_only=True)
    study, now = subject.study, subject.present
    schedule, option = (
        tariff.id if name == (source or now.schedule) else name for name in (now.schedule, now.generation)
    )
    moved = Plan(schedule, option, {key: tariff.id if value == source else value for key, value in now.facts.items()})
    before, after = cost_on(study, now), cost_on(study.on_tariffs(study.sources.tariffs.with_version(tariff)), moved)
    if why := before.unpriced or after.unpriced:
        raise Refusal(why)
    if after.eligibility.barred and not source:
        return None
    was, becomes = (YearCost(year.revenue, frozenset(year.left_out), year.exact) for year in (before, after))
    return was, becomes
