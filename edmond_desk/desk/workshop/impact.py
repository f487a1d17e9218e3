"""What a schedule would have done to each account's past year, before it is published."""

from bisect import bisect_right
from dataclasses import dataclass
from decimal import Decimal

from edmond_desk.advice.study import Plan
from edmond_desk.advice.what_if import Outcome, cost_on
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import each_file, open_ids
from edmond_desk.desk.core.office import Office, current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.services.subjects import account_subject
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import words
from edmond_desk.values.figures import HUNDRED, ZERO, number, rounded, total
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal

_MOST_BARS = 10
_BAR_WIDTHS = tuple(Decimal(size).scaleb(power) for power in range(-1, 9) for size in (1, 2, 5))


@dataclass(frozen=True)
class Effect:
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


@dataclass(frozen=True)
class Impact:
    """`effects` has those hit hardest first."""

    about: str
    effects: list[Effect]
    remarks: list[str]

    @property
    def whole(self) -> Effect:
        return Effect(
            "", "", total(each.before for each in self.effects), total(each.after for each in self.effects), True
        )

    @property
    def histogram(self) -> list[tuple[str, int]]:
        """How many accounts' bills change by each range of percent."""
        changes = [each.percent for each in self.effects if each.percent is not None]
        if not changes:
            return []
        low, high = min(changes), max(changes)
        width = next((each for each in _BAR_WIDTHS if (high - low) / each < _MOST_BARS - 1), _BAR_WIDTHS[-1])
        first = int(low // width) - (low % width < 0)
        edges = [width * step for step in range(first, int(high // width) + 1)]
        places = [bisect_right(edges, each) - 1 for each in changes]
        return [(f"{number(edge)} to {number(edge + width)}", places.count(place)) for place, edge in enumerate(edges)]


def impact_of(desk: Desk, tariff: Tariff, copied_from: str, progress: Progress = no_progress) -> Impact:
    """A schedule that nobody is on yet is tried on the accounts of the one that it was copied from, or on all."""
    office = current_office(desk)
    source = tariff.id if tariff.id in office.tariffs else copied_from
    effects, unpriced, left_out = [], [], 0
    for file in each_file(desk, open_ids(desk, source), progress):
        service = file.service
        if not file.history or (
            source not in (service.schedule, service.generation, *service.facts.values())
            if source
            else not service.schedule
        ):
            continue
        try:
            before, after = _both_ways(office, file, tariff, source)
        except Refusal as refusal:
            unpriced.append(f"account {file.account.number}: {refusal.message}")
            continue
        if after:
            was, becomes = (
                total(month.typical.revenue for month in each.months) - each.banked for each in (before, after)
            )
            effects.append(Effect(file.account.number, file.customer.name, was, becomes, before.exact and after.exact))
            left_out += before.left_out != after.left_out
    effects.sort(key=lambda each: (-(each.percent or ZERO), -each.change))
    ranged = sum(not each.exact for each in effects)
    remarks = [
        f"For {words.count(ranged, 'account')} the reads leave a range, so typical figures are used." * bool(ranged),
        f"For {words.count(left_out, 'account')} a factor is not entered, and one side leaves it out." * bool(left_out),
        *(f"Not priced: {len(unpriced):,}. The first is {why}" for why in unpriced[:1]),
    ]
    about = f"Each account on {tariff.code}"
    if source != tariff.id:
        whose = f"each account on {office.tariffs.newest(source).code}" if source else "each account that qualifies"
        about = f"Nobody is on {tariff.code} yet, so no bill changes. If {whose} took it"
    return Impact(
        f"{about}: its past year at today's rates and at the new ones, before franchise and tax.",
        effects,
        list(filter(None, remarks)),
    )


def _both_ways(office: Office, file: AccountFile, tariff: Tariff, source: str) -> tuple[Outcome, Outcome | None]:
    subject = account_subject(office, file, billed_only=True)
    study, now = subject.study, subject.present
    schedule, option = (
        tariff.id if name == (source or now.schedule) else name for name in (now.schedule, now.generation)
    )
    moved = Plan(schedule, option, {key: tariff.id if value == source else value for key, value in now.facts.items()})
    before, after = cost_on(study, now), cost_on(study.on_tariffs(study.sources.tariffs.with_version(tariff)), moved)
    if why := before.unpriced or after.unpriced:
        raise Refusal(why)
    return before, None if after.barred and not source else after
