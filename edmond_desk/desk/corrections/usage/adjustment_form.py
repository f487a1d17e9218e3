"""The Leak Adjustment and Meter-Test Adjustment forms, and the commands that they spell."""

from datetime import date
from decimal import Decimal

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, YES, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.corrections.usage.adjustments import (
    AdjustUsage,
    WithdrawAdjustment,
    adjustments_of,
    limit_months,
    periods_in_reach,
    usual_volume,
    volume_key,
    volume_of,
    water_periods,
)
from edmond_desk.metering.adjusted_usage import adjusted
from edmond_desk.metering.usage_adjustments import UsageAdjustment, UsageCause, error_text
from edmond_desk.rating.inputs import BillInputs
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Meter
from edmond_desk.values.figures import HUNDRED, ZERO, plain, quantity
from edmond_desk.values.measures import measure
from edmond_desk.values.refusal import Refusal

_MOST_MONTHS = 24


def _withdrawals(file: AccountFile, cause: UsageCause) -> list[Field]:
    choices = [
        (str(it.id), f"Withdraw the one for {words.day(it.start)} to {words.day(it.end)}")
        for it in reversed(adjustments_of(file, cause))
    ]
    field = Field("withdraw", "What to do", FieldKind.CHOICE, (("", "Make a new adjustment"), *choices))
    return [field] if choices else []


def sections(office: Office, file: AccountFile, cause: UsageCause, form: Form) -> list[Section]:
    fields = _withdrawals(file, cause)
    if not (fields and form.get("withdraw")):
        fields += _leak_fields(office, file, form) if cause is UsageCause.LEAK else _test_fields(office, file, form)
    return [Section("", (*fields, REASON))]


def read_adjustment(
    office: Office, file: AccountFile, cause: UsageCause, form: Form
) -> AdjustUsage | WithdrawAdjustment:
    reader = Reader(form)
    if reader.given("withdraw"):
        chosen = reader.chosen("withdraw", [str(it.id) for it in adjustments_of(file, cause)], "adjustment")
        reason = reader.reason()
        reader.refuse_if_any()
        return WithdrawAdjustment(file.account.id, int(chosen), reason, reader.seen())
    adjustment = _read_leak(reader, file) if cause is UsageCause.LEAK else _read_test(office, reader, file)
    reader.refuse_if_any()
    return AdjustUsage(adjustment, reader.seen())


def leak_months(file: AccountFile) -> dict[str, BillInputs]:
    """Newest first, by their value in the form."""
    periods = (it for service in file.services if service.meters for it in water_periods(service)[-_MOST_MONTHS:])
    found = {f"{it.service}@{it.period.start}": it for it in sorted(periods, key=lambda it: it.month, reverse=True)}
    if not found:
        raise Refusal("This account has no water bill to adjust. Issue the bill first, and then adjust it.")
    return found


def leak_form(file: AccountFile, bill_id: int | None = None) -> dict[str, str]:
    """It starts at that bill, or else at the month of the last year that is furthest above the usual use."""
    months = leak_months(file)
    named = [part.inputs for header in file.periods if header.id == bill_id for part in header.by_service()]

    def excess(key: str) -> tuple[bool, Decimal]:
        usual = usual_volume(file.service(months[key].service), months[key])
        return months[key] in named, volume_of(months[key])[0] - usual[0] if usual else ZERO

    return {"period": max(list(months)[:12], key=excess)}


def _is_in_an_average(office: Office, file: AccountFile, inputs: BillInputs) -> bool:
    tariffs = (tariff for service in file.services if (tariff := office.tariff(service.assignment.schedule)))
    return any(
        inputs.month.month in rule.months
        for tariff in tariffs
        if tariff.metered_by == inputs.service
        for rule in tariff.winter_averages
    )


def _leak_fields(office: Office, file: AccountFile, form: Form) -> list[Field]:
    months = leak_months(file)
    several = len({it.service for it in months.values()}) > 1
    named = {service.key: f"{service.service.label}, " if several else "" for service in file.services}
    choices = tuple(
        (key, f"{named[it.service]}{it.month.label}, {quantity(*volume_of(it))}") for key, it in months.items()
    )
    key = _chosen_month(months, form)
    (used, unit), usual = volume_of(months[key]), usual_volume(file.service(months[key].service), months[key])
    hint = f"The usual use is {quantity(usual[0], unit)}, judging by {usual[1]}." if usual else ""
    default = plain(min(usual[0], used)) if usual else ""
    fields = [
        Field("period", "Month of the leak", FieldKind.CHOICE, choices),
        Field(
            volume_key(months[key].service, months[key].period.start),
            f"Bill for, {unit}",
            FieldKind.NUMBER,
            hint=hint,
            default=default,
        ),
    ]
    if _is_in_an_average(office, file, months[key]):
        hint = "Sewer is then billed on the average of the other winter months."
        fields.append(Field("left_out", "Leave it out of the winter average", FieldKind.YES_NO, hint=hint, default=YES))
    return fields


def _read_leak(reader: Reader, file: AccountFile) -> UsageAdjustment:
    months = leak_months(file)
    if (inputs := months.get(reader.given("period"))) is None:
        raise Refusal("Choose the month from the list.", "period")
    key = volume_key(inputs.service, inputs.period.start)
    volume, left_out = reader.value(key, typed.parse_amount, ZERO), reader.is_checked("left_out")
    days = inputs.period.start, inputs.period.end
    return UsageAdjustment(file.account.id, inputs.service, UsageCause.LEAK, *days, reader.reason(), volume, left_out)


