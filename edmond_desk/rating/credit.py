"""The credit bank: excess energy valued at its month's price, and spent oldest first on later bills."""

from collections.abc import Sequence
from decimal import Decimal

from edmond_desk.rating.bill import Line, Panel, extend, sum_of
from edmond_desk.rating.charges import lump
from edmond_desk.rating.inputs import Ending, Lot, Unvalued
from edmond_desk.rating.netting import Netting
from edmond_desk.rating.scope import Scope
from edmond_desk.rating.worksheet import MissingFactor, Worksheet
from edmond_desk.tariff import kinds
from edmond_desk.tariff.vocabulary import Group
from edmond_desk.values import words
from edmond_desk.values.figures import ONE, ZERO, money, number, price, total
from edmond_desk.values.measures import spoken
from edmond_desk.values.messages import joined, say, say_as, term
from edmond_desk.values.period import RevenueMonth

_PAID_ON_ENDING = say("The credit left in the bank is paid when the service or the agreement ends.")
_GROUPS = {
    Group.CUSTOMER: say_as("charges", "customer"),
    Group.ENERGY: say_as("charges", "energy"),
    Group.DEMAND: say_as("charges", "demand"),
    Group.FUEL: say_as("charges", "fuel"),
}


def take(bank: Sequence[Lot], amount: Decimal) -> tuple[Lot, ...]:
    """What is left once `amount` is taken, oldest first."""
    left = []
    for lot in bank:
        taken = min(lot.amount, amount)
        amount -= taken
        if lot.amount > taken:
            left.append(Lot(lot.month, lot.amount - taken))
    return tuple(left)


def payout_offer(charge: kinds.CarriedCredit, bank: Sequence[Lot], month: RevenueMonth) -> str:
    """Why a payout may be chosen, if it may."""
    if total(lot.amount for lot in bank) > charge.payout_over:
        return say("it is over {amount}", amount=money(charge.payout_over))
    if bank and month.since(bank[0].month) > charge.payout_after_months:
        return say(
            "some has been carried for more than {months} months",
            months=charge.payout_after_months,
        )
    return ""


def _valued(lowest_price: Decimal, month: RevenueMonth, kwh: Decimal, rate: Decimal) -> tuple[Lot, str]:
    paid = max(rate, lowest_price)
    instead = "" if paid == rate else say("as the price was {rate}", rate=price(rate))
    return Lot(month, extend(kwh, paid)), joined((f"{number(kwh)} kWh × {price(paid)}", instead), ", ")


def _settling(label: str, amount: Decimal, says: str) -> Line:
    return Line("bank", Group.PURCHASE, label, ONE, "", amount, amount, (says,), say("Credit bank"))


def _open_bank(sheet: Worksheet) -> tuple[list[tuple[str, ...]], list[Line]]:
    """Brings the bank up to this bill: transfers come in, payouts come out, and earlier excess gets its price."""
    carry, paid_out = sheet.carry, sheet.inputs.paid_out
    rows: list[tuple[str, ...]] = [(say("Brought forward"), money(carry.banked))]
    bank, unvalued, lines = carry.bank, carry.unvalued, []
    for moved in sheet.inputs.transfers:
        bank, unvalued = tuple(sorted((*bank, *moved.bank), key=lambda lot: lot.month)), unvalued + moved.unvalued
        rows.append((say("Moved from {source}", source=moved.source), money(total(lot.amount for lot in moved.bank))))
    if paid_out:
        rows.append((say("Paid out"), money(-paid_out)))
        if (beyond := paid_out - total(lot.amount for lot in bank)) > 0:  # Only a correction leads here.
            says = say(
                "{paid_out} was paid out, and the corrected bank held {amount}.",
                paid_out=money(paid_out),
                amount=money(paid_out - beyond),
            )
            lines.append(_settling(say("Credit paid out and not earned"), beyond, says))
            rows.append((say("Charged back on this bill"), money(beyond)))
        bank = take(bank, paid_out)
    for excess in unvalued:
        tariff = sheet.sources.tariffs.newest(excess.tariff)
        try:
            rate = sheet.factor(tariff, excess.factor, excess.month)
        except MissingFactor as missing:
            sheet.go_on_without(missing)
            continue
        charge = sheet.sources.tariffs.on(excess.tariff, excess.month.first_day).charge_of(kinds.CarriedCredit)
        lot, steps = _valued(charge.lowest_price if charge else ZERO, excess.month, excess.kwh, rate)
        if lot.amount:
            bank += (lot,)
        rows.append((say("Earned in {month}: {steps}", month=excess.month.short, steps=steps), money(lot.amount)))
    sheet.hand_on(bank=bank, unvalued=())
    return rows, lines


