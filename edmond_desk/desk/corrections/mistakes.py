"""The mistakes that can be put right on an account: a read, a day's demand, a multiplier, a schedule."""

import dataclasses
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from itertools import pairwise

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.conflicts import refuse_if_changed
from edmond_desk.desk.core.forms import REASON, Field, Form, Reader, Section
from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections.confirmation import Correction, Mended
from edmond_desk.desk.corrections.rebills import Amendment
from edmond_desk.desk.reads import account_reads
from edmond_desk.desk.reads.read_checks import check_read
from edmond_desk.desk.services import assignments
from edmond_desk.desk.services.assignments import describe_service
from edmond_desk.desk.services.meters import parse_multiplier
from edmond_desk.metering.estimating import advance, dial_range
from edmond_desk.metering.registers import check_fits, dial_text
from edmond_desk.store import accounts, bills, meters
from edmond_desk.store.backends.database import Db
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import DailyDemand, Meter, Read
from edmond_desk.values.figures import ONE, ZERO, number, plain, quantity
from edmond_desk.values.measures import measure, sheet_order
from edmond_desk.values.period import DAY, Period
from edmond_desk.values.refusal import Refusal

_MOST_PERIODS = 120


def _read_days(file: AccountFile) -> dict[str, tuple[Meter, date]]:
    """The customer's own, newest first."""
    by_id, first, last = (
        {meter.id: meter for meter in file.meters},
        file.account.first_day,
        file.account.end or date.max,
    )
    days = sorted({(day, -meter_id) for meter_id, _, day in file.reads if first <= day <= last}, reverse=True)
    return {f"{-negated}/{day}": (by_id[-negated], day) for day, negated in days}


def _bill_choices(file: AccountFile) -> tuple[tuple[str, str], ...]:
    own = (each.inputs for each in reversed(file.periods[-_MOST_PERIODS:]))
    return tuple((str(each.period.start), f"{each.month.label}, from {words.day(each.period.start)}") for each in own)


def kinds_for(file: AccountFile) -> tuple[tuple[str, str], ...]:
    kinds = [("read", "A read")] if _read_days(file) else []
    kinds += [("daily", "A day's maximum demand")] if file.daily_kw else []
    kinds += [("multiplier", "A meter's multiplier")] if file.headers and file.reads else []
    return (
        *kinds,
        *[("service", "The schedule, or its particulars"), ("cancel", "Cancel the last bill")] * bool(file.headers),
    )


def _read_fields(office: Office, file: AccountFile, form: Form) -> Iterator[Field]:
    days, choices = _read_days(file), []
    months = {each.inputs.period.end: f" ({each.inputs.month.label} bill)" for each in file.periods}
    for key, (meter, day) in days.items():
        choices.append(
            (key, f"{words.day(day)}{months.get(day, '')}" + f", meter {meter.number}" * (len(file.meters) > 1))
        )
    yield Field("read", "Read of", "choice", tuple(choices))
    key = form["read"] if form.get("read") in days else choices[0][0]
    meter, day = days[key]
    own = sorted(
        (read for at, read in file.reads.items() if at[::2] == (meter.id, day)),
        key=lambda each: sheet_order(each.measure),
    )
    for read in own:
        found, hint = measure(read.measure), f"It was {dial_text(read.value, meter.dials, read.measure)}"
        name, doubt = f"{key}/{read.measure}", ""
        with suppress(Refusal):
            period = Period(
                max((at[2] for at in file.reads if at[0] == meter.id and at[2] < day), default=day - DAY), day
            )
            value = typed.parse_amount(form.get(name, plain(read.value)))
            checked = check_read(office, file, meter, read.measure, period, value)
            hint += f" · now {quantity(checked.use.usage, found.unit)}" if checked.use else ""
            doubt = checked.doubt if checked.read.value != read.value else ""
        yield Field(name, words.capital(found.label), "number", hint=hint, default=plain(read.value), warning=doubt)
    if any(read.estimated for read in own):
        yield Field(f"{key}/true", "These are true reads, no longer estimates", "yes_no")


