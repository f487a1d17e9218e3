"""The bill beside the read form, worked out again at every keystroke from a file read once."""

from dataclasses import dataclass, field, replace
from decimal import Decimal

from edmond_desk.desk.bills.issue import refuse_samples
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import YES, Field, Form, Section
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.pricing.next_bill import (
    Draft,
    EstimateTooHigh,
    draft_bill,
    register_key,
    sources_for,
    suggested_end,
    usual_month,
)
from edmond_desk.desk.pricing.pages import preview_pages
from edmond_desk.desk.reads import account_reads
from edmond_desk.documents.bill_pdf import letters_missing
from edmond_desk.ledger.issued import Page
from edmond_desk.metering.registers import dial_text
from edmond_desk.metering.usage import Gap
from edmond_desk.rating.worksheet import MissingFactor
from edmond_desk.tariff.references import needs_daily_demand
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter
from edmond_desk.values.figures import number, quantity
from edmond_desk.values.measures import measure
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.refusal import Refusal

_LONG_AGO_DAYS = 25


@dataclass
class Trial:
    period: Period | None = None
    month: RevenueMonth | None = None
    errors: dict[str, str] = field(default_factory=dict)
    usage: dict[str, str] = field(default_factory=dict)
    doubts: dict[str, str] = field(default_factory=dict)
    rollovers: dict[str, str] = field(default_factory=dict)
    draft: Draft | None = None
    pages: list[Page] = field(default_factory=list)
    held: str = ""
    """Why it cannot be issued yet. There may still be an estimate in `draft`."""
    needs_factor: tuple[RevenueMonth, str] | None = None
    """The month and the key."""
    needs_true_up: bool = False
    has_gap: bool = False
    estimated: bool = False
    flags: list[str] = field(default_factory=list)

    @property
    def total(self) -> Decimal | None:
        return self.draft.bill.total if self.draft and not self.held else None


