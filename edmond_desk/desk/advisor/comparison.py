"""One customer's past year on each schedule, with what stands in the way of taking it. It posts nothing."""

from datetime import date
from decimal import Decimal

from edmond_desk.advice.habits import SAME_HABITS, Habits
from edmond_desk.advice.load_pictures import LoadPicture, load_picture
from edmond_desk.advice.replay import Pricer, Replay
from edmond_desk.advice.study import Plan
from edmond_desk.advice.verdicts import Outlook, outlook
from edmond_desk.advice.what_if import Likely, Outcome, likely_outcome, with_limits
from edmond_desk.desk.advisor import phrases, plans
from edmond_desk.desk.advisor.plans import Standing
from edmond_desk.desk.services.subjects import Subject, meter_bars, on_standby, standby_bars
from edmond_desk.desk.services.switches import locked_until, term_in_the_way
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import words
from edmond_desk.values.figures import money
from edmond_desk.values.messages import Message, in_english_as, say
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class Questions(Record, frozen=True):
    """What the clerk asks beyond the plain comparison. `others` adds the schedules that the utility does not offer."""

    habits: Habits = SAME_HABITS
    others: bool = False
    contract_kw: str = ""


class Option(Record, frozen=True):
    """`saving` is against today's cost, and negative where this costs more. `bars` say why it cannot be taken."""

    title: str
    code: str
    standing: Standing
    outcome: Outcome
    replay: Replay | None = None
    saving: Likely = Likely()
    outlook: Outlook = Outlook.UNKNOWN
    bars: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()
    opens_on: date | None = None
    for_reference: bool = False


class Comparison(Record, frozen=True):
    """The present service first, then those that may be taken, cheapest first. `today` is with habits unchanged."""

    subject: Subject
    questions: Questions
    today: Outcome
    options: tuple[Option, ...]

    @property
    def best(self) -> Option:
        """The one to talk about first."""
        return next((option for option in self.options[1:] if option.standing in _TAKEABLE), self.options[0])

    def picture(self, option: Option, place: int) -> LoadPicture | None:
        plan, study = option.outcome.plan, self.subject.study
        return load_picture(study.priced[place], self.subject.tariff(plan.schedule or plan.generation), study.sources)


_TAKEABLE = (Standing.OPEN, Standing.LATER)
_PLAIN = Questions()


def compare(
    subject: Subject, questions: Questions = _PLAIN, earlier: Comparison | None = None, progress: Progress = no_progress
) -> Comparison:
    """An `earlier` comparison of the same subject lends what it worked out, so that a slider only prices again."""
    if earlier and earlier.subject is not subject:
        earlier = None
    replays = [option.replay for option in earlier.options if option.replay] if earlier else []

    def known(plan: Plan) -> Replay | None:
        return next((replay for replay in replays if replay.plan == plan), None)

    def priced(plan: Plan, habits: Habits) -> tuple[Outcome, Replay | None]:
        try:
            replays.append(replay := known(plan) or Replay(subject.study, plan))
            outcome = likely_outcome(pricer := Pricer(replay, habits))
            # The extremes take as long again, and matter only for a choice that the customer really has.
            is_moot = habits or (outcome.eligibility.barred and plan != subject.present)
            return outcome if is_moot else with_limits(outcome, pricer), replay
        except Refusal as refusal:
            return Outcome(plan, unpriced=_why_unpriced(refusal)), None

    today = earlier.today if earlier else priced(subject.present, SAME_HABITS)[0]
    tried, options = plans.plans_for(subject, questions.others, questions.contract_kw), []
    for done, plan in enumerate(tried):
        progress(done, len(tried))
        is_today = plan == subject.present and not questions.habits
        outcome, replay = (today, known(plan)) if is_today else priced(plan, questions.habits)
        options.append(_option(subject, today, outcome, replay))
    return Comparison(subject, questions, today, (options[0], *sorted(options[1:], key=_rank)))


def _why_unpriced(refusal: Refusal) -> str:
    """Most refusals are worded for a clerk, and so only in English."""
    if isinstance(refusal.message, Message):
        return refusal.message
    return in_english_as(refusal.message, say("Our records do not have what is needed to price it."))


def _rank(option: Option) -> tuple[bool, bool, int, Decimal]:
    standing = list(Standing).index(option.standing)
    return option.for_reference, bool(option.outcome.unpriced), standing, -option.saving.typical


def _option(subject: Subject, today: Outcome, outcome: Outcome, replay: Replay | None) -> Option:
    plan, file, office = outcome.plan, subject.file, subject.office
    tariff = subject.tariff(plan.schedule or plan.generation)
    title, code = plans.title_of(subject, plan), plans.title_of(subject, plan, short=True)
    for_reference = plan.schedule != subject.present.schedule and not plans.is_on_offer(subject, tariff)
    if outcome.unpriced:
        lacks = _lacks(tariff, plan)
        standing = Standing.BARRED if lacks else Standing.UNPRICED
        return Option(title, code, standing, outcome, bars=(lacks or outcome.unpriced,), for_reference=for_reference)

    eligibility, term = outcome.eligibility, term_in_the_way(office, file, plan.schedule, office.today) if file else ""
    opens_on = locked_until(office, file, plan.schedule, office.today) if file else None
    bars = (*eligibility.barred, *meter_bars(file, tariff), *standby_bars(office, file, tariff))
    caveats = []
    if plan == subject.present:
        standing, bars = Standing.PRESENT, ()
        caveats += [say("The account no longer fits this schedule. {why}", why=why) for why in eligibility.barred]
    elif bars:
        standing = Standing.BARRED
    elif eligibility.likely_barred:
        standing, bars = Standing.LIKELY_BARRED, eligibility.likely_barred
    elif opens_on:
        standing, bars = Standing.LATER, (term,)
    else:
        standing = Standing.OPEN
        caveats += [
            say("The records do not show that the account qualifies. {rule}", rule=rule)
            for rule in eligibility.maybe_barred
        ]
        caveats += [term] if term else []
        if on_standby(office, file) and plan.schedule != subject.present.schedule:
            caveats.append(
                say("It has no terms for running a generator in parallel, so those would have to be agreed.")
            )
    caveats += _caveats_on_cost(outcome, tariff, for_reference)
    saving = Likely() if outcome is today else today.likely.less(outcome.likely)
    return Option(
        title,
        code,
        standing,
        outcome,
        replay,
        saving,
        outlook(outcome, today),
        bars,
        tuple(caveats),
        opens_on,
        for_reference,
    )


def _caveats_on_cost(outcome: Outcome, tariff: Tariff, for_reference: bool) -> list[str]:
    caveats = [phrases.left_out_text(outcome.left_out), phrases.unvalued_text(outcome.left)]
    if outcome.banked:
        caveats.append(
            say("The cost is after {banked} of credit that would be left unused.", banked=money(outcome.banked))
        )
    if for_reference:
        caveats.append(say("This schedule is not offered here, and is shown only for reference."))
    if tariff.sample:
        caveats.append(say("This schedule is a made-up sample."))
    return [caveat for caveat in caveats if caveat]


def _lacks(tariff: Tariff, plan: Plan) -> str:
    needed = [
        words.lower(fact.label) for fact in tariff.fact if fact.required and not fact.when and fact.id not in plan.facts
    ]
    return (
        say("It needs the {needed}, which this service does not have.", needed=words.series(needed)) if needed else ""
    )
