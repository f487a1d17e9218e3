"""The Producer Agreement form: what can be recorded today, and the command that it spells."""

from enum import StrEnum

from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.services.agreements import (
    GiveNotice,
    PayProducer,
    RestorePurchases,
    SuspendPurchases,
    WithdrawNotice,
)
from edmond_desk.desk.services.producers import Producer
from edmond_desk.values import typed
from edmond_desk.values.figures import money, to_cents
from edmond_desk.values.refusal import Refusal

AgreementCommand = PayProducer | SuspendPurchases | RestorePurchases | GiveNotice | WithdrawNotice
_NOTHING_TO_RECORD = "The agreement has ended, and nothing is owed."


class AgreementStep(StrEnum):
    PAY = "pay"
    PAY_BANK = "pay_bank"
    SUSPEND = "suspend"
    RESTORE = "restore"
    NOTICE = "notice"
    WITHDRAW = "withdraw"


def _steps(producer: Producer) -> dict[AgreementStep, str]:
    steps = {}
    if producer.owed:
        steps[AgreementStep.PAY] = f"Pay out the {money(producer.owed)} owed"
    if producer.offer:
        steps[AgreementStep.PAY_BANK] = f"Pay out the {money(producer.banked)} of banked credit"
    if producer.next_date is None:
        return steps
    if producer.suspension:
        steps[AgreementStep.RESTORE] = "Restore purchases"
    else:
        steps[AgreementStep.SUSPEND] = "Suspend purchases"
    if producer.ends:
        return steps | {AgreementStep.NOTICE: "Change the end date", AgreementStep.WITHDRAW: "Withdraw the notice"}
    return steps | {AgreementStep.NOTICE: "Record notice to end the agreement"}


def agreement_sections(office: Office, producer: Producer, form: Form) -> list[Section]:
    steps, terms = _steps(producer), producer.terms
    if not steps:
        return [Section("", (Field("none", _NOTHING_TO_RECORD, FieldKind.NOTE),))]
    first_day = typed.date_text(max(office.today, producer.file.next_start))
    fields = [Field("action", "What to do", FieldKind.CHOICE, tuple(steps.items()))]
    match Reader(form).member("action", steps, "step"):
        case AgreementStep.PAY | AgreementStep.PAY_BANK:
            hint = "Or another reference for the payment."
            fields.append(Field("reference", "Check number", FieldKind.SHORT, hint=hint))
        case AgreementStep.SUSPEND:
            fields.append(Field("suspended", "Suspended from", FieldKind.DATE, default=first_day))
        case AgreementStep.RESTORE if terms:
            fees = (("", "None"), *((fee.label, f"{fee.label}, {money(fee.amount)}") for fee in terms.reconnection))
            fields.append(Field("restored", "Restored from", FieldKind.DATE, default=first_day))
            fields.append(Field("fee", "Reconnection fee", FieldKind.CHOICE, fees, "Only after fraud or tampering."))
        case AgreementStep.NOTICE if terms:
            today, hint = typed.date_text(office.today), f"Leave blank for {terms.notice_days} days after the notice."
            fields.append(Field("notice_given", "Notice received", FieldKind.DATE, default=today))
            fields.append(Field("ends", "Agreement ends", FieldKind.DATE, hint=hint))
    return [Section("Record a change or a payout", (*fields, REASON))]


def read_agreement(form: Form, producer: Producer, request_id: str) -> AgreementCommand:
    if not _steps(producer):
        raise Refusal(_NOTHING_TO_RECORD)
    command = _parse(reader := Reader(form), producer, request_id)
    reader.refuse_if_any()
    return command


def _parse(reader: Reader, producer: Producer, request_id: str) -> AgreementCommand:
    account_id, stand_in, reason = producer.file.account.id, producer.file.next_start, reader.reason()
    match step := reader.member("action", AgreementStep, "step"):
        case AgreementStep.PAY | AgreementStep.PAY_BANK:
            from_bank = step is AgreementStep.PAY_BANK
            cents = to_cents(producer.banked if from_bank else producer.owed)
            reference = reader.free_text("reference", "check number or other reference", 60)
            return PayProducer(request_id, account_id, from_bank, cents, reference, reason)
        case AgreementStep.SUSPEND:
            return SuspendPurchases(account_id, reader.value("suspended", typed.parse_date, stand_in), reason)
        case AgreementStep.RESTORE:
            start = reader.value("restored", typed.parse_date, stand_in)
            return RestorePurchases(request_id, account_id, start, reader.given("fee"), reason)
        case AgreementStep.NOTICE:
            received_on = reader.value("notice_given", typed.parse_date, stand_in)
            return GiveNotice(account_id, received_on, reader.optional("ends", typed.parse_date), reason)
        case AgreementStep.WITHDRAW:
            return WithdrawNotice(account_id, reason)
