"""Reads as a clerk keys them: checked against the meter and its past, and then stored."""

import dataclasses
from dataclasses import dataclass, field
from datetime import date

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.conflicts import refuse_if_changed
from edmond_desk.desk.core.forms import YES, Form, Reader
from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.pricing.next_bill import register_key, suggested_end, usual_month
from edmond_desk.desk.reads.read_checks import CheckedRead, check_read, period_ending
from edmond_desk.metering.estimating import estimated_read, likeliest
from edmond_desk.metering.plausibility import refuse_false_rollover
from edmond_desk.metering.registers import check_fits, register_use
from edmond_desk.store import meters
from edmond_desk.store.backends.database import Db
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import DailyDemand, Meter, Read
from edmond_desk.values.figures import ZERO, number, plain
from edmond_desk.values.measures import measure
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.refusal import Problems, Refusal


@dataclass
class Keyed:
    """A form's reads, with the file as it would be once they are stored."""

    file: AccountFile
    period: Period
    month: RevenueMonth
    checked: dict[str, CheckedRead] = field(default_factory=dict)
    problems: Problems = field(default_factory=Problems)
    unanswered: Problems = field(default_factory=Problems)
    daily_doubt: str = ""


def check_day(office: Office, start: date, text: str) -> Period:
    return period_ending(office, start, typed.parse_date(text))


def stored_form(office: Office, file: AccountFile) -> dict[str, str]:
    """The read form, filled with whatever is waiting."""
    end = suggested_end(office, file)
    form = {"start": str(file.next_start), "end": typed.date_text(end)}
    for meter in file.meters_in_service:
        for name in meter.registers:
            if read := file.reads.get((meter.id, name, end)):
                form[register_key(meter, name)] = plain(read.value)
                form[f"{register_key(meter, name)}.rollover"] = YES if read.rollover else ""
                form |= {"estimated": YES, "reason": read.reason} if read.estimated else {}
    return form | {f"day.{day}": plain(kw) for day, kw in file.daily_kw.items() if day >= file.next_start}


def key_reads(office: Office, file: AccountFile, form: Form, who: str = "") -> Keyed:
    """Refuses only where there is no period to speak of. Other faults are gathered in the result."""
    if form.get("start", str(file.next_start)) != str(file.next_start):
        raise Refusal(f"This account was billed to {words.day(file.next_start)} while you had it open. Open it again.")
    if file.is_closed:
        raise Refusal("This account has had its final bill. To change it, use Correct.")
    problems = Problems()
    period = problems.parse("end", lambda text: check_day(office, file.next_start, text), form.get("end", ""))
    waiting = file.waiting_days
    if period and waiting[1:] and period.end >= waiting[1]:
        problems.add("end", f"There is a later read, on {words.day(waiting[1])}. Bill the earlier one first.")
    if period and (exchanged := file.last_exchange) and period.end < exchanged:
        problems.add("end", f"A meter was exchanged on {words.day(exchanged)}. Enter that day or a later one.")
    if period and file.account.end not in (None, period.end):
        problems.add("end", f"The customer moved out on {words.day(waiting[0])}. The final bill runs to that day.")
    month = problems.parse("month", typed.parse_month, form["month"]) if form.get("month", "").strip() else None
    if period and month and abs(month.since(period.default_month)) > 1:
        problems.add(
            "month", f"{month.label} is far from this period. Use {period.default_month.label} or a month beside it."
        )
    problems.refuse_if_any()
    assert period is not None

    # A changed date moves the waiting reads, so they are all taken from the form.
    reads = {key: read for key, read in file.reads.items() if not waiting or key[2] != waiting[0]}
    daily = {day: kw for day, kw in file.daily_kw.items() if not period.start <= day < period.end}
    keyed = Keyed(
        dataclasses.replace(file, reads=reads, daily_kw=daily), period, month or usual_month(office, file, period)
    )
    for meter in file.meters_read_on(period.end):
        for name in meter.registers:
            _key_register(office, keyed, file.reads.get((meter.id, name, period.end)), meter, name, form, who)
    if file.account.end and any(keyed.file.reads.get(key) != read for key, read in file.reads.items()):
        keyed.problems.add("end", "The move-out's read may be the next tenant's too. Change it under Correct.")
    for day in period.dates():
        if text := form.get(f"day.{day}", "").strip():
            with keyed.problems.at(f"day.{day}"):
                daily[day] = typed.parse_amount(text)
    highest = max((kw for day, kw in file.daily_kw.items() if day < period.start), default=0)
    odd = [
        day
        for day in period.dates()
        if highest
        and daily.get(day, 0) > highest * (100 + office.utility.read_high_percent) / 100
        and daily[day] != file.daily_kw.get(day)
    ]
    if odd:
        said = f"{number(daily[odd[0]])} kW on {words.day(odd[0])}, where the highest so far is {number(highest)} kW"
        keyed.daily_doubt = f"High demand: {said}. It may raise the contract for good."
        if not form.get("reason", "").strip():
            keyed.unanswered.add("reason", "Give a reason for the unusual demand, or correct it.")
    return keyed


