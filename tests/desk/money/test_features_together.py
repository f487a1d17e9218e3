"""Where one feature's entries meet another's figures."""

import csv
from datetime import date
from decimal import Decimal
from uuid import uuid4

import pytest

from edmond_desk.desk.accounts.people.credit_reference import payment_record
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.layouts import exports
from edmond_desk.desk.mail.outbox_work import QueueCopy, queue_copy
from edmond_desk.desk.money.cashiering import check_batch, counter_payment
from edmond_desk.desk.money.cashiering.cash_only import cash_only
from edmond_desk.desk.money.payments import Toward
from edmond_desk.desk.money.suspense import items
from edmond_desk.desk.services import agreements, producers
from edmond_desk.ledger import aging
from edmond_desk.ledger.layouts import LayoutUse
from edmond_desk.ledger.tender import Tender
from edmond_desk.store import entries
from edmond_desk.values.refusal import Refusal
from tests.conftest import clock
from tests.desk_tasks import bill_month, file_of, is_sound, open_account, pay, take_in
from tests.money_forms import reverse
from tests.plan_forms import make_plan, set_budget


def test_what_a_producer_paid_ahead_under_budget_billing_is_not_paid_out(desk):
    clock.go_to("2026-02-02")
    facts = {"rated_kw": "50", "sale": "net", "firm": "false"}
    account = open_account(desk, "edmond/GS-TOU", registers=["kwh", "received_kwh"], facts=facts, generation="pso/QF")
    set_budget(desk, account, "fixed", 200)
    page = bill_month(desk, account, "2026-01", kwh=0, received_kwh=0)
    assert (page.bill.total, page.summary.amount_due) == (35, 200)
    pay(desk, account, 210)
    assert producers.list_producers(desk)[0].owed == 10
    agreements.pay_producer(desk, agreements.PayProducer("once", account, False, 10_00, "9", "Asked"))
    assert aging.amount_due(file_of(desk, account).entries, desk.today()) == 0
    assert is_sound(desk)


def test_the_card_processor_is_not_given_the_last_day_of_a_payment_plan_as_the_due_date(billed, tmp_path):
    def exported():
        exports.export_balances(billed, exports.plain_layout(LayoutUse.BALANCES), path := tmp_path / "balances.csv")
        (row,) = csv.DictReader(path.read_text().splitlines())
        return Decimal(row["Amount due"]), row["Due date"]

    make_plan(billed, 1, 1200, 12, "2026-03-10")
    assert exported() == (215, "02/22/2026")
    pay(billed, 1, 215)
    clock.go_to("2026-03-10")
    assert exported() == (100, "03/10/2026")


def test_one_returned_check_counts_once_in_a_credit_reference_however_it_was_shared(billed):
    shares = counter_payment.AccountShare(1, 100_00), counter_payment.AccountShare(1, 50_00, Toward.DEPOSIT)
    check = counter_payment.Tendered(Tender.CHECK, 150_00, "1040")
    command = counter_payment.TakeCounterPayment("paid", shares, (check,), billed.today())
    reverse(billed, 1, counter_payment.take_counter_payment(billed, command).entry_id)
    assert payment_record(file_of(billed, 1), billed.today(), []).returned_payments == 1


def test_a_receipt_for_two_customers_is_e_mailed_only_to_the_one_who_paid(billed):
    neighbor = open_account(billed, name="Next Door", number="2", meter_number="M2")
    shares = counter_payment.AccountShare(1, 100_00), counter_payment.AccountShare(neighbor, 50_00)
    cash = counter_payment.Tendered(Tender.CASH, 150_00)
    command = counter_payment.TakeCounterPayment("paid", shares, (cash,), billed.today(), confirmed=True)
    paid = counter_payment.take_counter_payment(billed, command).entry_id
    assert queue_copy(billed, QueueCopy("payer", 1, "payer@example.org", entry_id=paid)).email_id
    with pytest.raises(Refusal, match="shows other accounts"):
        queue_copy(billed, QueueCopy("neighbor", neighbor, "next@example.org", entry_id=paid + 1))


def test_returned_checks_from_two_files_count_as_two_though_neither_had_a_number(billed, tmp_path):
    number = file_of(billed, 1).account.number
    for day in ("2026-02-10", "2026-02-17"):
        clock.go_to(day)
        take_in(billed, tmp_path / f"{day}.csv", f"Account,Date,Amount,Method\n{number},{day},100.00,Check")
        reverse(billed, 1, file_of(billed, 1).entries[-1].id)
    assert cash_only(file_of(billed, 1), billed.today()).text == "2 returned checks"


def test_a_payment_from_suspense_goes_back_there_and_never_just_leaves_the_books(billed):
    with billed.writing() as db:
        held = items.suspense_entry(load_office(billed, db), "row", 80_00, date(2026, 2, 2), "Who?", Tender.CHECK, "7")
        entries.post(db, [held])
    entry_id = items.list_suspense(billed)[0].entry.id
    items.assign_suspense(billed, items.AssignSuspense(uuid4().hex, entry_id, 1))
    with pytest.raises(Refusal, match="put it back"):
        reverse(billed, 1, file_of(billed, 1).entries[-1].id, "reversal")
    items.return_to_suspense(billed, items.ReturnToSuspense(uuid4().hex, entry_id, "Wrong account"))
    assert items.waiting_text(items.list_suspense(billed)) == "1 payment for $80.00 has no account."


def test_a_batch_names_a_check_whose_account_has_gone_since_it_was_keyed(billed):
    checks = (check_batch.MailedCheck(2, "0000002", "Undone Import", 10_00, "55"),)
    with pytest.raises(Refusal, match=r"account 0000002 no longer exists as it was keyed\. Remove check 55"):
        check_batch.post_check_batch(billed, check_batch.PostCheckBatch("batch", checks, 10_00, billed.today()))


def test_a_payment_on_an_account_that_has_gone_is_refused_in_words(billed):
    with pytest.raises(Refusal, match="no longer exists"):
        pay(billed, 2, 10)
