"""Nobody is drafted twice, or for more than is due or was announced."""

from datetime import date

import pytest
from achlens.core import is_federal_reserve_holiday

from edmond_desk.desk.accounts import arrears
from edmond_desk.desk.counter.today import Chore, todays_work
from edmond_desk.desk.money.bank_drafts.rules import BANK_DRAFT_SECTION
from edmond_desk.desk.output import pdfs
from edmond_desk.ledger.amounts_due import bank_draft_notice
from edmond_desk.ledger.bank_drafts import banking_day_from, draft_day
from edmond_desk.ledger.deferred.installments import PlanStatus, last_plan
from edmond_desk.values.period import DAY, Period
from edmond_desk.values.refusal import Refusal
from tests.clock import clock
from tests.desk.money.bank_drafts.tasks import decisions, draft, enroll, entries_in, set_draft
from tests.desk_tasks import bill_month, file_of, is_sound, pay, set_policy
from tests.homes import open_home, take_in_text
from tests.money_forms import adjust, post_late_charges, rebill, reverse, send_notices
from tests.plan_forms import make_plan, set_budget

pytestmark = pytest.mark.sqlite


def tasks(desk):
    return {task.chore: task.detail for task in todays_work(desk)}


def test_banking_days_are_the_federal_reserves():
    for day in Period(date(2026, 1, 1), date(2028, 1, 1)).dates():
        # That list has the real dates. A Sunday's is kept on Monday, and a Saturday's is not kept.
        is_kept = is_federal_reserve_holiday(day) or (day.weekday() == 0 and is_federal_reserve_holiday(day - DAY))
        is_open = day.weekday() < 5 and not is_kept
        assert (banking_day_from(day) == day) == is_open, day
    assert draft_day(date(2026, 2, 6), date(2026, 2, 9)) == date(2026, 2, 17)


def test_the_bill_names_a_banking_day_and_nothing_is_drafted_before_it(town):
    page = pdfs.issued_page(town, file_of(town, 1).headers[0].id)
    assert bank_draft_notice(page).startswith("Do not pay. $60.00 will be drafted on February 23.")
    assert decisions(town, "2026-02-20") == dict.fromkeys((1, 2), "It is not due until Feb 23, 2026.")
    assert decisions(town) == {1: 6000, 2: 11000}
    assert tasks(town)[Chore.BANK_DRAFTS] == "Draft 2 accounts on Feb 23, 2026."


@pytest.mark.parametrize(
    ("day", "says"), [("2026-02-19", "has passed"), ("2026-05-25", "next one is May 26"), ("2062-02-23", "the year")]
)
def test_a_day_on_which_no_draft_can_be_made_is_refused(town, out, day, says):
    with pytest.raises(Refusal, match=says):
        draft(town, out, day)


def test_a_payment_lowers_a_draft_and_a_fee_does_not_raise_it(town, out):
    pay(town, 1, 60, "check")
    check = pay(town, 2, 30, "check")
    adjust(town, 2, "debit", 40)
    assert decisions(town, "2026-04-01") == {1: "Nothing is owed.", 2: 8000}
    reverse(town, 2, check.id)
    assert draft(town, out, "2026-04-01").cents == 11000
    assert draft(town, out, "2026-04-02") is None


def test_a_corrected_bill_gives_its_own_notice_and_draws_no_late_charge_meanwhile(town, out):
    rebill(town, 1, 800)
    assert decisions(town) == {1: "It is not due until Mar 12, 2026.", 2: 11000}
    draft(town, out)
    rebill(town, 2, 1300)
    clock.go_to("2026-03-11")
    assert post_late_charges(town) == []
    assert [arrears.status_of(each) for each in arrears.list_arrears(town)] == ["Waiting for its bank draft"]
    with pytest.raises(Refusal, match="None of these accounts needs a notice"):
        send_notices(town, [1])
    assert decisions(town, "2026-03-12") == {1: 9000, 2: 3000}
    draft(town, out, "2026-03-12")
    clock.go_to("2026-03-20")
    assert (post_late_charges(town), arrears.list_arrears(town), is_sound(town)) == ([], [], True)


def test_a_customer_is_not_late_because_the_utility_is(town, out):
    set_draft(town, 2, suspended="true")
    clock.go_to("2026-03-02")
    assert post_late_charges(town) == [1100]
    assert tasks(town)[Chore.BANK_DRAFTS] == "Draft 1 account as soon as possible."
    bill_month(town, 1, "2026-02", kwh=100)
    clock.go_to("2026-03-23")
    assert draft(town, out, "2026-03-24").cents == 8000
    clock.go_to("2026-03-30")
    assert (post_late_charges(town), Chore.BANK_DRAFTS in tasks(town)) == ([], False)


