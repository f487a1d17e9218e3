"""The part of New Account and Move In that warns of old debt, and takes the deposit and the connect fee."""

from msgspec.structs import replace

from edmond_desk.desk.accounts.people.old_debts import DebtChoice, OldDebt, debt_key, old_debts
from edmond_desk.desk.accounts.people.opening_money import OpeningMoney
from edmond_desk.desk.core.forms import YES, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.fee_form import fee_field, read_fee_id
from edmond_desk.desk.money.fees import list_fees
from edmond_desk.desk.money.large_amounts import confirm_key
from edmond_desk.ledger.tender import REFERENCE_LABELS, TENDERS, Tender, parse_cents
from edmond_desk.store import accounts
from edmond_desk.values.accounts import Account, Customer
from edmond_desk.values.figures import dollars, to_cents
from edmond_desk.values.office.utility import FeeUse

_MOVE, _LEAVE = "move", "leave"
_CHOICES = (("", "Choose one"), (_MOVE, "Move it to the new account"), (_LEAVE, "Leave it on the old account"))
_LARGE_DEPOSIT = 5000_00


class OpeningDesk:
    """It looks for debts again only when the customer's details change, and not at every keystroke."""

    def __init__(self, desk: Desk) -> None:
        self._desk, self._fees = desk, list_fees(desk)
        self._looked_up: Customer | None = None
        self._debts: list[tuple[OldDebt, str]] = []

    def _look_up(self, customer: Customer | None) -> list[tuple[OldDebt, str]]:
        if customer and customer != self._looked_up:
            with self._desk.database.reading() as db:
                debts = old_debts(db, customer)
                self._debts = [(debt, accounts.get(db, Account, debt.account_id).number) for debt in debts]
            self._looked_up = customer
        return self._debts if customer else []

    def debt_section(self, customer: Customer | None) -> Section:
        fields = (
            Field(debt_key(debt.account_id), f"Account {number}", FieldKind.CHOICE, _CHOICES, warning=debt.description)
            for debt, number in self._look_up(customer)
        )
        return Section("Old debt", tuple(fields))

    def money_section(self, form: Form) -> Section:
        money = self._parse(Reader(form))
        fields = [Field("deposit", "Deposit", FieldKind.MONEY, hint="Leave blank for none.")]
        if money.deposit_cents >= _LARGE_DEPOSIT:
            label, warning = f"Yes, the deposit is {dollars(money.deposit_cents)}", "This is a large deposit."
            fields.append(Field(confirm_key(money.deposit_cents), label, FieldKind.YES_NO, warning=warning))
        if any(not fee.retired for fee in self._fees):
            fields.append(replace(fee_field(self._fees, FeeUse.CONNECT), label="Connect fee"))
        if money.fee_id:
            hint = "" if money.pays_fee else "It goes on the first bill."
            fields.append(Field("pays_fee", "The fee is paid now", FieldKind.YES_NO, hint=hint, default=YES))
        if cents := self._to_collect(money):
            hint = f"Collect {dollars(cents)}."
            fields.append(Field("tender", "Paid by", FieldKind.CHOICE, tuple(TENDERS.items()), hint))
            if money.tender is Tender.CASH:
                change = (money.handed_cents or 0) - cents
                hint = f"The change is {dollars(change)}." if change >= 0 else ""
                fields.append(Field("handed", "Cash received", FieldKind.MONEY, hint=hint))
            else:
                hint = "Never enter the card number." if money.tender is Tender.CARD else ""
                fields.append(Field("reference", REFERENCE_LABELS[money.tender], FieldKind.SHORT, hint=hint))
        return Section("Deposit and fee", tuple(fields))

    def _to_collect(self, money: OpeningMoney) -> int:
        paid = (fee for fee in self._fees if fee.id == money.fee_id and money.pays_fee)
        return money.deposit_cents + sum(to_cents(fee.amount) for fee in paid)

    def _parse(self, reader: Reader) -> OpeningMoney:
        deposit = reader.optional("deposit", parse_cents) or 0
        tender = reader.member("tender", TENDERS, "payment method", Tender.CASH)
        return OpeningMoney(
            deposit,
            read_fee_id(reader, FeeUse.CONNECT),
            reader.is_checked("pays_fee"),
            tender,
            "" if tender is Tender.CASH else reader.free_text("reference", REFERENCE_LABELS[tender].lower(), 40),
            reader.optional("handed", parse_cents) if tender is Tender.CASH else None,
        )

    def read(self, reader: Reader, customer: Customer | None) -> OpeningMoney:
        """Faults are left in the reader. Each debt that the form shows needs an answer."""
        money, debts = self._parse(reader), []
        if money.deposit_cents >= _LARGE_DEPOSIT and not reader.is_checked(key := confirm_key(money.deposit_cents)):
            reader.add(key, "Check this box if the amount is right, or correct it.")
        if money.handed_cents and money.handed_cents < (cents := self._to_collect(money)):
            reader.add("handed", f"That is less than the {dollars(cents)} being paid. Correct one of the amounts.")
        for debt, _ in self._look_up(customer):
            if (choice := reader.given(key := debt_key(debt.account_id))) not in (_MOVE, _LEAVE):
                reader.add(key, f"{debt.description} Choose whether to move the debt.")
            debts.append(DebtChoice(debt.account_id, debt.cents, choice == _MOVE))
        return replace(money, debts=tuple(debts))
