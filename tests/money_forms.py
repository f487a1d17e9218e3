"""The money screens' writes, from the text that a clerk would type."""

from uuid import uuid4

from edmond_desk.desk.accounts import notices
from edmond_desk.desk.money import (
    adjustment_form,
    adjustments,
    fee_form,
    fees,
    late_charges,
)
from edmond_desk.desk.money.cashiering import drawer, drawer_form, reversal_form, reversals
from edmond_desk.ledger.postings import EntryKind
from tests import account_forms
from tests.conftest import clock
from tests.desk_tasks import bill_month, correct, file_of, mistake, open_account, read_form, set_terms, take_in


def adjust(desk, account_id, action, amount="", **more):
    form = {"action": action, f"amount.{action}": str(amount), "tender": "cash", "reason": "Agreed"} | more
    return adjustments.post_adjustment(desk, adjustment_form.read_adjustment(desk, form, account_id, uuid4().hex))


def reverse(desk, account_id, entry_id, kind="returned", **more):
    command = reversal_form.read_reversal({"reason": "Bank"} | more, account_id, entry_id, EntryKind(kind), uuid4().hex)
    return reversals.reverse_entry(desk, command)


def close_drawer(desk, counted, reason=""):
    drawer.count_drawer(desk, drawer_form.read_count({"other": str(counted)}, desk.who, uuid4().hex))
    open_drawer = drawer.open_drawers(desk)[desk.who]
    return drawer.close_drawer(desk, drawer_form.read_closing({"reason": reason}, open_drawer, uuid4().hex))


def add_fee(desk, label, amount, use=""):
    form = {"label": label, "amount": str(amount), "use": use, "reason": "Council"}
    return fees.save_fee(desk, fee_form.read_fee(form, None)).fee


def post_late_charges(desk):
    """Returns the cents of each."""
    charges = late_charges.preview_late_charges(desk).charges
    late_charges.post_late_charges(desk, late_charges.PostLateCharges(charges))
    return [charge.overdue.charge_cents for charge in charges]


def send_notices(desk, account_ids):
    written = notices.write_notices(desk, account_ids)
    notices.record_notices(desk, notices.RecordNotices(written.notices))
    return written


def billed_in_february(desk):
    """Account 1 is billed $1,415.00 on February 2, due on the 22nd. Each 1,000 kWh less is $52.50 less."""
    clock.go_to("2026-02-02")
    set_terms(desk, late_percent="1.5")
    bill_month(desk, open_account(desk), "2026-01", kwh=20000, kw=70)


def rebill(desk, account_id, kwh, day="2026-02-01"):
    """Corrects what the kWh dial showed on a day."""
    read = f"{file_of(desk, account_id).meters[0].id}/{day}"
    form = {"kind": "read", "read": read, f"{read}/kwh": str(kwh), "reason": "Misread"}
    return correct(desk, mistake(desk, account_id, form))


def move_out_on(desk, account_id, day, **usage):
    form = read_form(desk, account_id, day, **usage) if usage else {"end": day}
    return account_forms.move_out(desk, account_id, form, uuid4().hex)


def import_balances(desk, folder, *balances):
    """Accounts 1 and up, on GS-M from January 1, 2026, with balances from the old system."""
    rows = ["Account,Name,Service Address,City,State,ZIP,Schedule,Meter,Dials,Multiplier,Start Date,Balance"]
    for number, owed in enumerate(balances, 1):
        rows.append(f"{number},Old {number},{number} Oak St,Edmond,OK,73003,GS-M,E{number},9,1,2026-01-01,{owed}")
    take_in(desk, folder / "customers.csv", "\n".join(rows))


def add_note(desk, account_id, kind, text, end=""):
    account_forms.add_note(desk, account_id, {"kind": kind, "text": text, "start": str(desk.today()), "end": end})