def mistake_sections(office: Office, file: AccountFile, form: Form) -> list[Section]:
    if not (kinds := kinds_for(file)):
        return [Section("", (Field("says", "This account has no read or bill to correct.", "note"),))]
    kind, more = form.get("kind") or kinds[0][0], []
    since = Field("since", "From the bill for", "choice", _bill_choices(file))
    if kind == "read":
        fields = list(_read_fields(office, file, form))
    elif kind == "daily":
        fields = [Field("day", "Day", "short"), Field("kw", "Its maximum, kW", "number")]
    elif kind == "multiplier":
        billed = [each for each in reversed(file.meters) if each.installed < file.billed_to and each.registers]
        choices = tuple((str(each.id), f"{each.number}, now × {number(each.multiplier)}") for each in billed)
        fields = [Field("meter", "Meter", "choice", choices), Field("multiplier", "Right multiplier", "number"), since]
        fields.append(
            Field(
                "through", "Through the bill for", "choice", (("", "The latest, and all to come"), *since.choices[1:])
            )
        )
    elif kind == "service":
        fields = [since, Field("until", "It holds until the next change of service on record.", "note")]
        more = assignments.sections(office, {**form, "start": form.get("since", "")}, file)
    else:
        last = file.periods[-1]
        says = f"Bill {last.number}, for {last.inputs.month.label}, is cancelled with any late charge on it."
        fields = [Field("says", f"{says} Its reads wait to be billed again.", "note")]
    return [
        Section("What was wrong", (Field("kind", "Correct", "choice", kinds), *fields)),
        *more,
        Section("", (REASON,)),
    ]


def everyone_at(db: Db, file: AccountFile) -> list[int]:
    """A move's read is shared, so a meter's mistake may be two tenants'."""
    return [each.id for each in accounts.tenants(db, file.premise.id)]


def with_rollovers(file: AccountFile, changed: Sequence[Read]) -> AccountFile:
    """The file with those reads, each marked as the reads on either side of it now show."""
    after = dataclasses.replace(
        file, reads=file.reads | {(each.meter_id, each.measure, each.day): each for each in changed}
    )
    by_id, days = (
        {meter.id: meter for meter in file.meters},
        {(each.meter_id, each.measure, each.day) for each in changed},
    )
    for meter_id, name in {key[:2] for key in days if not measure(key[1]).is_demand}:
        for before, read in pairwise(after.reads_of(by_id[meter_id], name)):
            if {(meter_id, name, before.day), (meter_id, name, read.day)} & days:
                after.reads[meter_id, name, read.day] = replace(read, rollover=read.value < before.value)
    return after


def check_neighbours(file: AccountFile, meter: Meter, read: Read) -> None:
    """A read that would take the dials most of the way round, from the one before or to the one after, is a slip."""
    for before, after in pairwise(file.reads_of(meter, read.measure)):
        other = before if after.day == read.day else after if before.day == read.day else None
        if other and not (before.estimated and not after.estimated and after.day > file.billed_to):
            wraps = after.value < before.value and advance(meter, before, after) * 2 >= dial_range(meter)
            if wraps:
                side = "below the read before" if other is before else "above the read after"
                raise Refusal(
                    f"That is {side}, {dial_text(other.value, meter.dials)} on {words.day(other.day)}. "
                    "Check it, or correct that read first."
                )


def _read(desk: Desk, db: Db, office: Office, file: AccountFile, reader: Reader, reason: str) -> tuple[str, Amendment]:
    days = _read_days(file)
    key = reader.chosen("read", days, "read")
    reader.refuse_if_any()
    (meter, day), changed, said = days[key], [], []
    for old in [read for at, read in file.reads.items() if at[::2] == (meter.id, day)]:
        with reader.at(name := f"{key}/{old.measure}"):
            check_fits(value := typed.parse_amount(reader.form.get(name, plain(old.value))), meter.dials)
            estimated, found = old.estimated and not reader.ticked(f"{key}/true"), measure(old.measure)
            if (value, estimated) != (old.value, old.estimated):
                changed.append(new := replace(old, value=value, estimated=estimated, reason=reason, who=office.who))
                if not found.is_demand:
                    check_neighbours(with_rollovers(file, [new]), meter, new)
                now, was = (dial_text(each, meter.dials, old.measure) for each in (value, old.value))
                said.append(f"{now} on the {found.label} register" + f", not {was}" * (now != was))
    reader.refuse_if_any()
    if not changed:
        raise Refusal("These are the reads on record. Change the one that was wrong.")
    account_reads.store_difference(desk, db, file, with_rollovers(file, changed), reason)
    return f"On {words.day(day)}, meter {meter.number} read {words.series(said)}.", Amendment(
        everyone_at(db, file), day
    )


