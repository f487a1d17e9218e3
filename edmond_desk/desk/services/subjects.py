"""Whose usage a comparison is about, and the services that it can be tried on."""

from contextlib import suppress

from msgspec.structs import replace

from edmond_desk.advice.interval_check import mismatch_text, mismatches, without_periods
from edmond_desk.advice.loads.buildings import Building, presumed_building
from edmond_desk.advice.loads.model import LoadModel
from edmond_desk.advice.study import Plan, Study, last_year
from edmond_desk.advice.what_if import cost_on
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Form
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.pricing.next_bill import draft_service, sources_for
from edmond_desk.desk.pricing.read_days import suggested_end
from edmond_desk.desk.reads.account_reads import CheckedReads, check_reads
from edmond_desk.desk.reads.read_form import read_reads
from edmond_desk.desk.services.load_model import shipped_model
from edmond_desk.rating.availability import facts_elsewhere, unmet, with_presumed
from edmond_desk.rating.inputs import BillInputs, Sources, State
from edmond_desk.rating.scope import Scope
from edmond_desk.rating.worksheet import Worksheet
from edmond_desk.tariff import kinds
from edmond_desk.tariff.facts import facts_meet
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.references import needs_daily_demand
from edmond_desk.values.language import ENGLISH, Language
from edmond_desk.values.messages import counted, say
from edmond_desk.values.period import DAY, Period
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC


class Subject(Record, frozen=True):
    """`file` is None for a walk-in. `remarks` say what is odd about the usage itself."""

    office: Office
    name: str
    study: Study
    present: Plan
    file: ServiceFile | None = None
    remarks: tuple[str, ...] = ()
    walk_in_language: str = ENGLISH

    @property
    def heading(self) -> str:
        return self.file.heading if self.file else self.name

    @property
    def language(self) -> Language:
        return self.office.language(self.file.customer.language if self.file else self.walk_in_language)

    def seen_as(self, building: Building | None, model: LoadModel | None = None) -> "Subject":
        """None leaves either as it is."""
        if building in (None, self.study.building) and model is None:
            return self
        study = replace(self.study, building=building or self.study.building, model=model or self.study.model)
        return replace(self, study=study)

    def tariff(self, name: str) -> Tariff:
        return self.study.sources.tariffs.newest(name)

    def plan(self, schedule: str, generation: str, **facts: str) -> Plan:
        tariff = self.tariff(self.present.schedule or self.present.generation)
        return _plan(self.study, schedule, generation, facts_elsewhere(tariff, schedule, self.present.facts) | facts)


def _plan(study: Study, schedule: str, generation: str, facts: dict[str, str]) -> Plan:
    """A firm contract year is made to start with the study, so that exactly one whole year is settled."""
    true_up = study.sources.tariffs.newest(generation).charge_of(kinds.CapacityTrueUp) if generation else None
    return Plan(schedule, generation, facts | ({true_up.starts: str(study.months[0])} if true_up else {}))


def study_of(office: Office, periods: list[BillInputs], sources: Sources) -> tuple[Study, tuple[str, ...]]:
    """At today's rates, with a remark if some interval data had to be set aside."""
    periods, shown = last_year(periods)
    set_aside = mismatches(periods, sources.intervals)
    intervals = without_periods(sources.intervals, [mismatch.inputs for mismatch in set_aside])
    today = Sources(office.tariffs.as_of(office.today), office.factors, intervals, estimate=True)
    building = presumed_building(periods[-1].facts.get("use", ""))
    study = Study(periods, shown, office.tariffs, today, shipped_model(), building, office.riders_for)
    return study, (
        say("{mismatch} It is not used for those months.", mismatch=mismatch_text(set_aside)),
    ) if set_aside else ()


