from datetime import date
from decimal import Decimal

import pytest
from msgspec.structs import replace

from edmond_desk.desk.imports import undo
from edmond_desk.desk.money import statements
from edmond_desk.desk.money.cashiering import receipts
from edmond_desk.desk.money.past_due import past_due_cents
from edmond_desk.desk.money.plans.budget_bills import months_charged, plan_of
from edmond_desk.desk.output import pdfs
from edmond_desk.ledger import aging
from edmond_desk.ledger.deferred.budget import deferred_balance
from edmond_desk.ledger.issued import OldBill
from edmond_desk.values.refusal import Refusal
from tests import account_forms
from tests.conftest import clock
from tests.desk_tasks import bill_month, cancel, file_of, is_sound, pay, read_form, set_factors, take_in
from tests.homes import offer_schedules, open_home
from tests.money_forms import adjust, move_out_on, post_late_charges, rebill
from tests.plan_forms import set_budget
from tests.sample_files import pdf_text


def owed(desk):
    """The balance, the amount due and the deferred balance."""
    file = file_of(desk, 1)
    with desk.database.reading() as db:
        assert past_due_cents(db, desk.today()).get(1, 0) == aging.past_due(file.entries, desk.today())
    return file.balance, aging.amount_due(file.entries, desk.today()), deferred_balance(file.entries)


@pytest.fixture
def leveled(billed):
    """January's $1,415.00 is paid, and February's $1,940.00 is billed on the rolling plan."""
    pay(billed, 1, "1415")
    set_budget(billed, 1, "rolling")
    clock.go_to("2026-03-02")
    bill_month(billed, 1, "2026-02", kwh=30000, kw=70)
    return billed


def test_only_the_amount_asked_falls_due_and_leaving_settles_the_rest(leveled):
    assert owed(leveled) == (1940_00, 1677_50, 262_50)
    clock.go_to("2026-03-23")
    assert (post_late_charges(leveled), owed(leveled)[1]) == ([25_16], 1702_66)
    with pytest.raises(Refusal, match="End budget billing first"):
        adjust(leveled, 1, "write_off", "1965.16")
    pay(leveled, 1, "1702.66")
    clock.go_to("2026-04-02")
    page = bill_month(leveled, 1, "2026-03", kwh=10000, kw=70)
    assert (page.bill.total, page.summary.amount_due) == (890, Decimal("1436.88"))  # 4,245 / 3 + 262.50 / 12
    pay(leveled, 1, "1436.88")
    assert owed(leveled) == (-284_38, 0, -284_38)
    with pytest.raises(Refusal, match="End budget billing first"):
        adjust(leveled, 1, "refund", "284.38")
    assert set_budget(leveled, 1, "").settled_cents == -284_38
    assert owed(leveled) == (-284_38, -284_38, 0)
    cancel(leveled, 1, file_of(leveled, 1).headers[-1].id)
    assert owed(leveled) == (-1174_38, -1174_38, 0)
    assert is_sound(leveled)


@pytest.mark.sqlite
def test_a_receipt_and_a_statement_tell_what_is_due_from_what_is_deferred(leveled):
    def said(document):
        return " ".join(pdf_text(document.pdf).split())

    receipt = said(receipts.receipt(leveled, pay(leveled, 1, "1600").id))
    assert "Account balance $340.00 Deferred, not due yet −$262.50 Amount due $77.50" in receipt
    clock.go_to("2026-04-02")
    bill_month(leveled, 1, "2026-03", kwh=10000, kw=70)
    receipt = said(receipts.receipt(leveled, pay(leveled, 1, "1514.38").id))
    assert "Account balance −$284.38 Held for later bills $284.38 Amount due $0.00" in receipt
    assert "Credit balance" not in receipt
    statement = said(statements.statement(leveled, 1, date(2026, 1, 1), date(2026, 3, 31)))
    assert "On Mar 31, 2026, your amount due was $77.50." in statement
    assert "Deferred, not due yet −$262.50" in statement


def test_a_rebill_asks_what_the_bill_should_have_and_its_late_charge_follows(leveled):
    clock.go_to("2026-03-23")
    post_late_charges(leveled)
    rebill(leveled, 1, 42000, "2026-03-01")  # To $1,520.00, so $1,467.50 is asked, and $22.01 for being late.
    assert owed(leveled) == (1542_01, 1489_51, 52_50)
    set_budget(leveled, 1, "")
    rebill(leveled, 1, 44000, "2026-03-01")
    balance, due, deferred = owed(leveled)
    assert (due, deferred) == (balance, 0)
    assert is_sound(leveled)


