"""The bill beside the read form, worked out again at every keystroke from a file read once."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.bills.issue import refuse_samples
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import YES, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.pricing.metered_usage import EstimateTooHigh, day_key, opening_key, register_key
from edmond_desk.desk.pricing.next_bill import usual_month
from edmond_desk.desk.pricing.pages import preview_pages
from edmond_desk.desk.pricing.read_days import suggested_end
from edmond_desk.desk.pricing.whole_bill import Draft, draft_bill, sources_of
from edmond_desk.desk.reads import read_form
from edmond_desk.desk.reads.account_reads import CheckedReads, check_reads, read_day_key, read_days, rollover_key
from edmond_desk.desk.reads.read_checks import CheckedRead, usage_warnings
from edmond_desk.documents.typefaces import print_warning
from edmond_desk.ledger.issued import Page
from edmond_desk.metering.multipliers import history_text
from edmond_desk.metering.registers import dial_text
from edmond_desk.metering.usage import MissingIntervals
from edmond_desk.rating.worksheet import MissingFactor
from edmond_desk.tariff.references import needs_daily_demand
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter
from edmond_desk.values.figures import quantity
from edmond_desk.values.measures import measure
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_LONG_AGO_DAYS = 25


class Trial(Record, frozen=True):
    """What the form comes to as it stands. The mappings are by field."""

    period: Period | None = None
    month: RevenueMonth | None = None
    errors: dict[str, str] = {}
    registers: dict[str, CheckedRead] = {}
    daily_doubt: str = ""
    estimated: bool = False
    draft: Draft | None = None
    pages: list[Page] = []
    flags: list[str] = []
    held: str = ""
    """Why it cannot be issued yet. There may still be an estimate in `draft`."""
    needs_factor: tuple[RevenueMonth, str] | None = None
    """The month and the factor's key."""
    needs_true_up: bool = False
    has_gap: bool = False
    read_days: list[tuple[ServiceFile, date]] = []

    @property
    def total(self) -> Decimal | None:
        return self.draft.bill.total if self.draft and not self.held else None


