"""A best-bill guarantee: the first months against the same usage on the previous schedule."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial

import msgspec

from edmond_desk.rating.availability import facts_elsewhere
from edmond_desk.rating.bill import Bill, Line, Panel
from edmond_desk.rating.inputs import BillInputs, Ending, OpenGuarantee, Past, Sources, State
from edmond_desk.rating.scope import Scope
from edmond_desk.rating.worksheet import Worksheet
from edmond_desk.tariff import kinds
from edmond_desk.values.figures import ONE, ZERO, money, total
from edmond_desk.values.messages import counted, in_english_as, say
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

Calculator = Callable[[BillInputs, State, Sources], tuple[Bill, State]]


class GuaranteeComparison(Record, frozen=True):
    panel: Panel
    overpaid: Decimal
    shadows: tuple[Bill, ...]


def enroll(charge: kinds.Guarantee, scope: Scope) -> None:
    """Opens the guarantee, so that it is honored whatever schedule the crediting bill is on."""
    carry, first = scope.sheet.carry, scope.fact(charge.starts)
    if first is None or scope.tariff.id in carry.guarantees_over:
        return
    if carry.guarantee and carry.guarantee.first_month != first:
        return
    if 0 <= scope.inputs.month.since(RevenueMonth(first)) <= charge.months:
        previous = scope.fact(charge.previous) or charge.otherwise
        scope.sheet.hand_on(guarantee=OpenGuarantee(scope.tariff.id, RevenueMonth(first), previous))


def settle(sheet: Worksheet, retail: Decimal, calculate: Calculator) -> list[Line]:
    guarantee, inputs = sheet.carry.guarantee, sheet.inputs
    if guarantee is None:
        return []
    tariff = sheet.sources.tariffs.on(guarantee.schedule, guarantee.first_month.first_day)
    charge = tariff.charge_of(kinds.Guarantee)
    if charge is None:
        return []
    number = inputs.month.since(guarantee.first_month) + 1
    closing = inputs.is_final
    left_early = number <= charge.months and inputs.schedule != guarantee.schedule
    if number <= charge.months and not closing and not left_early:
        return []
    sheet.hand_on(guarantee=None, guarantees_over=(*sheet.carry.guarantees_over, guarantee.schedule))
    if left_early or number < charge.months or sheet.sources.estimate:
        return []
    history = (*sheet.state.history, Past(inputs, retail))
    window = _window(guarantee, charge, history)
    if not window or _starts_late(guarantee, history[0].inputs) or any(past.retail is None for _, past in window):
        sheet.flags.append(
            f"The {charge.label} cannot be calculated, because the bills from "
            f"{guarantee.first_month.label} on are not all on record. Calculate it from the old records."
        )
        return []
    comparison = compare(guarantee, charge, history, sheet.sources, calculate)
    for shadow in comparison.shadows:
        sheet.absorb(shadow)
    sheet.panels.append(comparison.panel)
    if comparison.overpaid <= 0:
        return []
    credit, cite = -comparison.overpaid, f"{tariff.code}: {charge.cite}"
    return [Line(charge.id, charge.group, charge.label, ONE, "", credit, credit, (comparison.panel.remark,), cite)]


def _starts_late(guarantee: OpenGuarantee, first: BillInputs) -> bool:
    """A new account's first bill may fall a month after the one it enrolled for, with nothing missing."""
    return first.month.since(guarantee.first_month) > (1 if first.served_since == first.period.start else 0)


def _window(guarantee: OpenGuarantee, charge: kinds.Guarantee, history: Sequence[Past]) -> list[tuple[int, Past]]:
    return [
        (index, past)
        for index, past in enumerate(history)
        if 0 <= past.inputs.month.since(guarantee.first_month) < charge.months
        and past.inputs.schedule == guarantee.schedule
    ]


def compare(
    guarantee: OpenGuarantee, charge: kinds.Guarantee, history: Sequence[Past], sources: Sources, calculate: Calculator
) -> GuaranteeComparison:
    """Over the guarantee's months that are in `history`."""
    chosen, other = (sources.tariffs.newest(schedule).code for schedule in (guarantee.schedule, guarantee.previous))
    rows, shadows, paid = [], [], ZERO
    carry = State().carry
    for index, past in _window(guarantee, charge, history):
        facts = facts_elsewhere(sources.tariffs.newest(guarantee.schedule), guarantee.previous, past.inputs.facts)
        inputs = msgspec.structs.replace(
            past.inputs, schedule=guarantee.previous, facts=facts, ending=Ending.NOTHING, paid_out=ZERO, transfers=()
        )
        try:
            price = partial(calculate, inputs, State(tuple(history[:index]), carry), sources)
            shadow, state = sources.kept(guarantee, price, past.inputs)
        except Refusal as refusal:
            refusal.preface(f"The {charge.label} needs {past.inputs.month.label} priced on {other}.")
            raise
        carry = msgspec.structs.replace(state.carry, guarantee=None)
        billed = past.retail or ZERO
        paid += billed
        shadows.append(shadow)
        rows.append((past.inputs.month.short, money(billed), money(shadow.retail), money(billed - shadow.retail)))
    would = total(shadow.retail for shadow in shadows)
    verdict = say("{amount} more", amount=money(paid - would)) if paid > would else say("no more")
    bills = counted("{count} bill", "{count} bills", len(rows))
    remark = say(
        "Over {bills}, {chosen} cost {paid}: {verdict} than the {would} on {other}.",
        bills=bills,
        chosen=chosen,
        paid=money(paid),
        verdict=verdict,
        would=money(would),
        other=other,
    )
    rows.append((say("Total"), money(paid), money(would), money(paid - would)))
    named = say("{label} comparison", label=charge.label)
    title = in_english_as(charge.label.removesuffix(" credit") + " comparison", named)
    return GuaranteeComparison(
        Panel(title, tuple(rows), ("", chosen, other, say("Difference")), remark, totalled=True),
        paid - would,
        tuple(shadows),
    )
