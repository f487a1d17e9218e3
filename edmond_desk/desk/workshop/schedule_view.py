"""Any schedule as a plain rate sheet."""

import calendar
from collections.abc import Iterator
from decimal import Decimal

from edmond_desk.rating.bill import Panel
from edmond_desk.tariff import kinds
from edmond_desk.tariff.facts import describe_fact
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.parts import Condition, NamedClause, Price
from edmond_desk.tariff.references import inner_charges
from edmond_desk.tariff.vocabulary import Averaging
from edmond_desk.tariff.wording import months_text, spoken, window_text
from edmond_desk.values import words
from edmond_desk.values.figures import money, number, percent, price
from edmond_desk.values.measures import find_measure

Row = tuple[str, ...]
_UNITS = {"demand": "kW", "reactive": "kVArh"}


def rate_sheet(tariff: Tariff) -> list[Panel]:
    sheet = _Sheet(tariff)
    when = [(words.capital(spoken(name)), f"{months_text(months)} bills") for name, months in tariff.seasons.items()]
    for period in tariff.time_of_use:
        hours = "; ".join(map(window_text, period.windows)) or "all other hours"
        when.append((words.capital(spoken(period.id)), words.capital(hours)))
    if tariff.holidays:
        when.append(("Holidays", words.series(tariff.holidays.names) + ", as observed" * tariff.holidays.observed))
    panels = (
        Panel("Charges", tuple(row for charge in tariff.charge for row in sheet.charge(charge))),
        Panel("Seasons and hours", tuple(when)),
        Panel("How use is measured", tuple((text,) for text in sheet.measuring())),
        Panel("Who may take it, and on what terms", tuple((text,) for text in sheet.terms())),
        Panel("Source", tuple((text,) for text in (f"{tariff.issuer_name}. {tariff.source}", *tariff.notes))),
    )
    return [panel for panel in panels if panel.rows]


class _Sheet:
    def __init__(self, tariff: Tariff) -> None:
        self.tariff = tariff

    def name(self, key: str) -> str:
        own, found = self.tariff.quantities.get(key) or self.tariff.facts.get(key), find_measure(key)
        return words.lower(own.label) if own else found.label if found else key

    def condition(self, condition: Condition) -> str:
        parts = []
        for key, test in condition.items():
            fact = self.tariff.facts.get(key)
            said = [words.lower(describe_fact(fact, each)) if fact else spoken(each) for each in test.one_of]
            limits = {"at least": test.at_least, "at most": test.at_most, "above": test.above, "below": test.below}
            said += [f"{word} {self.figure(limit)}" for word, limit in limits.items() if limit]
            said += [] if test.given is None else ["given" if test.given else "not given"]
            parts.append(words.series(said) if key == "season" else f"{self.name(key)}: {words.series(said, 'or')}")
        return "; ".join(parts)

    def figure(self, given: Price) -> str:
        if given.number is not None:
            return number(given.number)
        leaves = (each for each in given.walk() if each.factor or each.fact or each.number is not None)
        named = (
            words.lower(self.tariff.factors[each.factor].label)
            if each.factor
            else self.name(each.fact)
            if each.fact
            else self.figure(each)
            for each in leaves
        )
        return words.series(dict.fromkeys(named), "or")

    def qualified(self, entry: NamedClause) -> str:
        limits = [self.condition(entry.when), entry.unless and f"unless {self.condition(entry.unless)}"]
        said = ", ".join(each for each in limits if each)
        return f"{entry.label} ({said})" if said else entry.label

    def prices(self, label: str, given: Price, unit: str) -> Iterator[Row]:
        for key, inner in (given.by_season or given.values).items():
            which = f"{self.name(given.by_fact)} {key}" if given.by_fact else spoken(key)
            yield from self.prices(f"{label}, {which}", inner, unit)
        if given.number is not None:
            yield label, f"{price(given.number)} {unit}"
        elif given.factor or given.fact:
            yield label, f"The month's factor, {unit}" if given.factor else f"The account's {self.figure(given)}"

    def per_unit(self, charge: kinds.PerUnit) -> Iterator[Row]:
        label, found = self.qualified(charge), find_measure(charge.of)
        unit = found.unit if found else _UNITS.get(charge.group, "kWh")
        daily = charge.per_day or isinstance(self.tariff.quantities.get(charge.of), kinds.DailyDemandSum)
        each = f"per {unit}{' a day' * daily}{', paid to the customer' * charge.paid_to_customer}"
        yield from self.prices(label, charge.price, each) if charge.price else ()
        for block in charge.blocks:
            size = f"up to {number(block.up_to)} {unit}" if block.up_to else "the rest"
            yield from self.prices(
                f"{label}, {size}{' a day' * block.per_day}{' per kW' * bool(block.per_kw)}", block.price, each
            )

    def charge(self, charge: kinds.Charge) -> Iterator[Row]:
        label = self.qualified(charge)
        match charge:
            case kinds.Fixed():
                yield from self.prices(label, charge.price, f"a {charge.per}")
            case kinds.PerUnit():
                yield from self.per_unit(charge)
            case kinds.GreaterOf():
                yield label, f"The greater of the {words.series(words.lower(each.label) for each in charge.candidate)}"
                yield from (row for inner in inner_charges(charge) for row in self.per_unit(inner))
            case kinds.Minimum():
                yield "Minimum bill", self.minimum(charge)
            case kinds.Percent():
                yield label, f"{self.figure(charge.percent)} % of the bill"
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
                season = f"{number(charge.at_least_percent)} % for {months_text(charge.months)}"
                yield label, f"Under a capacity factor of {season}, the year's kWh earn ${self.figure(charge.earned)}"
            case kinds.Guarantee():
                yield label, f"Whatever the first {charge.months} months cost above the previous schedule"

    def minimum(self, charge: kinds.Minimum) -> str:
        labels = {each.id: words.lower(each.label) for each in self.tariff.charge}
        parts = [" ".join(row[1] for row in self.prices("", charge.amount, f"a {charge.per}"))] if charge.amount else []
        parts += [
            *(f"the {labels[each]}" for each in charge.plus),
            *(f"the {each} charges" for each in charge.plus_groups),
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
        for each in self.tariff.quantity:
            match each:
                case kinds.Ratchet() if each.share < Decimal(1) or any(
                    getattr(x, "of", "") == each.id for x in self.tariff.charge
                ):
                    months = words.series(calendar.month_name[month] for month in each.from_months)
                    high = " ".join(filter(None, ("highest", spoken(each.from_season or "") or months, "demand")))
                    yield f"{each.label} is at least {percent(each.share)} of the {high} in {each.months} months."
                case kinds.Scale():
                    over = self.figure(each.over) if each.over else self.name(each.over_quantity or "")
                    yield f"{each.label}: {self.name(each.of)} × {self.figure(each.times)}{over and f' / {over}'}."
                case kinds.Excess():
                    share = f"{percent(each.share)} of " if each.share else ""
                    allowed = (
                        number(each.over) if each.over is not None else share + self.name(each.over_quantity or "")
                    )
                    yield f"{each.label}: {self.name(each.of)} less {allowed}."
                case kinds.Contract():
                    yield f"{each.label}: it rises for good when {self.name(each.rises_with)} passes it."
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
            yield f"The late charge is {number(tariff.payment.late_percent)} %."
        if terms := tariff.agreement:
            yield f"The agreement renews every {terms.months} months, and ends on {terms.notice_days} days' notice."
            yield from (f"{fee.label}: {money(fee.amount)}." for fee in terms.reconnection)
