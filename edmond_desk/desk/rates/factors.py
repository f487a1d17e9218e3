"""The month's fuel and other factors, and the riders that a utility sets up."""

from dataclasses import dataclass
from decimal import Decimal

from edmond_desk.desk.core.forms import REASON, Field, Form, Reader, Section
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.rating.bill import Panel
from edmond_desk.store import accounts, office
from edmond_desk.store.backends.database import Db
from edmond_desk.tariff.vocabulary import TariffKind
from edmond_desk.values import typed, words
from edmond_desk.values.figures import number
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Conflict, Refusal
from edmond_desk.values.utility import FactorValue, RiderSetup

_UNUSUAL_PER_KWH = Decimal("0.1")


@dataclass(frozen=True)
class Wanted:
    """A factor that some schedule of the utility may ask for in a month."""

    key: str
    issuer: str
    label: str
    unit: str
    value: Decimal | None
    billed_on: bool
    last: Decimal | None
    schedules: str = ""


def wanted_in(db: Db, own: Office, month: RevenueMonth) -> list[Wanted]:
    stored = {each.key: each for each in office.factors(db) if each.month == month}
    names: dict[str, tuple[str, str, str]] = {}
    issuers, codes = {}, dict[str, dict[str, None]]()
    for schedule in sorted(own.offered | accounts.schedules_in_use(db)):
        for tariff in own.tariffs.versions(schedule):
            issuers[tariff.issuer] = tariff.issuer_name
            codes.setdefault(tariff.issuer, {})[tariff.code] = None
            for factor in tariff.factor:
                if not factor.seasons or tariff.season(month.month) in factor.seasons:
                    names[f"{tariff.issuer}/{factor.id}"] = tariff.issuer_name, factor.label, factor.unit
    for rider in own.riders:
        if rider.covers(month) and (issuer := rider.key.partition("/")[0]) in issuers:
            names[rider.key] = issuers[issuer], rider.label, "$/kWh"
    before = own.factors.get(month.plus(-1), {})
    return [
        Wanted(
            key,
            *about,
            stored[key].value if key in stored else None,
            key in stored and stored[key].billed_on,
            before.get(key),
            ", ".join(codes[key.partition("/")[0]]),
        )
        for key, about in names.items()
    ]


def month_factors(desk: Desk, month: RevenueMonth) -> list[Wanted]:
    with desk.database.reading() as db:
        return wanted_in(db, load_office(desk, db), month)


def factor_sections(wanted: list[Wanted]) -> list[Section]:
    by_issuer: dict[str, list[Field]] = {}
    for each in wanted:
        last = "" if each.last is None else f"last month {each.last:f}"
        hint = " · ".join(filter(None, (each.unit, "billed on" if each.billed_on else last)))
        field = Field(each.key, each.label, "fixed" if each.billed_on else "number", hint=hint)
        by_issuer.setdefault(f"{each.issuer}: {each.schedules}", []).append(field)
    reason = Field("reason", "Source or reason", hint="Needed to change a figure already entered.")
    return [*(Section(issuer, tuple(fields)) for issuer, fields in by_issuer.items()), Section("", (reason,))]


def month_standing(month: RevenueMonth, wanted: list[Wanted]) -> Panel:
    by_issuer: dict[str, list[bool]] = {}
    for each in wanted:
        by_issuer.setdefault(each.issuer, []).append(each.value is None)
    rows = tuple(
        (issuer, f"{sum(blank)} of {len(blank)} missing" if any(blank) else "All entered")
        for issuer, blank in by_issuer.items()
    )
    return Panel(month.label, rows, remark="A bill waits only for the factors that it uses.")


def factor_form(wanted: list[Wanted]) -> dict[str, str]:
    return {each.key: "" if each.value is None else f"{each.value:f}" for each in wanted}


def parse_factor(text: str, unit: str) -> Decimal:
    value = typed.parse_number(text)
    if unit == "ratio" and not Decimal("0.5") <= value <= 2:
        raise Refusal("A loss factor is a ratio near 1, like 1.0412. Check the figure.")
    if unit == "$/kWh" and abs(value) >= 1:
        raise Refusal(f"{value:f} dollars for each kWh is not likely. Enter dollars, not cents: 0.412¢ is 0.00412.")
    return value