def test_a_limit_holds_for_each_bill_however_often_the_drafts_are_run(town, out):
    set_draft(town, 2, limit="40")
    clock.go_to("2026-03-02")
    notice = bank_draft_notice(bill_month(town, 2, "2026-02", kwh=100))
    assert notice.startswith("$40.00 will be drafted on March 23.") and notice.endswith("pay the other $90.00.")
    draft(town, out, "2026-03-03")
    assert (entries_in(out)[2][29:39], draft(town, out, "2026-03-04")) == ("0000004000", None)
    set_draft(town, 2, limit="")
    assert decisions(town, "2026-03-23")[2] == 4000


def test_only_a_bill_issued_while_enrolled_announces_a_draft(town):
    bill_month(town, open_home(town, services=()), "2026-01", kwh=100)
    enroll(town, 3)
    set_draft(town, 1, on="false")
    assert file_of(town, 1).enrollment.sealed_number == ""
    enroll(town, 1)
    set_draft(town, 2, suspended="true")
    assert decisions(town)[2] == "Suspended. It was paused at the counter."
    clock.go_to("2026-03-02")
    assert bill_month(town, 2, "2026-02", kwh=100).bank_draft is None
    set_draft(town, 2, suspended="false")
    assert set(decisions(town, "2026-04-01").values()) == {"No bill has announced a draft of this amount yet."}
    assert Chore.BANK_DRAFTS not in tasks(town)
    bill_month(town, 3, "2026-02", kwh=100)
    assert decisions(town, "2026-04-01")[3] == 4000


def test_a_new_bank_account_waits_three_banking_days_after_its_prenote(town, out):
    set_policy(town, BANK_DRAFT_SECTION, prenotes="true")
    enroll(town, 1, "4471")
    assert tasks(town)[Chore.BANK_DRAFTS].endswith("Send 1 prenote.")
    file = draft(town, out, "2026-02-20")
    assert (file.drafts, file.prenotes, entries_in(out)[1][:3], entries_in(out)[1][29:39]) == (0, 1, "628", "0" * 10)
    assert decisions(town, "2026-02-24")[1] == "After its prenote, it can be drafted from Feb 25, 2026."
    assert decisions(town, "2026-02-25")[1] == 6000


def test_only_what_a_budget_or_a_payment_plan_asks_is_drafted(town, out):
    draft(town, out)
    set_budget(town, 1, "fixed", "45")
    adjust(town, 2, "debit", 300)
    make_plan(town, 2, "300", 3, "2026-03-27")
    clock.go_to("2026-03-02")
    notices = [bank_draft_notice(bill_month(town, account, "2026-02", kwh=1000)) for account in (1, 2)]
    assert [notice.partition(" will")[0] for notice in notices] == ["Do not pay. $45.00", "Do not pay. $210.00"]
    assert decisions(town, "2026-03-23") == {1: 4500, 2: 21000}
    draft(town, out, "2026-03-23")
    clock.go_to("2026-04-20")
    assert (post_late_charges(town), arrears.list_arrears(town), draft(town, out, "2026-06-01")) == ([], [], None)


@pytest.mark.sqlite
def test_a_draft_that_the_utility_makes_late_breaks_no_plan(town, out):
    draft(town, out)
    adjust(town, 2, "debit", 300)
    make_plan(town, 2, "300", 3, "2026-03-27")
    clock.go_to("2026-03-02")
    bill_month(town, 2, "2026-02", kwh=1000)
    clock.go_to("2026-04-13")
    assert draft(town, out, "2026-04-14").cents == 21000
    clock.go_to("2026-04-15")
    plan = last_plan(file_of(town, 2).entries, town.today())
    assert (plan.status, plan.left_cents) == (PlanStatus.KEPT, 20000)


def test_an_imported_account_that_was_billed_ahead_is_drafted_for_what_was_asked(town):
    """Its balance is nothing, yet $40 is due. The next bill asks $110 less a twelfth of that."""
    take_in_text(
        town,
        "Account,Name,Service Address,Schedule,Meter,Dials,Multiplier,Start Date,Balance,Budget,Deferred Balance"
        "\n3,Cy,3 Elm,R-1,E3,5,1,2026-01-01,0,yes,-40\n",
    )
    take_in_text(town, "Meter,Read Date,kWh Read\nE3,2026-01-01,0\n")
    enroll(town, 3)
    bill_month(town, 3, "2026-01", kwh=1000)
    assert decisions(town, "2026-03-12")[3] == 14667


def test_today_asks_for_no_draft_of_a_bill_that_a_payment_plan_has_since_put_off(town, out):
    make_plan(town, 2, 110, 2, "2026-04-10")
    assert [task.detail for task in todays_work(town) if task.chore is Chore.BANK_DRAFTS] == [
        "Draft 1 account on Feb 23, 2026."
    ]
    assert draft(town, out).drafts == 1
    assert not any(task.chore is Chore.BANK_DRAFTS for task in todays_work(town))
