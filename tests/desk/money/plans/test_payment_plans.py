from decimal import Decimal

import pytest

from edmond_desk.desk.accounts.notes import SetNoteEnd, set_note_end
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.money.past_due import CollectionStage, arrears_of, past_due_totals
from edmond_desk.desk.money.plans.rules import PAYMENT_PLAN_SECTION
from edmond_desk.ledger import aging
from edmond_desk.ledger.amounts_due import amounts_due
from edmond_desk.ledger.deferred.installments import PlanStatus
from edmond_desk.store import policies
from edmond_desk.values.office.concessions import ClerkLimits
from edmond_desk.values.period import DAY
from edmond_desk.values.refusal import NeedsSupervisor, Refusal
from tests.conftest import clock
from tests.desk_tasks import bill_month, everything_in, file_of, hire, is_sound, pay, set_policy, set_terms
from tests.money_forms import add_note, adjust, post_late_charges, rebill, send_notices
from tests.plan_forms import cancel_plan, make_plan, plan_on


def standing(desk):
    """The stage and what is past due, once Today's totals are seen to agree."""
    arrears = arrears_of(*open_file(desk, 1))
    with desk.database.reading() as db:
        totals = past_due_totals(db, desk.today())
    assert totals.cents == (arrears.past_due_cents if arrears else 0)
    assert totals.cutoff_accounts == bool(arrears and arrears.stage == CollectionStage.CUTOFF)
    return arrears and (arrears.stage, arrears.past_due_cents)


def test_only_what_is_not_deferred_draws_a_late_charge_or_a_notice(billed):
    clock.go_to("2026-02-23")
    send_notices(billed, [1])
    set_terms(billed, late_base="balance")
    make_plan(billed, 1, "1415", 4, "2026-03-22")
    assert (post_late_charges(billed), standing(billed)) == ([], None)
    clock.go_to("2026-03-02")
    page = bill_month(billed, 1, "2026-02", kwh=20000, kw=70)
    assert (page.summary.deferred, page.summary.amount_due) == (Decimal("-1061.25"), Decimal("1768.75"))
    assert (page.late_amount, page.scan_line[12:-1]) == (Decimal("1795.28"), "0000176875")
    clock.go_to("2026-03-23")
    assert (post_late_charges(billed), standing(billed)) == ([26_53], (CollectionStage.IN_GRACE, 1768_75))
    clock.go_to("2026-04-02")
    assert standing(billed) == (CollectionStage.NOTICE_DUE, 2830_00)  # The old notice no longer serves.
    pay(billed, 1, "1768.75", "check", received="2026-03-20")
    assert (plan_on(billed, 1).status, file_of(billed, 1).balance, standing(billed)) == (PlanStatus.KEPT, 1061_25, None)
    assert is_sound(billed)


def test_a_rebill_shortens_a_plan_and_never_lengthens_it(billed):
    clock.go_to("2026-02-23")
    make_plan(billed, 1, "1415", 4, "2026-03-28")
    rebill(billed, 1, 10000)
    assert [due.cents for due in plan_on(billed, 1).installments] == [353_75, 353_75, 182_50]
    rebill(billed, 1, 21000)
    assert (plan_on(billed, 1).left_cents, aging.amount_due(file_of(billed, 1).entries, billed.today())) == (
        1415_00,
        52_50,
    )
    clock.go_to("2026-03-02")
    page = bill_month(billed, 1, "2026-02", kwh=20000, kw=70)
    assert [(part.label, str(part.amount)) for part in amounts_due(page)] == [
        ("Due Mar 15, 2026", "52.50"),
        ("Due Mar 22, 2026", "1415.00"),
        ("Due Mar 28, 2026", "353.75"),
    ]
    assert is_sound(billed)


def test_a_plan_for_a_new_charge_leaves_the_current_bill_due(billed):
    adjust(billed, 1, "debit", "300")
    make_plan(billed, 1, "300", 3, "2026-03-22", for_new_charge=True)
    debts = aging.unpaid(file_of(billed, 1).entries, billed.today())
    assert [(str(debt.due_on), debt.cents) for debt in debts[:2]] == [("2026-02-22", 1415_00), ("2026-03-22", 100_00)]


def test_a_plan_that_cannot_be_made_stores_nothing(billed):
    clock.go_to("2026-02-23")
    pay(billed, 1, "1015")
    supervisor, clerk, _ = hire(billed)
    before = everything_in(billed)
    for terms, says in (
        (("400.01", 4, "2026-03-22"), "Only .400.00 is unpaid"),
        (("399.99", 4, "2026-03-22"), "must cover all .400.00"),
        (("400", 4, "2026-02-22"), "from today through Apr 23, 2026"),
        (("400", 13, "2026-03-22"), "supervisor"),
    ):
        with pytest.raises(Refusal, match=says):
            make_plan(clerk, 1, *terms)
    assert everything_in(billed) == before
    make_plan(clerk, 1, "400", 4, "2026-03-22")
    with pytest.raises(Refusal, match="already on a payment plan"):
        make_plan(clerk, 1, "400", 4, "2026-03-22")
    cancel_plan(clerk, 1)
    assert standing(billed) == (CollectionStage.NOTICE_DUE, 400_00)
    with pytest.raises(NeedsSupervisor):
        make_plan(clerk, 1, "400", 4, "2026-04-22")
    make_plan(supervisor, 1, "400", 4, "2026-04-22")
    assert standing(billed) is None


def test_a_medical_hold_ends_and_only_a_supervisor_renews_it(billed):
    clock.go_to("2026-03-01")
    set_policy(billed, PAYMENT_PLAN_SECTION, medical_hold_days="20")
    with billed.writing() as db:
        policies.put(db, ClerkLimits(hold_days=None))
    supervisor, clerk, _ = hire(billed)
    with pytest.raises(NeedsSupervisor):
        add_note(clerk, 1, "medical", "Certified", end="2026-03-22")
    add_note(clerk, 1, "medical", "Certified")
    hold = file_of(billed, 1).notes[-1]
    assert (str(hold.end), standing(billed)[0]) == ("2026-03-21", CollectionStage.ON_HOLD)
    with pytest.raises(Refusal, match="must have an end date"):
        set_note_end(supervisor, SetNoteEnd(hold, None, "Endless"))
    with pytest.raises(NeedsSupervisor):
        set_note_end(clerk, SetNoteEnd(hold, hold.end + DAY, "Renewed"))
    clock.go_to("2026-03-22")
    assert standing(billed)[0] == CollectionStage.NOTICE_DUE
    with pytest.raises(NeedsSupervisor):
        add_note(clerk, 1, "medical", "Certified again")
    add_note(supervisor, 1, "medical", "Certified again")
    assert standing(billed)[0] == CollectionStage.ON_HOLD


def test_a_plan_whose_debt_is_written_off_was_not_paid(billed):
    make_plan(billed, 1, 1415, 2, "2026-02-22")
    adjust(billed, 1, "write_off", 415)
    assert plan_on(billed, 1).status is PlanStatus.KEPT
    adjust(billed, 1, "write_off", 1000)
    assert plan_on(billed, 1).status is PlanStatus.CANCELED
