from edmond_desk.ledger import aging
from tests.conftest import clock
from tests.desk_tasks import bill_month, file_of, is_sound, pay
from tests.money_forms import post_late_charges


def test_four_installments_with_the_third_missed_put_the_account_back_in_collections(clerk, desk):
    clock.go_to("2026-02-23")
    clerk.choose("Payment Plan")
    clerk.fill({"Installments": "4"})
    assert "$353.75" in clerk.sees()
    clerk.click("Make Plan")
    for says in ("You agree to pay $1,415.00", "Installment 4 Jun 22, 2026 $353.75", "Customer's signature"):
        assert says in clerk.paper
    clerk.press("Esc")
    assert "Payment plan: $1,415.00 left" in clerk.sees()
    for number, amount in ((1, "1768.75"), (2, "1768.75"), (3, "1415.00")):
        clock.go_to(f"2026-0{number + 2}-02")
        page = bill_month(desk, 1, f"2026-0{number + 1}", kwh=20000, kw=70)
        assert f"$353.75 for installment {number} of 4" in dict(page.banners)["PAYMENT PLAN"]
        assert post_late_charges(desk) == []
        pay(desk, 1, amount)
    clock.go_to("2026-05-23")
    clerk.click("Today")
    assert "It breaks after Jun 1, 2026" in clerk.sees()
    clock.go_to("2026-06-02")
    clerk.choose("Payment Plans")
    assert "Broken Jun 2, 2026" in clerk.sees()
    clerk.click("Today")
    assert "Payment plan broken" in clerk.sees()
    clerk.click("Past Due")
    clerk.click("Print Notices")
    assert "$707.50 is past due" in clerk.paper
    assert is_sound(desk)


def test_a_plan_is_canceled_from_its_own_screen(clerk, desk):
    clerk.choose("Payment Plan")
    clerk.click("Make Plan")
    clerk.press("Esc")
    clerk.choose("Payment Plan")
    clerk.click("Reprint Agreement")
    assert "COPY" in clerk.paper
    clerk.press("Esc")
    clerk.fill({"Reason": "The customer asked"})
    clerk.click("Cancel Plan")
    assert "The payment plan is canceled" in clerk.sees()
    assert aging.amount_due(file_of(desk, 1).entries, desk.today()) == 1415_00


def test_budget_billing_is_quoted_joined_listed_and_left(clerk, desk):
    clerk.choose("Budget Billing")
    assert "only one billed amount" in clerk.sees()
    assert "January 2027" in clerk.sees()
    clerk.fill({"Use budget billing": True, "Method": "Fixed amount", "Monthly amount": "1400"})
    assert "The account has 1 month of billed amounts" in clerk.sees()
    clerk.click("Print Quote")
    assert "January 2027 $1,415.00 $1,400.00 $15.00" in clerk.paper
    clerk.press("Esc")
    clerk.click("Save")
    assert "fixed amount, starting at $1,400.00" in clerk.sees()
    pay(desk, 1, "1415")
    clock.go_to("2026-03-02")
    assert bill_month(desk, 1, "2026-02", kwh=30000, kw=70).summary.amount_due == 1400
    clerk.choose("Budget Accounts")
    assert "On 1 account, $540.00 is deferred" in clerk.sees()
    clerk.click("Open Plan")
    assert "Budget billing: $540.00 deferred" in clerk.sees()
    clerk.fill({"Use budget billing": False})
    clerk.click("Save")
    assert "The deferred $540.00 is due with the next bill" in clerk.sees()