def tested_meters(file: AccountFile) -> dict[str, Meter]:
    found = {
        str(meter.id): meter
        for service in file.services
        for meter in reversed(service.meters)
        if service.history and not meter.production and (meter.removed or date.max) > service.start
    }
    if not found:
        raise Refusal("This account has no metered bill to adjust yet.")
    return found


def meter_test_form(office: Office, file: AccountFile, suggested: Form) -> dict[str, str]:
    """A completed order suggests the meter's `number`, the date and the result."""
    meters = tested_meters(file)
    key = next((key for key, meter in meters.items() if meter.number == suggested.get("number")), next(iter(meters)))
    given = {name: text for name, text in suggested.items() if name != "number"}
    return {"meter": key, "tested": typed.date_text(office.today)} | given


def _typed_test(office: Office, file: AccountFile, form: Form) -> tuple[ServiceFile, Meter, date, Decimal | None]:
    reader, meters = Reader(form), tested_meters(file)
    meter = meters.get(reader.given("meter")) or next(iter(meters.values()))
    day, accuracy = reader.optional("tested", typed.parse_date), reader.optional("accuracy", _parse_accuracy)
    return file.service_of(meter.id), meter, day or office.today, accuracy


def _parse_accuracy(text: str) -> Decimal:
    return typed.parse_amount(text.removesuffix("%"))


def _test_fields(office: Office, file: AccountFile, form: Form) -> list[Field]:
    service, meter, day, accuracy = _typed_test(office, file, form)
    meters = tuple(
        (key, f"{file.service_of(it.id).service.label}, {it.number}" if file.services[1:] else it.number)
        for key, it in tested_meters(file).items()
    )
    is_wrong = accuracy and accuracy != HUNDRED
    result = (
        f"The meter is {error_text(accuracy)}." if accuracy and is_wrong else "100 is accurate, and 80 is 20% slow."
    )
    reach = periods_in_reach(office, service, meter, day, accuracy or ZERO)
    limit = "back-billing" if (accuracy or ZERO) < HUNDRED else "refund"
    hint = f"The {limit} limit is {words.count(limit_months(office, accuracy or ZERO), 'month')} before the test."
    bills = tuple((str(it.period.start), f"{it.month.label}, from {words.day(it.period.start)}") for it in reach[1:])
    furthest = f"As far back as allowed: {reach[0].month.label}" if reach else "No bill is within the limit"
    stays = "Use after the test is billed as recorded, so exchange the meter." if is_wrong and not meter.removed else ""
    return [
        Field("meter", "Meter", FieldKind.CHOICE, meters, stays),
        Field("tested", "Tested on", FieldKind.DATE),
        Field("accuracy", "Registered (%)", FieldKind.NUMBER, hint=result),
        Field("since", "First bill affected", FieldKind.CHOICE, (("", furthest), *bills), hint),
    ]


def _test_of(office: Office, file: AccountFile, form: Form, reason: str) -> UsageAdjustment:
    service, meter, day, accuracy = _typed_test(office, file, form)
    reach = periods_in_reach(office, service, meter, day, accuracy or ZERO)
    since = Reader(form).optional("since", typed.parse_date) or (reach[0].period.start if reach else day)
    cause = UsageCause.METER_TEST
    return UsageAdjustment(file.account.id, service.key, cause, since, day, reason, None, False, meter.id, accuracy)


def _read_test(office: Office, reader: Reader, file: AccountFile) -> UsageAdjustment:
    reader.chosen("meter", tested_meters(file), "meter")
    reader.parse("tested", typed.parse_date, reader.given("tested"))
    reader.parse("accuracy", _parse_accuracy, reader.given("accuracy"))
    reader.optional("since", typed.parse_date)
    return _test_of(office, file, reader.form, reader.reason())


def month_by_month(office: Office, file: AccountFile, cause: UsageCause, form: Form) -> list[tuple[str, str, str]]:
    """Each month's billed use, newest first, with what the form would make it."""
    if cause is UsageCause.LEAK:
        key = _chosen_month(leak_months(file), form)
        new = _read_leak(reader := Reader({**form, "period": key}), file)
        service = file.service(new.service)
        is_typed = reader.optional(volume_key(new.service, new.start), typed.parse_amount) is not None
        others = []
    else:
        new = _test_of(office, file, form, "")
        service = file.service(new.service)
        is_typed, others = True, [meter for meter in service.meters if meter.id != new.meter_id]
    rows = []
    for inputs in reversed(service.history[-_MOST_MONTHS:]):
        period, after = inputs.period, inputs.usage
        # With other meters in the sum, only the review can say what the month becomes.
        is_shared = any(it.installed < period.end and period.start < (it.removed or date.max) for it in others)
        if is_typed and not is_shared and not form.get("withdraw"):
            leaks = [it for it in service.adjustments if it.cause is UsageCause.LEAK]
            after = adjusted(after, period, [new, *leaks])
        for name in list(inputs.usage.reads)[:1]:
            was, now = (quantity(usage.reads[name], measure(name).unit) for usage in (inputs.usage, after))
            rows.append((inputs.month.label, was, now if now != was else ""))
    return rows


def _chosen_month(months: dict[str, BillInputs], form: Form) -> str:
    return form["period"] if form.get("period") in months else next(iter(months))
