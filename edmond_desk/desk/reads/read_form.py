"""The Enter Read form's text: what is waiting, an estimate to put in it, and the command that it spells."""

from collections.abc import Collection
from datetime import date

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import YES, Form, Reader
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.pricing.metered_usage import day_key, opening_key, register_key
from edmond_desk.desk.pricing.read_days import suggested_end
from edmond_desk.desk.pricing.service_periods import read_near
from edmond_desk.desk.reads.account_reads import EnterReads, RegisterEntry, read_day_key, read_days, rollover_key
from edmond_desk.metering.read_estimates import estimated_read, likeliest
from edmond_desk.values import typed
from edmond_desk.values.accounts import DailyDemand
from edmond_desk.values.figures import ZERO, plain
from edmond_desk.values.measures import measure
from edmond_desk.values.period import DAY, LONGEST_PERIOD, Period
from edmond_desk.values.refusal import Refusal


def stored_form(office: Office, file: AccountFile) -> dict[str, str]:
    """Filled with whatever is waiting to be billed."""
    lead = file.lead
    end = suggested_end(office, lead)
    form = {"start": str(lead.next_start), "end": typed.date_text(end)}
    others = {service.key: day for service in file.services if service is not lead and (day := read_near(service, end))}
    form |= {read_day_key(key): typed.date_text(day) for key, day in others.items() if day != end}
    for service, day in read_days(file, end, others):
        for meter in service.meters_in_service:
            for name in meter.registers:
                if read := service.reads.get((meter.id, name, day)):
                    form[register_key(meter, name)] = plain(read.value)
                    form[rollover_key(meter, name)] = YES if read.rollover else ""
                    if read.estimated:
                        form |= {"estimated": YES, "reason": read.reason}
    return form | {day_key(day): plain(kw) for day, kw in lead.daily_kw.items() if day >= lead.next_start}


def estimated_form(file: ServiceFile, period: Period, supplied: Collection[str] = ()) -> dict[str, str]:
    """From the customer's own daily usage a year ago, or else on the last bill.

    A `supplied` figure, such as the demand at the system's peak, does not come from the meter and is never estimated.
    """
    actual = {billed.period: billed.usage.reads for billed in file.history if not billed.usage.estimated}
    if not actual:
        raise Refusal("This account has no bill on an actual read to estimate from. Have the meter read.")
    if file.end:
        raise Refusal("A final bill needs an actual read. Have the meter read.")
    model, form, serving = likeliest(period, list(actual)), {}, file.meters_read_on(period.end)
    for meter in serving:
        for name in meter.registers:
            since = max([file.opened(meter), *meter.changes_within(file.opened(meter), period.end)])
            last = file.reads.get((meter.id, name, since))
            if name in actual[model] and name not in supplied and (last or measure(name).is_demand):
                share = actual[model][name] / sum(name in other.registers for other in serving)
                days = (period.end - since).days
                value = estimated_read(meter, period.end, name, last.value if last else ZERO, share, days, model.days)
                form[register_key(meter, name)] = plain(value)
    if not form:
        raise Refusal("These meters have no earlier reads to estimate from. Enter the reads, or import interval data.")
    return form | {"estimated": YES}


def actual_key(service: str) -> str:
    """The box that says that a service's meter was read, though the account's others are estimated."""
    return f"actual.{service}"


def read_other_days(reader: Reader, file: AccountFile, read_on: date) -> dict[str, date]:
    """A blank date is the bill's own."""
    typed_days = {
        service.key: reader.optional(read_day_key(service.key), typed.parse_date) for service in file.services
    }
    return {
        service.key: typed_days[service.key] or read_on
        for service in file.services
        if service.meters and service is not file.lead
    }


def parse_reads(reader: Reader, file: AccountFile) -> EnterReads:
    """Refuses a date or month that cannot be read. Any other figure at fault is left out, and noted in `reader`."""
    read_on, month = reader.value("end", typed.parse_date, date.min), reader.optional("month", typed.parse_month)
    reader.refuse_if_any()
    other_days = read_other_days(reader, file, read_on)
    registers = tuple(
        RegisterEntry(
            meter.id,
            name,
            reader.optional(register_key(meter, name), typed.parse_amount),
            reader.optional(opening_key(meter, name), typed.parse_amount),
            reader.is_checked(rollover_key(meter, name)),
            reader.is_checked(actual_key(service.key)),
        )
        for service, day in read_days(file, read_on, other_days)
        for meter in service.meters_read_on(day)
        for name in meter.registers
    )
    days = (file.next_start + DAY * step for step in range(min((read_on - file.next_start).days, LONGEST_PERIOD)))
    daily_kw = {day: reader.optional(day_key(day), typed.parse_amount) for day in days}
    return EnterReads(
        file.account.id,
        read_on,
        registers,
        tuple(DailyDemand(file.account.id, day, kw) for day, kw in daily_kw.items() if kw is not None),
        month,
        reader.is_checked("estimated"),
        reader.free_text("reason", "reason", 200, required=False),
        date.fromisoformat(reader.form["start"]) if "start" in reader.form else None,
        reader.seen(),
        other_days,
    )


def read_reads(form: Form, file: AccountFile) -> EnterReads:
    command = parse_reads(reader := Reader(form), file)
    reader.refuse_if_any()
    return command