def test_the_final_bill_settles_the_plan(leveled):
    pay(leveled, 1, "1677.50")
    clock.go_to("2026-04-02")
    set_factors(leveled, "2026-03")
    move_out_on(leveled, 1, "2026-04-01", kwh=20000, kw=70)
    file = file_of(leveled, 1)
    assert (owed(leveled), plan_of(file)) == ((1677_50, 1677_50, 0), None)
    text = pdf_text(pdfs.issued_document(leveled, file.headers[-1].id, False).pdf)
    assert "Your deferred balance of $262.50 is now due" in " ".join(text.split())
    assert is_sound(leveled)


CUSTOMERS = (
    "Account,Name,Service Address,City,State,ZIP,Schedule,Meter,Dials,Multiplier,Balance,Budget Billing,"
    "Deferred Balance\n1,Old Works,1 Oak St,Edmond,OK,73003,GS-M,E1,9,1,{}\n"
)
HISTORY = """Account,From,To,kWh,kW,Amount
1,2025-10-01,2025-11-01,9000,70,1000.00
1,2025-11-01,2025-12-01,9000,70,
1,2025-12-01,2026-01-01,9000,70,1200.01
"""


@pytest.mark.own_sql
def test_an_imported_plan_goes_on_from_the_old_systems_figures(desk, run, tmp_path):
    clock.go_to("2026-02-02")
    with pytest.raises(Refusal, match="only on budget billing"):
        take_in(desk, tmp_path / "customers.csv", CUSTOMERS.format("500.00,no,240.00"))
    take_in(desk, tmp_path / "customers.csv", CUSTOMERS.format("0,y,(15.00)"))
    assert owed(desk) == (0, 15_00, -15_00)
    undo.undo_import(desk, undo.UndoImport(1, "Wrong file"))
    for _ in range(2):
        take_in(desk, tmp_path / "customers.csv", CUSTOMERS.format("500.00,Yes,240.00"))
    take_in(desk, tmp_path / "history.csv", HISTORY)
    assert owed(desk) == (500_00, 260_00, 240_00)
    quoted = run("budget", "1", "--db", desk.location, "--json")[1]
    assert [month["budget_amount"] for month in quoted["quote"]] == ["1086.67", "1112.78"]
    set_factors(desk, "2026-01")
    account_forms.save_reads(desk, 1, read_form(desk, 1, "2026-02-01", kwh=20000, kw=70))
    assert run("run", "--month", "2026-01", "--db", desk.location, "--json")[1]["issued"] == 1
    shown = run("account", "1", "--db", desk.location, "--json", "--pdf", tmp_path / "bill.pdf")[1]
    assert (shown["balance"], shown["amount_due"], shown["bills"][0]["budget_amount"]) == (
        "1915.00",
        "1485.00",
        "1225.00",
    )
    assert {line["service"] for line in shown["bills"][0]["lines"]} == {"electric"}
    text = " ".join(pdf_text((tmp_path / "bill.pdf").read_bytes()).split())
    assert "Your actual charges are $1,415.00, and your budget amount is $1,225.00" in text
    assert run("budget", "--db", desk.location, "--json")[1]["accounts"][0]["deferred_balance"] == "430.00"
    assert run("budget", "1", "--leave", "--db", desk.location, "--json")[1]["budget_billing"] is None
    assert run("budget", "1", "--leave", "--db", desk.location)[0] == run("account", "2", "--db", desk.location)[0] == 2
    assert (owed(desk), is_sound(desk)) == ((1915_00, 1915_00, 0), True)


def test_an_imported_month_needs_an_amount_for_each_metered_service(desk):
    offer_schedules(desk)
    open_home(desk)
    bill_month(desk, 1, "2026-01", kwh=1000, gallons=4000)
    file = file_of(desk, 1)

    def imported(service, *amounts):
        inputs = file.service(service).headers[0].inputs
        months = (replace(inputs, month=inputs.month.plus(back)) for back in range(-len(amounts), 0))
        file.service(service).old_bills = [OldBill(it, cents, True) for it, cents in zip(months, amounts, strict=True)]

    imported("electric", 100_00, 110_00, None, 130_00)
    imported("water", None, 31_00, 32_00)
    imported("trash", 18_00)
    assert [(it.month, it.cents) for it in months_charged(file)[:-1]] == [("2025-12", 180_00)]
