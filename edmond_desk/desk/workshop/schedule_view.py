"""Any schedule in plain words, for the screen and for a customer."""

import calendar
from collections import Counter
from collections.abc import Iterable, Iterator

from edmond_desk.desk.rates.sheet_versions import SheetVersion
from edmond_desk.rating.bill import Panel
from edmond_desk.tariff import kinds
from edmond_desk.tariff.facts import describe_fact
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.parts import Condition, NamedClause, Price
from edmond_desk.tariff.references import inner_charges, unit_of
from edmond_desk.tariff.vocabulary import METER_SIZE, SEASON, Averaging
from edmond_desk.tariff.wording import months_text, window_text
from edmond_desk.values import words
from edmond_desk.values.figures import money, number, percent, price, quantity
from edmond_desk.values.measures import VOLUME_OF_UNIT, VOLUMES, find_measure, spoken
from edmond_desk.values.record import Record
from edmond_desk.values.services import label_of

Row = tuple[str, ...]


class PriceChange(Record, frozen=True):
    """One row of a schedule view. A side is blank where that version has no such row."""

    label: str
    before: str
    after: str


def schedule_view(tariff: Tariff) -> list[Panel]:
    wording = _TariffWording(tariff)
    panels = (
        Panel("Charges", tuple(wording.charges())),
        Panel("Winter average", tuple(wording.winter())),
        Panel("Seasons and hours" if tariff.time_of_use else "Seasons", tuple(wording.calendar())),
        Panel("How usage is measured", tuple((text,) for text in wording.measuring())),
        Panel("Availability and terms", tuple((text,) for text in wording.terms())),
        Panel("Source", tuple((text,) for text in (f"{tariff.issuer_name}. {tariff.source}", *tariff.notes))),
    )
    return [panel for panel in panels if panel.rows]


def price_changes(old: Tariff | None, new: Tariff) -> list[PriceChange]:
    """How two versions differ. With no `old`, every row is new."""
    before, after = _compared_rows(old) if old else {}, _compared_rows(new)
    return [
        PriceChange(key[0], before.get(key, ""), after.get(key, ""))
        for key in after | before
        if before.get(key) != after.get(key)
    ]


def sheet_changes(versions: Iterable[SheetVersion]) -> list[PriceChange]:
    return [
        PriceChange(f"{version.tariff.code}: {change.label}", change.before, change.after)
        for version in versions
        for change in price_changes(version.before, version.tariff)
    ]


def _compared_rows(tariff: Tariff) -> dict[tuple[str, int], str]:
    """By label and its number among the rows with that label."""
    wording, seen, rows = _TariffWording(tariff), Counter[str](), {}
    for label, value in (*wording.charges(), *wording.calendar(), *wording.ratchets()):
        seen[label] += 1
        rows[label, seen[label]] = value
    return rows