class LiveBill:
    allows_other_days = True
    """Whether a service may be read on another day than the one that sets the period."""

    def __init__(self, desk: Desk, account_id: int) -> None:
        self.office, self.file = open_file(desk, account_id)
        self._exact, self._estimating = sources_of(self.office, self.file), sources_of(self.office, self.file, True)
        tariff = self.office.tariff(self.file.lead.assignment.schedule)
        self._takes_daily_demands = tariff is not None and needs_daily_demand(tariff)

    def stored_form(self) -> dict[str, str]:
        return read_form.stored_form(self.office, self.file)

    def estimated_form(self, period: Period, form: Form) -> dict[str, str]:
        """Where one of several services has its reads typed already, only the others are estimated."""
        services = self._read_days(period, form)
        typed = [service.key for service, _ in services if _is_typed(service, form)]
        actual = typed if len(typed) < len(services) else []
        estimate = {read_form.actual_key(key): YES for key in actual}
        for service, day in services:
            if service.key not in actual:
                supplied = {name for tariff in self.office.tariffs_of(service.assignment) for name in tariff.supplied}
                estimate |= read_form.estimated_form(service, Period(service.next_start, day), supplied)
        return estimate

    def _read_days(self, period: Period, form: Form) -> list[tuple[ServiceFile, date]]:
        return read_days(self.file, period.end, read_form.read_other_days(Reader(form), self.file, period.end))

    def sections(self, trial: Trial, typing: str = "") -> list[Section]:
        """In the route sheet's order. Nothing is asked yet about the field that the clerk is `typing` in."""
        period = trial.period
        usual = f"Leave blank for {usual_month(self.office, self.file.lead, period).label}." if period else ""
        ends = self.date_field("Read date" if self.file.meters else "Period ends", period)
        dates = (ends, Field("month", "Revenue month", FieldKind.MONTH, hint=usual))
        return [Section("Billing period", dates), *self.read_sections(trial, typing)]

    def date_field(self, label: str, period: Period | None) -> Field:
        since = f"from {words.day(self.file.next_start)}"
        hint = f"{words.count(period.days, 'day')} {since}" if period else words.capital(since)
        return Field("end", label, FieldKind.DATE, hint=hint, warning=self._date_warning(period) if period else "")

    def read_sections(self, trial: Trial, typing: str) -> list[Section]:
        if typing in trial.registers:
            unquestioned = replace(trial.registers[typing], doubt="", rollover="")
            trial = replace(trial, registers=trial.registers | {typing: unquestioned})
        period = trial.period
        services: Sequence[tuple[ServiceFile, date | None]] = trial.read_days or [
            (service, None) for service in self.file.open_services
        ]
        serving, sections = [], []
        for service, day in services:
            meters = service.meters_read_on(day) if day else service.meters_in_service
            serving += meters
            sections += [self._meter_section(service, meter, trial) for meter in meters]
            if meters and (more := tuple(self._service_fields(service, trial))):
                sections[-1] = replace(sections[-1], fields=(*sections[-1].fields, *more))
        by_intervals = any(meter.records_intervals for meter in self.file.lead.service_meters)
        if self._takes_daily_demands and period and not by_intervals:
            days = (Field(day_key(day), f"{day:%b} {day.day}", FieldKind.NUMBER) for day in period.dates())
            sections.append(Section("Each day's maximum demand, kW", tuple(days), grid=7))
        if questions := _questions(trial, serving):
            sections.append(Section("Before you save", questions))
        return sections

    def _date_warning(self, period: Period) -> str:
        days_ago = (self.office.today - period.end).days
        if days_ago < 0:
            return "This date is in the future. Only the demo accepts that."
        # The form starts on the day that the read was due, which the clerk may not notice.
        if (
            days_ago > _LONG_AGO_DAYS
            and not self.file.waiting_days
            and period.end == suggested_end(self.office, self.file.lead)
        ):
            return f"That is {days_ago} days ago. For a later read, change the date."
        return ""

    def _service_fields(self, service: ServiceFile, trial: Trial) -> Iterator[Field]:
        """For an account with several metered services."""
        if service.key != self.file.lead.key and self.allows_other_days and not service.end:
            hint = "Leave blank if it was read on the same day."
            yield Field(read_day_key(service.key), "Read on", FieldKind.DATE, hint=hint)
        if trial.estimated and len(trial.read_days) > 1:
            yield Field(read_form.actual_key(service.key), "This is an actual read", FieldKind.YES_NO)

    def _meter_section(self, service: ServiceFile, meter: Meter, trial: Trial) -> Section:
        fields, opened = [], service.opened(meter)
        for name in meter.registers:
            key, register, hints = register_key(meter, name), measure(name), []
            last, checked = service.reads.get((meter.id, name, opened)), trial.registers.get(key)
            if register.is_demand:
                hints.append("Reset at each read")
            elif last:
                hints.append(f"Last read {dial_text(last.value, meter.dials)}{', estimated' if last.estimated else ''}")
            else:
                hint = f"What the dials showed on {words.day(opened)}."
                fields.append(Field(opening_key(meter, name), f"Opening {register.label}", FieldKind.NUMBER, hint=hint))
            if checked and checked.use:
                after_estimate = last and last.estimated and not (register.is_demand or trial.estimated)
                since = " since the last actual read" if after_estimate else ""
                hints.append(quantity(checked.use.usage, register.unit) + since)
            warning = f"{checked.rollover} {checked.doubt}".strip() if checked else ""
            label = words.capital(register.label)
            fields.append(Field(key, label, FieldKind.NUMBER, hint=" · ".join(hints), warning=warning))
        kind = f"{service.service.label} meter" if len(self.file.services) > 1 else "Meter"
        title = f"{'Production meter' if meter.production else kind} {meter.number}"
        if not fields:
            note = Field(f"intervals.{meter.id}", "This meter is billed from interval data.", FieldKind.NOTE)
            return Section(title, (note,))
        return Section(f"{title} · {meter.dials} dials · multiplier {history_text(meter, 1)}", tuple(fields))

    def attempt(self, form: Form) -> Trial:
        reader = Reader(form)
        estimated = reader.is_checked("estimated")
        try:
            checked = check_reads(self.office, self.file, read_form.parse_reads(reader, self.file))
        except Refusal as refusal:
            return Trial(errors=dict(refusal.fields), held=refusal.message, estimated=estimated)
        errors = checked.errors.fields | reader.fields
        trial = Trial(checked.period, checked.month, errors, checked.registers, checked.daily_doubt, estimated)
        trial = replace(trial, read_days=self._read_days(checked.period, form))
        if errors:
            return replace(trial, held="Correct the marked field to see the bill.")
        return self._priced(trial, self._as_billed(checked, form), checked.period)

    def _as_billed(self, checked: CheckedReads, form: Form) -> AccountFile:
        return checked.file

    def _priced(self, trial: Trial, file: AccountFile, period: Period) -> Trial:
        office = self.office
        try:
            try:
                draft = draft_bill(office, file, period.end, trial.month, self._exact)
            except MissingFactor as missing:
                trial = replace(trial, needs_factor=(missing.month, missing.key))
                trial = replace(trial, draft=draft_bill(office, file, period.end, trial.month, self._estimating))
                raise
            flags = [*draft.flags, print_warning(*file.mail_to, file.premise.address)]
            # Interval data, and a read that was imported or answered for earlier, have no field that warns.
            if not any(checked.doubt for checked in trial.registers.values()):
                flags += usage_warnings(office, file, draft)
            trial = replace(trial, draft=draft, flags=[flag for flag in flags if flag])
            trial = replace(trial, pages=preview_pages(office, file, draft))
            refuse_samples(office, draft)
        except Refusal as refusal:
            needs_true_up, has_gap = isinstance(refusal, EstimateTooHigh), isinstance(refusal, MissingIntervals)
            return replace(trial, held=refusal.message, needs_true_up=needs_true_up, has_gap=has_gap)
        return trial


def _is_typed(service: ServiceFile, form: Form) -> bool:
    keys = [register_key(meter, name) for meter in service.meters_in_service for name in meter.registers]
    return all(form.get(key, "").strip() for key in keys)


def _questions(trial: Trial, serving: list[Meter]) -> tuple[Field, ...]:
    questions = [
        Field(rollover_key(meter, name), f"Yes, the {measure(name).label} dials rolled over", FieldKind.YES_NO)
        for meter in serving
        for name in meter.registers
        if (checked := trial.registers.get(register_key(meter, name))) and checked.rollover
    ]
    if trial.estimated:
        questions.append(Field("estimated", "These reads are estimates", FieldKind.YES_NO))
        questions.append(Field("reason", "Reason", hint="Explain why the meter could not be read."))
    elif trial.daily_doubt or any(checked.doubt for checked in trial.registers.values()):
        questions.append(
            Field("reason", "Reason", hint="Explain why the unusual read is correct.", warning=trial.daily_doubt)
        )
    return tuple(questions)