def is_unusual(value: Decimal, unit: str) -> bool:
    return unit == "$/kWh" and abs(value) >= _UNUSUAL_PER_KWH


def save_factors(desk: Desk, month: RevenueMonth, form: Form, seen: Form | None = None) -> int:
    """A blank stays missing, and an entered 0 is a value. Returns how many changed. `seen` is what the form showed."""
    with desk.writing("enter factors") as db:
        reader, changed = Reader(form), []
        for each in wanted_in(db, load_office(desk, db), month):
            value = reader.optional(each.key, lambda text, unit=each.unit: parse_factor(text, unit))  # type: ignore[misc]
            if each.key not in form or each.key in reader.fields or value == each.value:
                continue
            if seen is not None and seen.get(each.key, "") != (now := factor_form([each])[each.key]):
                raise Conflict(
                    f"Someone else made the {words.lower(each.label)} {now or 'blank'} while you had it open. "
                    "That came first, so this is not stored."
                )
            if each.billed_on:
                reader.add(
                    each.key, f"Bills have been issued on {each.value:f}, so changing it is a correction (Ctrl+K)."
                )
            if value and is_unusual(value, each.unit) and not reader.given("reason"):
                reader.add(
                    each.key, f"That is {number(value * 100)}¢ for each kWh. If it is right, give its source below."
                )
            changed.append((each, value))
        corrects = any(each.value is not None for each, _ in changed)
        reason = reader.text("reason", "reason for changing a figure", 200, required=corrects) or "The month's factors"
        reader.refuse_if_any()
        for each, value in changed:
            set_factor(desk, db, each.key, f"{each.issuer}: {each.label}", month, each.value, value, reason)
        return len(changed)


def set_factor(
    desk: Desk, db: Db, key: str, label: str, month: RevenueMonth, old: Decimal | None, new: Decimal | None, why: str
) -> None:
    if new is None:
        office.remove_factor(db, key, month)
    else:
        office.put_factor(db, FactorValue(key, month, new))
    before, after = ("" if each is None else f"{each:f}" for each in (old, new))
    desk.log(db, f"{label}, {month.label}", why, before, after)


def issuer_names(own: Office) -> dict[str, str]:
    return {tariff.issuer: tariff.issuer_name for tariff in own.offered_tariffs(TariffKind.RETAIL)}


def rider_sections(own: Office) -> list[Section]:
    fields = (
        Field("issuer", "On the schedules of", "choice", tuple(issuer_names(own).items())),
        Field("label", "Name on the bill", hint="The name of a rider already set up changes its months."),
        Field("first_month", "First month", "short"),
        Field("last_month", "Last month", "short", hint="Blank until it ends. Each month needs its factor."),
        REASON,
    )
    return [Section("Set up or end a rider", fields)]


def save_rider(desk: Desk, form: Form) -> None:
    with desk.writing("change a rider") as db:
        own, reader = load_office(desk, db), Reader(form)
        issuer, label = reader.given("issuer"), reader.text("label", "rider's name", 40)
        first = reader.value("first_month", typed.parse_month, RevenueMonth.of(own.today))
        last, reason = reader.optional("last_month", typed.parse_month), reader.reason()
        if issuer not in issuer_names(own):
            reader.add("issuer", "Choose whose schedules it applies to.")
        if last and last < first:
            reader.add("last_month", f"The last month is before the first, {first.label}. Correct one of them.")
        reader.refuse_if_any()
        theirs = [each for each in own.riders if each.key.startswith(f"{issuer}/")]
        same = next((each for each in theirs if each.label.casefold() == label.casefold()), None)
        key = same.key if same else f"{issuer}/rider{f'_{len(theirs) + 1}' if theirs else ''}"
        office.put_rider(db, rider := RiderSetup(key, label, first, last))
        desk.log(db, f"Rider {label}", reason, rider_months(same) if same else "", rider_months(rider))


def rider_months(rider: RiderSetup) -> str:
    return (
        f"{rider.first_month.short} to {rider.last_month.short}"
        if rider.last_month
        else f"From {rider.first_month.short}"
    )