class LiveBill:
    def __init__(self, desk: Desk, account_id: int) -> None:
        self.office, self.file = open_file(desk, account_id)
        self._sources = {estimate: sources_for(self.office, self.file, estimate) for estimate in (False, True)}
        tariff = self.office.tariff(self.file.service.schedule)
        self.takes_daily_demands = tariff is not None and needs_daily_demand(tariff)

    def stored_form(self) -> dict[str, str]:
        return account_reads.stored_form(self.office, self.file)

    def sections(self, trial: Trial, typing: str = "") -> list[Section]:
        """The read form in the meter sheet's order. Nothing is asked yet about the field that she is `typing` in."""
        if typing in trial.rollovers or typing in trial.doubts:
            rollovers, doubts = (
                {key: each[key] for key in each if key != typing} for each in (trial.rollovers, trial.doubts)
            )
            trial = replace(trial, rollovers=rollovers, doubts=doubts)
        start, period = self.file.next_start, trial.period
        since = f"From {words.day(start)}" + (f": {words.count(period.days, 'day')}" if period else "")
        usual = f"Blank means {usual_month(self.office, self.file, period).label}." if period else ""
        end = Field("end", "Read on", "short", hint=since, warning=self._long_ago(period))
        dates = (end, Field("month", "Revenue month", "short", hint=usual))
        serving = self.file.meters_read_on(period.end) if period else self.file.meters_in_service
        found = [self._meter_section(meter, trial) for meter in serving]
        if self.takes_daily_demands and period and not any(each.records_intervals for each in self.file.service_meters):
            days = (Field(f"day.{day}", f"{day:%b} {day.day}", "number") for day in period.dates())
            found.append(Section("Each day's maximum demand, kW", tuple(days), grid=7))
        questions = [
            Field(f"{key}.rollover", f"Yes, the {measure(key.rpartition('.')[2]).label} dials rolled over", "yes_no")
            for key in trial.rollovers
        ]
        if trial.estimated:
            questions.append(Field("estimated", "These reads are estimates", "yes_no"))
            questions.append(Field("reason", "Reason", hint="Why the meter could not be read."))
        elif trial.doubts:
            questions.append(
                Field("reason", "Reason", hint="Why the unusual read is right.", warning=trial.doubts.get("daily", ""))
            )
        return [Section("Period", dates), *found, *([Section("Before it is kept", tuple(questions))] * bool(questions))]

    def _long_ago(self, period: Period | None) -> str:
        """The form starts on the day that the read was due, which she may not notice."""
        if not period or self.file.waiting_days or period.end != suggested_end(self.office, self.file):
            return ""
        days = (self.office.today - period.end).days
        return f"That is {days} days ago. For a later read, change the date." if days > _LONG_AGO_DAYS else ""

    def _meter_section(self, meter: Meter, trial: Trial) -> Section:
        fields = []
        for name in meter.registers:
            key, found = register_key(meter, name), measure(name)
            last = self.file.reads.get((meter.id, name, self.file.opened(meter)))
            if found.is_demand:
                says = "Reset at each read"
            elif last:
                says = f"Last read {dial_text(last.value, meter.dials)}{', estimated' * last.estimated}"
            else:
                says, when = "", f"What the dials showed on {words.day(self.file.opened(meter))}."
                fields.append(Field(f"{key}.previous", f"Opening {found.label}", "number", hint=when))
            since = (
                " since the last true read"
                if last and last.estimated and not (found.is_demand or trial.estimated)
                else ""
            )
            hint = " · ".join(filter(None, (says, trial.usage.get(key) and trial.usage[key] + since)))
            warning = " ".join(filter(None, (trial.rollovers.get(key), trial.doubts.get(key))))
            fields.append(Field(key, words.capital(found.label), "number", hint=hint, warning=warning))
        title = f"{'Production meter' if meter.production else 'Meter'} {meter.number}"
        if not fields:
            return Section(title, (Field(f"intervals.{meter.id}", "Its figures come from interval data.", "note"),))
        return Section(f"{title} · {meter.dials} dials · multiplier {number(meter.multiplier)}", tuple(fields))

    def attempt(self, form: Form) -> Trial:
        try:
            keyed = account_reads.key_reads(self.office, self.file, form)
        except Refusal as refusal:
            return Trial(errors=dict(refusal.fields), held=refusal.message, estimated=form.get("estimated") == YES)
        trial = Trial(keyed.period, keyed.month, dict(keyed.problems.fields), estimated=form.get("estimated") == YES)
        for key, checked in keyed.checked.items():
            trial.usage[key] = quantity(checked.use.usage, measure(checked.use.measure).unit) if checked.use else ""
            trial.doubts |= {key: checked.doubt} if checked.doubt else {}
            trial.rollovers |= {key: checked.rollover} if checked.rollover else {}
        trial.doubts |= {"daily": keyed.daily_doubt} if keyed.daily_doubt else {}
        if trial.errors:
            trial.held = "Correct the marked read to see the bill."
            return trial
        try:
            self._price(trial, replace(keyed, file=self._as_billed(keyed, form)))
        except Refusal as refusal:
            trial.held, trial.needs_true_up = refusal.message, isinstance(refusal, EstimateTooHigh)
            trial.has_gap = isinstance(refusal, Gap)
        return trial

    def _as_billed(self, keyed: account_reads.Keyed, form: Form) -> AccountFile:
        return keyed.file

    def _price(self, trial: Trial, keyed: account_reads.Keyed) -> None:
        try:
            trial.draft = draft_bill(self.office, keyed.file, keyed.period.end, keyed.month, self._sources[False])
        except MissingFactor as missing:
            trial.needs_factor = missing.month, missing.key
            trial.draft = draft_bill(self.office, keyed.file, keyed.period.end, keyed.month, self._sources[True])
            raise
        trial.pages = preview_pages(self.office, keyed.file, trial.draft)
        trial.flags = list(trial.draft.flags)
        if letters := letters_missing(trial.pages[0]):
            trial.flags.append(
                f"The bill's typeface lacks {' '.join(letters)}, which will print as ?. Spell it in Latin letters."
            )
        refuse_samples(self.office, trial.draft)