def account_subject(
    office: Office, file: ServiceFile, keyed: CheckedReads | None = None, billed_only: bool = False
) -> Subject:
    """`keyed` are reads not yet stored, whose period then counts as the latest month."""
    if file.service.kind != ELECTRIC:
        raise Refusal("This account has no electric service, and only electric rates can be compared.")
    service, present = file.assignment, office.tariff(file.assignment.schedule)
    if not (service.schedule or service.generation):
        raise Refusal("This account has no service to compare. Give it a rate schedule on its Services tab.")
    periods = [*file.history, *([] if billed_only else _unbilled(office, file, keyed))]
    # Months before a generator or a standby contract lack what the present service is billed on.
    periods = [
        replace(inputs, facts=inputs.facts | file.premise_facts)
        for inputs in periods
        if (inputs.generation or not service.generation)
        and (inputs.schedule or not service.schedule)
        and (inputs.schedule == service.schedule or not (present and needs_daily_demand(present)))
    ]
    if not periods:
        raise Refusal("There is no usage to compare yet. Enter a read, or import interval data.")
    study, remarks = study_of(office, periods, sources_for(office, file))
    unbilled = (say("The last month is not billed yet."),) if periods[-1].period.start >= file.next_start else ()
    facts, presumed = with_presumed(present, service.facts | file.raised_contracts | file.premise_facts)
    plan = _plan(study, service.schedule, service.generation, facts)
    option = office.tariff(service.generation)
    if option and (true_up := option.charge_of(kinds.CapacityTrueUp)) and facts_meet(option, facts, true_up.when):
        remarks += (say("These months are settled as one contract year, in the last of them."),)
    return Subject(office, file.customer.name, study, plan, file, (*unbilled, *presumed, *remarks))


def keyed_reads(office: Office, file: AccountFile, form: Form | None) -> CheckedReads | None:
    """None where the read form is not yet good enough to price."""
    with suppress(Refusal):
        if form is not None:
            checked = check_reads(office, file, read_reads(form, file))
            checked.errors.refuse_if_any()
            return checked
    return None


def _unbilled(office: Office, file: ServiceFile, keyed: CheckedReads | None) -> list[BillInputs]:
    with suppress(Refusal):  # A period that cannot be priced yet is simply not among the months.
        end, month = suggested_end(office, file), None
        if keyed:
            file, end, month = keyed.file.service(file.key), keyed.period.end, keyed.month
        return [draft_service(office, file, end, month, sources_for(office, file, estimate=True)).inputs]
    return []


def on_standby(office: Office, file: ServiceFile | None) -> bool:
    present = office.tariff(file.assignment.schedule) if file else None
    return present is not None and present.charge_of(kinds.OtherSchedule) is not None


def standby_bars(office: Office, file: ServiceFile | None, tariff: Tariff) -> list[str]:
    barred = tariff.bars_supplementary and on_standby(office, file)
    return [say("It permits no standby or supplementary service to a customer's own generator.")] if barred else []


def meter_bars(file: ServiceFile | None, tariff: Tariff) -> list[str]:
    if file is None or len(file.service_meters) <= tariff.meters:
        return []
    return [
        say(
            "It is for {meters}, and this account has {count}.",
            meters=counted("{count} meter", "{count} meters", tariff.meters),
            count=len(file.service_meters),
        )
    ]


def bars_by_facts(office: Office, tariff: Tariff, facts: dict[str, str]) -> list[str]:
    """What can be told with no usage at all."""
    period = Period(office.today, office.today + DAY)
    inputs = BillInputs(period, period.default_month, tariff.id, facts=facts)
    return [
        why for _, why in unmet(Scope(tariff, Worksheet(inputs, State(), Sources(office.tariffs, {}, estimate=True))))
    ]


def eligibility(office: Office, file: ServiceFile, tariff: Tariff, facts: dict[str, str]) -> list[str]:
    """Why the account cannot take a schedule: by its facts, and by its past year where there is one."""
    facts, _ = with_presumed(office.tariff(file.assignment.schedule), facts | file.premise_facts)
    bars = [*bars_by_facts(office, tariff, facts), *standby_bars(office, file, tariff)]
    with suppress(Refusal):
        bars += cost_on(account_subject(office, file).study, Plan(tariff.id, "", facts)).eligibility.barred
    return list(dict.fromkeys(bars))
