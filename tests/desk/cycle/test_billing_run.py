"""What a run bills, and what it holds."""

from datetime import date

import pytest

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.cycle import batch, billing_run
from edmond_desk.desk.cycle.billing_run import RunCycle
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.pricing.pages import pages_for
from edmond_desk.desk.pricing.whole_bill import draft_bill
from edmond_desk.desk.reads import route_reads
from edmond_desk.desk.reads.read_form import estimated_form
from edmond_desk.values.office.holds import Fix
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests import account_forms
from tests.case_bills import months
from tests.conftest import clock
from tests.desk_tasks import everything_in, file_of, pay, read_form, set_factors
from tests.money_forms import reverse


def test_a_low_estimate_is_settled_by_the_next_bill_and_a_high_one_holds_the_run(desk, account):
    clock.go_to("2026-04-01")
    for name in ("2026-02", "2026-03"):
        set_factors(desk, name)
    guess = estimated_form(file_of(desk, account).first, Period(date(2026, 2, 1), date(2026, 3, 1)))
    account_forms.issue_bill(desk, account, guess | {"end": "2026-03-01", "reason": "Gate"}, "e")
    stops, march = route_reads.load_route(desk, "").stops, RevenueMonth("2026-03")
    keyed = account_forms.key_read(desk, stops[0], "4/1/26", "37000", reason="Checked").stop
    account_forms.key_read(desk, stops[1], "4/1/26", "75")
    assert [outcome.fix for outcome in billing_run.run_cycle(desk, RunCycle(march)).held] == [Fix.ESTIMATE]
    assert account_forms.key_read(desk, keyed, "4/1/26", "61000").stop
    assert billing_run.run_cycle(desk, RunCycle(march)).held == []
    assert [header.kwh for header in file_of(desk, account).headers] == [20000, 18065, 22935]


def test_the_run_s_bill_is_the_counter_s_bill(demo):
    """The run reads only part of each account's past."""
    reverse(demo, 2, pay(demo, 2, 40).id, "reversal")
    pay(demo, 2, 55)
    office, files = current_office(demo), [file_of(demo, account_id) for account_id in range(1, 31)]
    billed = {outcome.account_id for outcome in billing_run.run_cycle(demo, RunCycle(RevenueMonth("2026-12"))).billed}
    assert len(billed) == 27
    for file in (file for file in files if file.account.id in billed):
        issued = file_of(demo, file.account.id).periods[-1]
        alone = pages_for(office, file, draft_bill(office, file, issued.inputs.period.end), issued.id)[0]
        assert pdfs.issued_page(demo, issued.id) == alone


@pytest.mark.parametrize(
    ("days", "months_billed"),
    [
        (("03-02", "04-01", "05-01"), ["02", "03", "04"]),  # One late read.
        (("03-03", "04-03", "05-03"), ["02", None, "04"]),  # The day has moved for good.
    ],
)
def test_a_drifting_read_does_not_leave_the_account_a_month_out(desk, account, days, months_billed):
    clock.go_to("2026-06-01")
    billed = []
    for day, name in zip(days, months("2026-02", 3), strict=True):
        set_factors(desk, name)
        if not file_of(desk, account).waiting_days:
            account_forms.save_reads(desk, account, read_form(desk, account, f"2026-{day}", kwh=20000, kw=70))
        result = billing_run.run_cycle(desk, RunCycle(name))
        billed.append(file_of(desk, account).headers[-1].inputs.month[5:] if result.billed else None)
    assert billed == months_billed


def test_a_hold_names_its_factor_and_is_stored_as_the_export_has_it(desk, account):
    clock.go_to("2026-03-02")
    account_forms.save_reads(desk, account, read_form(desk, account, "2026-03-01", kwh=20000, kw=70))
    (held,) = billing_run.run_cycle(desk, RunCycle(RevenueMonth("2026-02"))).held
    assert (held.fix, held.factor.month, held.factor.key) == (Fix.FACTOR, "2026-02", "edmond/fca")
    assert [row[-1] for row in everything_in(desk)["hold"]] == ["factor 2026-02 edmond/fca"]


@pytest.mark.parametrize(
    ("typed", "first"), [("0000020", 1), ("20", 1), (" res-7 ", 2), ("007", 3), ("7", None), ("9", None)]
)
def test_a_batch_resumes_from_an_account_only_if_there_is_no_doubt_which(typed, first):
    numbers = ("0000010", "0000020", "RES-7", "007", "0007")
    listed = [batch.Mailing(place, place, number, "", "", "") for place, number in enumerate(numbers)]
    if first is None:
        with pytest.raises(Refusal, match="No bill in this batch"):
            batch.resumed(listed, typed)
    else:
        assert batch.resumed(listed, typed) == listed[first:]