class _TariffWording:
    def __init__(self, tariff: Tariff) -> None:
        self.tariff = tariff

    def charges(self) -> Iterator[Row]:
        for charge in self.tariff.charge:
            yield from self.charge(charge)

    def calendar(self) -> Iterator[Row]:
        tariff = self.tariff
        for season, months in tariff.seasons.items():
            yield words.capital(spoken(season)), f"{months_text(months)} bills"
        for period in tariff.time_of_use:
            hours = "; ".join(map(window_text, period.windows)) or "all other hours"
            yield words.capital(spoken(period.id)), words.capital(hours)
        if tariff.holidays:
            names = words.series(tariff.holidays.names)
            yield "Holidays", f"{names}, as observed" if tariff.holidays.observed else names

    def ratchets(self) -> Iterator[Row]:
        """The figures that `measuring` says in sentences, as rows to compare."""
        if demand := self.tariff.demand:
            yield "Demand window", f"{demand.minutes} minutes, {demand.window}" if demand.minutes else "One interval"
        for rule in self.tariff.quantity:
            if isinstance(rule, kinds.Ratchet) and rule.share < 1:
                season = f", {spoken(rule.from_season)}" if rule.from_season else ""
                yield f"{rule.label} ratchet", f"{percent(rule.share)}, {rule.months} months{season}"
        yield from self.winter()
        if self.tariff.rounding.carry_part_units:
            yield "Part units", "Carried to the next bill"

    def winter(self) -> Iterator[Row]:
        for rule in self.tariff.winter_averages:
            unit = VOLUMES[rule.of].unit
            yield "Months averaged", months_text(rule.months)
            yield "First bill on a new average", calendar.month_name[rule.applies_from]
            yield "With no full winter", "The bill is held" if rule.default is None else quantity(rule.default, unit)
            if rule.no_more_than:
                yield "Cap on the average", quantity(rule.no_more_than, unit)
            if rule.or_actual_if_less:
                yield "If the month's use is less", "That is billed"

    def name(self, key: str) -> str:
        entry, found = self.tariff.quantities.get(key) or self.tariff.facts.get(key), find_measure(key)
        if entry:
            return words.lower(entry.label)
        return found.label if found else key

    def condition(self, condition: Condition) -> str:
        parts = []
        for key, test in condition.items():
            fact = self.tariff.facts.get(key)
            values = [words.lower(describe_fact(fact, value)) if fact else spoken(value) for value in test.one_of]
            limits = {"at least": test.at_least, "at most": test.at_most, "above": test.above, "below": test.below}
            values += [f"{word} {self.figure(limit)}" for word, limit in limits.items() if limit]
            if test.given is not None:
                values.append("given" if test.given else "not given")
            parts.append(words.series(values) if key == SEASON else f"{self.name(key)}: {words.series(values, 'or')}")
        return "; ".join(parts)

    def figure(self, given: Price) -> str:
        """A table of prices is named by each value that it can come to."""
        if given.number is not None:
            return number(given.number)
        if given.factor:
            return words.lower(self.tariff.factors[given.factor].label)
        if given.fact:
            return self.name(given.fact)
        leaves = (inner for inner in given.walk() if not (inner.by_season or inner.by_fact))
        return words.series(dict.fromkeys(map(self.figure, leaves)), "or")

    def qualified(self, entry: NamedClause) -> str:
        limits = [self.condition(entry.when)] if entry.when else []
        if entry.unless:
            limits.append(f"unless {self.condition(entry.unless)}")
        return f"{entry.label} ({', '.join(limits)})" if limits else entry.label

    def prices(self, label: str, given: Price, unit: str) -> Iterator[Row]:
        for key, inner in (given.by_season or given.values).items():
            which = f"{self.name(given.by_fact)} {key}" if given.by_fact else spoken(key)
            which = f"{key} meter" if given.by_fact == METER_SIZE else which
            yield from self.prices(f"{label}, {which}", inner, unit)
        if given.number is not None:
            yield label, f"{price(given.number)} {unit}"
        elif given.factor or given.fact:
            yield label, f"Set monthly, {unit}" if given.factor else f"The account's {self.figure(given)}"

    def per_unit(self, charge: kinds.PerUnit) -> Iterator[Row]:
        label, unit = self.qualified(charge), unit_of(self.tariff, charge.of)
        per = "per kW per day" if unit == "kW-days" else f"per {unit}"
        if volume := VOLUME_OF_UNIT.get(unit):
            is_average = isinstance(self.tariff.quantities.get(charge.of), kinds.WinterAverage)
            per = f"per {volume.per} of the winter average" if is_average else f"per {volume.per}"
        if charge.per_day:
            per += " per day"
        if charge.paid_to_customer:
            per += ", paid to the customer"
        if charge.price:
            yield from self.prices(label, charge.price, per)
        for block in charge.blocks:
            size = f"up to {self.limit(block, unit)}" if block.up_to else "the rest"
            if block.within:
                size += f" {'within' if block.up_to else 'of'} the first {self.limit(block.within, unit)}"
            yield from self.prices(f"{label}, {size}", block.price, per)

    def limit(self, limit: kinds.BlockLimit, unit: str) -> str:
        text = f"{number(limit.up_to or 0)} {unit}"
        if limit.per_kw:
            text += f" per {unit_of(self.tariff, limit.per_kw)}"
        return f"{text} per day" if limit.per_day else text

    def charge(self, charge: kinds.Charge) -> Iterator[Row]:
        label = self.qualified(charge)
        match charge:
            case kinds.Fixed():
                yield from self.prices(label, charge.price, f"per {charge.per}")
            case kinds.PerUnit():
                yield from self.per_unit(charge)
            case kinds.GreaterOf():
                yield (
                    label,
                    f"The greater of the {words.series(words.lower(rival.label) for rival in charge.candidate)}",
                )
                yield from (row for inner in inner_charges(charge) for row in self.per_unit(inner))
            case kinds.Minimum(amount=Price(number=None) as amount, plus=(), plus_groups=(), plus_highest=None):
                yield from self.prices(label, amount, f"per {charge.per}")
            case kinds.Minimum():
                yield label if charge.when else "Minimum bill", self.minimum(charge)
            case kinds.Percent():
                yield label, f"{self.figure(charge.percent)}% of the bill"
            case kinds.Riders():
                yield label, "Any that the utility has set up, per kWh"
            case kinds.OtherSchedule():
                yield charge.label, f"The load above the {self.name(charge.level)}, on its own schedule"
            case kinds.CarriedCredit():
                offer = f"over {money(charge.payout_over)} or after {charge.payout_after_months} months"
                yield (
                    label,
                    f"Excess energy at the month's price, against later {words.series(charge.against)} charges; "
                    f"may be paid out {offer}",
                )
            case kinds.CapacityTrueUp():
                season = f"{number(charge.at_least_percent)}% for {months_text(charge.months)}"
                yield label, f"Under a capacity factor of {season}, the year's kWh earn ${self.figure(charge.earned)}"
            case kinds.Guarantee():
                yield label, f"Whatever the first {charge.months} months cost above the previous schedule"

    def minimum(self, charge: kinds.Minimum) -> str:
        labels = {other.id: words.lower(other.label) for other in self.tariff.charge}
        parts = (
            [" ".join(row[1] for row in self.prices("", charge.amount, f"per {charge.per}"))] if charge.amount else []
        )
        parts += [
            *(f"the {labels[name]}" for name in charge.plus),
            *(f"the {group} charges" for group in charge.plus_groups),
        ]
        if past := charge.plus_highest:
            parts.append(f"the highest {labels[past.charge]} of {past.months} months")
        return words.capital(" plus ".join(parts)) + (
            f", or any larger {self.name(charge.or_fact)}" if charge.or_fact else ""
        )

    def measuring(self) -> Iterator[str]:
        if demand := self.tariff.demand:
            sliding = demand.window == Averaging.SLIDING
            window = (
                f"any {demand.minutes} consecutive minutes"
                if sliding
                else f"a {demand.minutes}-minute block by the clock"
            )
            yield f"Demand is the highest average over {window if demand.minutes else 'one interval of the data'}."
        if volume := VOLUMES.get(self.tariff.volume):
            meter = (
                f"The {words.lower(label_of(self.tariff.metered_by))} meter" if self.tariff.metered_by else "The meter"
            )
            part = "carried to the next bill" if self.tariff.rounding.carry_part_units else "priced exactly"
            yield f"{meter} is read in {volume.label}. Any part of {volume.priced_per:,} {volume.label} is {part}."
        billed = {getattr(charge, "of", "") for charge in self.tariff.charge}
        for rule in self.tariff.quantity:
            match rule:
                case kinds.Ratchet() if rule.share < 1 or rule.id in billed:
                    months = words.series(calendar.month_name[month] for month in rule.from_months)
                    high = " ".join(filter(None, ("highest", spoken(rule.from_season or "") or months, "demand")))
                    floor = f"{percent(rule.share)} of the {high} in the last {rule.months} months"
                    yield f"{rule.label} is at least {floor}."
                case kinds.Scale():
                    over = self.figure(rule.over) if rule.over else self.name(rule.over_quantity or "")
                    scaled = f"{self.name(rule.of)} × {self.figure(rule.times)}"
                    yield f"{rule.label}: {scaled} / {over}." if over else f"{rule.label}: {scaled}."
                case kinds.Excess():
                    share = f"{percent(rule.share)} of " if rule.share else ""
                    allowed = (
                        number(rule.over) if rule.over is not None else share + self.name(rule.over_quantity or "")
                    )
                    yield f"{rule.label}: {self.name(rule.of)} less {allowed}."
                case kinds.Contract():
                    yield f"{rule.label}: it rises permanently when {self.name(rule.rises_with)} passes it."
        if feed := self.tariff.feed:
            yield f"{feed.label}: {' plus '.join(feed.add)} less {words.series(feed.less)} kWh, period by period."

    def terms(self) -> Iterator[str]:
        tariff = self.tariff
        yield from (rule.says for rule in tariff.availability)
        if tariff.term:
            yield f"The term is {tariff.term.months} months."
        if tariff.payment and tariff.payment.due_days:
            yield f"Bills are due in {tariff.payment.due_days} days."
        if tariff.payment and tariff.payment.late_percent:
            yield f"The late charge is {number(tariff.payment.late_percent)}%."
        if terms := tariff.agreement:
            yield f"The agreement renews every {terms.months} months, and ends on {terms.notice_days} days' notice."
            yield from (f"{fee.label}: {money(fee.amount)}." for fee in terms.reconnection)