def idle_bank(sheet: Worksheet) -> list[Line]:
    """Credit with no option to spend it under stays on record until it is paid out, or the account closes."""
    if not (sheet.inputs.paid_out or sheet.inputs.transfers or sheet.inputs.is_final):
        return []
    _, lines = _open_bank(sheet)
    if sheet.inputs.ending == Ending.CLOSING and (left := sheet.carry.banked):
        lines.append(_settling(say("Credit bank paid"), -left, _PAID_ON_ENDING))
        sheet.hand_on(bank=())
    return lines


def carried_credit(
    charge: kinds.CarriedCredit, scope: Scope, above: Sequence[Line], netting: Netting | None
) -> tuple[list[Line], list[Line]]:
    """The credit used on this bill, and the bank's payment where the service or the agreement ends."""
    sheet, month = scope.sheet, scope.inputs.month
    closing = scope.inputs.ending in (Ending.CLOSING, Ending.AGREEMENT)
    rows, paid = _open_bank(sheet)
    available = sheet.carry.banked
    eligible = max(sum_of(line for line in above if line.group in charge.against), ZERO)
    used = min(available, eligible)
    bank, unvalued = take(sheet.carry.bank, used), []
    for period, kwh in (netting.excess if netting else {}).items():
        chosen = scope.chosen(charge.price_by_time_of_use.get(period, charge.price))
        named = say("{period} excess", period=spoken(period)) if period else say("excess")
        try:
            lot, steps = _valued(charge.lowest_price, month, kwh, scope.price(chosen))
        except MissingFactor as missing:
            if closing:
                sheet.go_on_without(missing)
                continue
            unvalued.append(Unvalued(month, kwh, scope.tariff.id, chosen.factor or ""))
            rows.append(
                (say("{named} of {kwh} kWh", named=words.capital(named), kwh=number(kwh)), say("not yet priced"))
            )
            continue
        if lot.amount:
            bank += (lot,)
        rows.append((say("Earned by {named}: {steps}", named=named, steps=steps), money(lot.amount)))
    if not (netting and netting.excess):
        rows.append((say("Earned on this bill"), money(ZERO)))
    rows.append((say("Used on this bill"), money(-used)))
    left = total(lot.amount for lot in bank)
    if closing and left:
        as_purchase = charge.model_copy(update={"group": Group.PURCHASE})
        paid.append(lump(as_purchase, scope, -left, _PAID_ON_ENDING, label=say("Credit bank paid")))
        rows.append((say("Paid on this bill"), money(-left)))
        bank, left = (), ZERO
    sheet.hand_on(bank=bank, unvalued=tuple(unvalued))
    offer = payout_offer(charge, bank, month)
    groups = words.series(_GROUPS.get(group, term(group.value)) for group in charge.against)
    remark: str = say("Credit pays for {groups} charges, from the next bill on.", groups=groups)
    if offer:
        remark = joined((remark, say("You may ask for it to be paid out, because {offer}.", offer=offer)))
    if scope.inputs.ending == Ending.TRANSFER:
        remark = say("The remaining credit moves to your new account.")
    waiting = (
        say(", and {figure} kWh not yet priced", figure=number(total(excess.kwh for excess in unvalued)))
        if unvalued
        else ""
    )
    standing = say("{left} left after the {month} bill{waiting}.", left=money(left), month=month.label, waiting=waiting)
    sheet.panels.append(
        Panel(
            say("Credit bank"),
            (*rows, (say("Remaining credit"), money(left))),
            remark=remark,
            totalled=True,
            standing=standing,
        )
    )
    says = say(
        "From {available} banked, against {eligible} of {groups} charges.",
        available=money(available),
        eligible=money(eligible),
        groups=groups,
    )
    return [lump(charge, scope, -used, says)] if used else [], paid