def _daily(desk: Desk, db: Db, office: Office, file: AccountFile, reader: Reader, reason: str) -> tuple[str, Amendment]:
    day, kw = reader.value("day", typed.parse_date, date.min), reader.value("kw", typed.parse_amount, ZERO)
    if day not in file.daily_kw:
        reader.add("day", "No maximum demand was typed for that day. Check the date.")
    elif file.daily_kw[day] == kw:
        reader.add("kw", "That is the figure on record. Enter the right one.")
    reader.refuse_if_any()
    account_id, was = file.account.id, file.daily_kw[day]
    meters.set_daily_demands(db, account_id, day, day + DAY, [DailyDemand(account_id, day, kw)])
    desk.log(db, f"Maximum demand of {words.day(day)}", reason, plain(was), plain(kw), account_id)
    what = f"The maximum demand of {words.day(day)} was {number(kw)} kW, not {number(was)} kW."
    return what, Amendment([account_id], day)


def _since(file: AccountFile, reader: Reader) -> date:
    chosen = reader.chosen("since", dict(_bill_choices(file)), "first bill that was wrong")
    reader.refuse_if_any()
    return date.fromisoformat(chosen)


def _multiplier(
    desk: Desk, db: Db, office: Office, file: AccountFile, reader: Reader, reason: str
) -> tuple[str, Amendment]:
    by_id = {str(each.id): each for each in file.meters}
    chosen, right = reader.chosen("meter", by_id, "meter"), reader.value("multiplier", parse_multiplier, ONE)
    since, meter = _since(file, reader), by_id[chosen]
    through = reader.given("through") if reader.given("through") in dict(_bill_choices(file)) else ""
    until = date.fromisoformat(through) + DAY if through else date.max
    later = [bills.get(db, each.id).page for each in file.periods if since <= each.inputs.period.start < until]
    billed = [use.multiplier for page in later for use in page.registers if use.meter_id == meter.id]
    if not (wrong := [each for each in billed if each != right]):
        raise Refusal(
            "None of those bills has another multiplier for this meter. Check the figure and the bills.",
            "multiplier",
        )
    if not through:
        meters.save(db, replace(meter, multiplier=right))
    desk.log(
        db,
        f"Meter {meter.number}, multiplier from {words.day(since)}",
        reason,
        plain(wrong[0]),
        plain(right),
        file.account.id,
    )
    when = f"From {words.day(since)}" + (f" to {words.day(later[-1].bill.period.end)}" if through else "")
    were = words.series(map(number, dict.fromkeys(wrong)), "or")
    what = f"{when}, the multiplier of meter {meter.number} was {number(right)}, not {were}."
    return what, Amendment(everyone_at(db, file), since, until, {meter.id: right})


def _service(
    desk: Desk, db: Db, office: Office, file: AccountFile, reader: Reader, reason: str
) -> tuple[str, Amendment]:
    since = _since(file, reader)
    read, was = assignments.read_service(reader, office, since, file), file.service_on(since)
    new = replace(read.assignment, account_id=file.account.id)
    if len(file.service_meters) > office.most_meters(new):
        reader.add("schedule", f"That service is not for {len(file.service_meters)} meters. Choose another.")
    reader.refuse_if_any()
    if (new.schedule, new.generation, new.facts) == (was.schedule, was.generation, was.facts):
        raise Refusal("That is the service on record for that bill. Change what was wrong.")
    accounts.put_assignment(db, new)
    if read.agreement:
        accounts.save(db, replace(read.agreement, account_id=file.account.id))
    until = next((each.start for each in file.assignments if each.start > since and not each.awaits_meter), date.max)
    old, now = (describe_service(office, each, {}) for each in (was, new))
    desk.log(db, f"Service corrected from {words.day(since)}", reason, old, now, file.account.id)
    what = f"From {words.day(since)}, your service should have been billed as {now}. It was billed as {old}."
    return what, Amendment([file.account.id], since, until, service=True)


_MENDS = {"read": _read, "daily": _daily, "multiplier": _multiplier, "service": _service}


def of_account(account_id: int, form: Form) -> Correction:
    def mend(desk: Desk, db: Db) -> Mended:
        refuse_if_changed(db, account_id, Reader(form).seen())
        office, file, reader = load_office(desk, db), load_file(db, account_id, with_intervals=False), Reader(form)
        kind, reason = reader.chosen("kind", _MENDS, "kind of mistake"), reader.reason()
        if kind not in _MENDS:
            reader.refuse_if_any()
        what, amendment = _MENDS[kind](desk, db, office, file, reader, reason)
        return Mended(what, reason, amendment)

    return mend
