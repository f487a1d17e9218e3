"""A customer's year with solar panels, a battery or a car, under each option that the utility offers."""

from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.advice.equipment.choices import Equipment
from edmond_desk.advice.equipment.facts import generator_facts
from edmond_desk.advice.equipment.projection import Projection, Projector
from edmond_desk.advice.equipment.sunshine import Sunshine
from edmond_desk.advice.equipment.whole_year import with_whole_year
from edmond_desk.advice.study import Plan
from edmond_desk.advice.what_if import Outcome, cost_on
from edmond_desk.desk.advisor import phrases, plans
from edmond_desk.desk.services.subjects import Subject, bars_by_facts, meter_bars
from edmond_desk.desk.services.switches import term_in_the_way
from edmond_desk.rating.availability import check_pairing
from edmond_desk.tariff.vocabulary import TariffKind
from edmond_desk.values.messages import say
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class Prospect(Record, frozen=True):
    """One option. `bars` say why it cannot be taken, and there is no `projection` where it cannot be priced."""

    code: str
    projection: Projection | None
    bars: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()
    missing: str = ""
    """A factor that is left out of one side alone, so that no saving can be told."""

    @property
    def saving_typical(self) -> Decimal:
        return self.projection.saving.typical if self.projection else Decimal(0)


class Appraisal(Record, frozen=True):
    """The subject's study has been filled out to a year with `added_months`. The best prospect comes first."""

    subject: Subject
    equipment: Equipment
    place: str
    today: Outcome
    added_months: tuple[RevenueMonth, ...]
    prospects: tuple[Prospect, ...]


def _plans(subject: Subject, equipment: Equipment) -> Iterator[Plan | Prospect]:
    """An option that no schedule here can carry comes as a prospect that says so."""
    present = subject.present
    retail = [
        tariff
        for tariff in plans.tariffs_to_try(subject, TariffKind.RETAIL)
        if tariff.id != present.schedule
        and all(fact.id in present.facts for fact in tariff.fact if fact.required and not fact.when)
        and not (bars_by_facts(subject.office, tariff, present.facts) or meter_bars(subject.file, tariff))
    ]
    options = plans.tariffs_to_try(subject, TariffKind.GENERATION) if equipment.panels else []
    for option in options:
        if elections := list(plans.elections(subject, option, retail)):
            yield from elections
        else:
            yield Prospect(
                option.code, None, (f"{option.code} needs a time-of-use schedule, and none is open to you.",)
            )
    if not options:
        yield present
        yield from (subject.plan(tariff.id, present.generation) for tariff in retail)


def _caveats(subject: Subject, equipment: Equipment, projection: Projection, today: Outcome) -> Iterator[str]:
    plan, office = projection.plan, subject.office
    if plan.schedule != subject.present.schedule:
        code = subject.tariff(plan.schedule).code
        alone = cost_on(subject.study, subject.plan(plan.schedule, subject.present.generation))
        yield say("This includes moving to {code}.", code=code)
        if not alone.unpriced:
            yield phrases.saving_sentence(say("That move alone"), today.likely.less(alone.likely), subject.study)
        yield term_in_the_way(office, subject.file, plan.schedule, office.today) if subject.file else ""
    if equipment.panels and not plan.generation:
        yield say("The utility offers no purchase option, so energy sent back earns nothing.")
    yield from (say("We would need to confirm that you qualify. {rule}", rule=rule) for rule in projection.unchecked)
    yield phrases.left_out_text(projection.left_out)
    yield phrases.unvalued_text(projection.left)


def appraise(subject: Subject, equipment: Equipment, sunshine: Sunshine, progress: Progress = no_progress) -> Appraisal:
    if not subject.present.schedule:
        raise Refusal("This account only sells energy, so it has no bill for new equipment to change.")
    study, added = with_whole_year(subject.study)
    subject = replace(subject, study=study)
    today = cost_on(study, subject.present)
    if today.unpriced:
        raise Refusal(today.unpriced)
    projectors: dict[str, Projector] = {}

    def prospect_of(plan: Plan) -> Prospect:
        code = plans.title_of(subject, plan, short=True)
        try:
            if plan.generation:
                option = subject.tariff(plan.generation)
                check_pairing(subject.tariff(plan.schedule), option)
                plan = replace(plan, facts=generator_facts(study, option, plan.facts, equipment))
            if plan.schedule not in projectors:
                projectors[plan.schedule] = Projector(study, subject.plan(plan.schedule, ""), equipment, sunshine)
            projection = projectors[plan.schedule].project(plan, today)
        except Refusal as refusal:
            return Prospect(code, None, (refusal.message,))
        one_sided = sorted(set(projection.left_out) ^ set(today.left_out))
        caveats = tuple(filter(None, _caveats(subject, equipment, projection, today)))
        return Prospect(code, projection, projection.barred, caveats, one_sided[0] if one_sided else "")

    tried, prospects = list(_plans(subject, equipment)), []
    for done, plan in enumerate(tried):
        progress(done, len(tried))
        prospects.append(plan if isinstance(plan, Prospect) else prospect_of(plan))
    prospects.sort(key=lambda one: (one.projection is None, bool(one.bars or one.missing), -one.saving_typical))
    return Appraisal(subject, equipment, sunshine.place, today, tuple(added), tuple(prospects))
