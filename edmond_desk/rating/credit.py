"""The credit bank: excess energy valued at its month's price, and spent oldest first on later bills."""

from collections.abc import Sequence
from decimal import Decimal

from edmond_desk.rating.bill import Line, Panel, extend, sum_of
from edmond_desk.rating.charges import lump
from edmond_desk.rating.inputs import Lot, Unvalued
from edmond_desk.rating.netting import Netting
from edmond_desk.rating.scope import Scope
from edmond_desk.rating.sheet import MissingFactor, Sheet
from edmond_desk.tariff import kinds
from edmond_desk.tariff.wording import spoken
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, money, number, price, total
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal


def take(bank: Sequence[Lot], amount: Decimal) -> tuple[Lot, ...]:
    """What is left once `amount` is taken, oldest first."""
    left = []
    for lot in bank:
        taken = min(lot.amount, amount)
        amount -= taken
        if lot.amount > taken:
            left.append(Lot(lot.month, lot.amount - taken))
    if amount:
        raise Refusal(f"That is {money(amount)} more than the credit bank holds. Pay out no more than is banked.")
    return tuple(left)


def payout_offer(charge: kinds.CarriedCredit, bank: Sequence[Lot], month: RevenueMonth) -> str:
    """Why a payout may be chosen, if it may."""
    if total(lot.amount for lot in bank) > charge.payout_over:
        return f"it is over {money(charge.payout_over)}"
    if bank and month.since(bank[0].month) > charge.payout_after_months:
        return f"some has been carried for more than {charge.payout_after_months} months"
    return ""


def _valued(charge: kinds.CarriedCredit, month: RevenueMonth, kwh: Decimal, rate: Decimal) -> tuple[Lot, str]:
    paid = max(rate, charge.lowest_price)
    instead = "" if paid == rate else f", as the price was {price(rate)}"
    return Lot(month, extend(kwh, paid)), f"{number(kwh)} kWh × {price(paid)}{instead}"


def _open_bank(charge: kinds.CarriedCredit, sheet: Sheet) -> list[tuple[str, ...]]:
    """Brings the bank up to this bill: payouts come out, and earlier excess gets its price."""
    carry, paid_out = sheet.carry, sheet.inputs.paid_out
    rows: list[tuple[str, ...]] = [("Brought forward", money(carry.banked))]
    bank = take(carry.bank, paid_out)
    if paid_out:
        rows.append(("Paid out", money(-paid_out)))
    for excess in carry.unvalued:
        try:
            rate = sheet.factor(sheet.sources.tariffs.newest(excess.tariff), excess.factor, excess.month)
        except MissingFactor as missing:
            sheet.go_on_without(missing)
            continue
        lot, steps = _valued(charge, excess.month, excess.kwh, rate)
        bank += (lot,) if lot.amount else ()
        rows.append((f"Earned in {excess.month.short}: {steps}", money(lot.amount)))
    sheet.hand_on(bank=bank, unvalued=())
    return rows


def carried_credit(
    charge: kinds.CarriedCredit, scope: Scope, above: Sequence[Line], netting: Netting | None
) -> tuple[list[Line], list[Line]]:
    """The credit used on this bill, and the bank's payment where the service or the agreement ends."""
    sheet, month = scope.sheet, scope.inputs.month
    closing = scope.inputs.ending in ("closing", "agreement")
    rows = _open_bank(charge, sheet)
    available = sheet.carry.banked
    eligible = max(sum_of(line for line in above if line.group in charge.against), ZERO)
    used = min(available, eligible)
    bank, unvalued = take(sheet.carry.bank, used), []
    for period, kwh in (netting.excess if netting else {}).items():
        chosen = scope.chosen(charge.price_by_time_of_use.get(period, charge.price))
        named = " ".join(filter(None, (spoken(period), "excess")))
        try:
            lot, steps = _valued(charge, month, kwh, scope.price(chosen))
        except MissingFactor as missing:
            if closing:
                sheet.go_on_without(missing)
                continue
            unvalued.append(Unvalued(month, kwh, scope.tariff.id, chosen.factor or ""))
            rows.append((f"{words.capital(named)} of {number(kwh)} kWh", "still to be valued"))
            continue
        bank += (lot,) if lot.amount else ()
        rows.append((f"Earned by {named}: {steps}", money(lot.amount)))
    if not (netting and netting.excess):
        rows.append(("Earned on this bill", money(ZERO)))
    rows.append(("Used on this bill", money(-used)))
    left = total(lot.amount for lot in bank)
    paid = []
    if closing and left:
        says = "The credit left in the bank is paid when the service or the agreement ends."
        paid = [lump(charge.model_copy(update={"group": "purchase"}), scope, -left, says, label="Credit bank paid")]
        rows.append(("Paid on this bill", money(-left)))
        bank, left = (), ZERO
    sheet.hand_on(bank=bank, unvalued=tuple(unvalued))
    offer = payout_offer(charge, bank, month)
    remark = f"Credit pays for {words.series(charge.against)} charges, from the next bill on."
    remark += f" You may ask for it to be paid out, because {offer}." if offer else ""
    waiting = f", and {number(total(each.kwh for each in unvalued))} kWh still to be valued" if unvalued else ""
    standing = f"{money(left)} left after the {month.label} bill{waiting}."
    sheet.panels.append(
        Panel("Credit bank", (*rows, ("Left", money(left))), remark=remark, totalled=True, standing=standing)
    )
    says = f"From {money(available)} banked, against {money(eligible)} of {words.series(charge.against)} charges."
    return [lump(charge, scope, -used, says)] if used else [], paid