def _key_register(
    office: Office, keyed: Keyed, stored: Read | None, meter: Meter, name: str, form: Form, who: str
) -> None:
    key, reads, start = register_key(meter, name), keyed.file.reads, keyed.file.opened(meter)
    if (text := form.get(f"{key}.previous", "").strip()) and (meter.id, name, start) not in reads:
        with keyed.problems.at(f"{key}.previous"):
            check_fits(value := typed.parse_amount(text), meter.dials)
            reads[meter.id, name, start] = Read(meter.id, name, start, value, reason="Opening read", who=who)
    if not form.get(key, "").strip():
        return
    with keyed.problems.at(key):
        if form.get("estimated") == YES:
            _key_estimate(keyed, meter, name, form, who)
            return
        checked = check_read(office, keyed.file, meter, name, keyed.period, typed.parse_amount(form[key]))
        answered = stored and (stored.rollover or not checked.rollover) and (stored.reason or not checked.doubt)
        if stored and answered and not stored.estimated and stored.value == checked.read.value:
            reads[meter.id, name, stored.day] = stored
            keyed.checked[key] = CheckedRead(stored, checked.use, "", checked.rollover)
            return
        reason = typed.parse_text(form.get("reason", ""), "reason", 200, required=False)
        if checked.rollover and form.get(f"{key}.rollover") != YES:
            keyed.unanswered.add(f"{key}.rollover", "Confirm the rollover, or correct the read.")
        if checked.doubt and not reason:
            keyed.unanswered.add("reason", "Give a reason for the unusual read, or correct it.")
        keyed.checked[key] = checked
        reads[meter.id, name, keyed.period.end] = checked.answered(reason, who)


def _key_estimate(keyed: Keyed, meter: Meter, name: str, form: Form, who: str) -> None:
    key, reads = register_key(meter, name), keyed.file.reads
    check_fits(value := typed.parse_amount(form[key]), meter.dials)
    last = None if measure(name).is_demand else reads.get((meter.id, name, keyed.file.opened(meter)))
    use = register_use(meter.number, name, last.value if last else None, value, meter.multiplier, meter.dials)
    refuse_false_rollover(use)
    if not (reason := typed.parse_text(form.get("reason", ""), "reason", 200, required=False)):
        keyed.unanswered.add("reason", "Say why the meter could not be read.")
    read = Read(meter.id, name, keyed.period.end, value, use.rollover, reason, who, estimated=True)
    keyed.checked[key], reads[meter.id, name, read.day] = CheckedRead(read, use), read


def estimates(file: AccountFile, period: Period) -> dict[str, str]:
    """The read form's fields, from the customer's own daily use a year ago, or else on her last bill."""
    true = {each.period: each.usage.reads for each in file.history if not each.usage.estimated}
    if not true:
        raise Refusal("This customer has no bill on a true read to estimate from. Have the meter read.")
    if file.account.end:
        raise Refusal("A final bill needs a true read.")
    like, form, serving = likeliest(period, list(true)), {}, file.meters_read_on(period.end)
    for meter in serving:
        for name in meter.registers:
            last = file.reads.get((meter.id, name, file.opened(meter)))
            if name in true[like] and (last or measure(name).is_demand):
                share = true[like][name] / sum(name in each.registers for each in serving)
                days = (period.end - file.opened(meter)).days
                value = estimated_read(meter, name, last.value if last else ZERO, share, days, like.days)
                form[register_key(meter, name)] = plain(value)
    if not form:
        raise Refusal("These meters have no register with a past to estimate from. Enter reads, or import their data.")
    return form | {"estimated": YES}


def store_reads(desk: Desk, db: Db, office: Office, file: AccountFile, form: Form) -> Keyed:
    refuse_if_changed(db, file.account.id, Reader(form).seen())
    keyed = key_reads(office, file, form, desk.who)
    keyed.problems.refuse_if_any()
    keyed.unanswered.refuse_if_any()
    store_difference(desk, db, file, keyed.file)
    if keyed.file.daily_kw != file.daily_kw:
        period, account_id = keyed.period, file.account.id
        own = [
            DailyDemand(account_id, day, kw)
            for day, kw in keyed.file.daily_kw.items()
            if period.start <= day < period.end
        ]
        meters.set_daily_demands(db, account_id, period.start, period.end, own)
        before, after = (
            ", ".join(plain(each.daily_kw[day]) if day in each.daily_kw else "–" for day in period.dates())
            for each in (file, keyed.file)
        )
        desk.log(
            db,
            f"Daily maximum demands, {period.label}",
            form["reason"] if keyed.daily_doubt else "Read entered",
            before,
            after,
            account_id,
        )
    return keyed


def store_difference(desk: Desk, db: Db, before: AccountFile, after: AccountFile, why: str = "Read entered") -> None:
    numbers = {meter.id: meter.number for meter in (*before.meters, *after.meters)}
    for key in sorted({*before.reads, *after.reads}):
        old, new = before.reads.get(key), after.reads.get(key)
        if old == new:
            continue
        if new:
            meters.put_read(db, new)
        elif old:
            meters.remove_read(db, old)
        what = f"Meter {numbers[key[0]]}, {measure(key[1]).label} read of {words.day(key[2])}"
        what += ", estimated" if new and new.estimated else ""
        reason = "; ".join(filter(None, ("Rollover confirmed" if new.rollover else "", new.reason))) if new else ""
        desk.log(
            db, what, reason or why, plain(old.value) if old else "", plain(new.value) if new else "", before.account.id
        )


def save_reads(desk: Desk, account_id: int, form: Form) -> Keyed:
    """Keeps the reads for a bill to be issued later."""
    with desk.writing() as db:
        return store_reads(desk, db, load_office(desk, db), load_file(db, account_id, with_intervals=False), form)
