import re
from decimal import Decimal
from itertools import count
from pathlib import Path

import pytest

from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.cycle import batch, billing_run
from edmond_desk.desk.cycle.billing_run import RunCycle
from edmond_desk.desk.reads.read_form import stored_form
from edmond_desk.values.figures import from_cents
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Canceled
from tests import account_forms
from tests.desk_tasks import cancel, everything_in, file_of, is_sound, open_account, read_form, set_factors
from tests.sample_files import pdf_text


def counts(run, desk, *more, month="2026-12"):
    status, out, _ = run("run", "--month", month, "--db", desk.location, "--json", *more)
    assert status == 0
    return out


def test_run_bills_what_is_ready_once(run, demo, tmp_path):
    before = everything_in(demo)
    assert (counts(run, demo, "--trial")["ready"], everything_in(demo)) == (27, before)
    first = counts(run, demo, "--cycle", "1")
    second, third = counts(run, demo, "--pdf", tmp_path / "new.pdf", "--only-new"), counts(run, demo)
    assert (first["issued"] + second["issued"], third["issued"], third["held"], third["month_bills"]) == (27, 0, 3, 27)
    totals_billed = (
        header.total_cents
        for key in range(1, 31)
        for header in file_of(demo, key).headers
        if header.inputs.month == "2026-12"
    )
    assert Decimal(third["month_total"]) == from_cents(sum(totals_billed))
    assert all(" read since" in outcome["reason"] for outcome in third["holds"])
    assert len(set(re.findall(r"Account (\d+) ·", pdf_text((tmp_path / "new.pdf").read_bytes())))) == second["issued"]
    assert run("verify", "--db", demo.location)[0] == 0


def three_read(desk):
    set_factors(desk, "2026-01")
    for account in (open_account(desk, zip=f"7300{9 - place}") for place in range(3)):
        account_forms.save_reads(desk, account, read_form(desk, account, "2026-02-01", kwh=20000, kw=70))


def test_a_run_that_is_stopped_and_run_again_bills_nobody_twice(run, desk, monkeypatch):
    def stop_after_one(done, steps):
        if done:
            raise Canceled

    three_read(desk)
    monkeypatch.setattr(billing_run, "PRICED_AT_A_TIME", 1)
    with pytest.raises(Canceled):
        billing_run.run_cycle(desk, RunCycle(RevenueMonth("2026-01")), progress=stop_after_one)
    assert [counts(run, desk, month="2026-01")["issued"] for _ in range(2)] == [2, 0]
    cancel(desk, 2, 2)
    assert (
        counts(run, desk, month="2026-01").items() >= {"issued": 1, "month_bills": 3, "month_total": "4245.00"}.items()
    )
    assert run("verify", "--db", desk.location, "--json")[1].items() >= {"bills": 4, "differences": 0}.items()


def test_a_bill_issued_at_the_counter_while_the_run_prices_is_not_issued_again(desk, monkeypatch):
    three_read(desk)
    real, calls = billing_run._price, count()

    def interrupted(*arguments):
        priced = real(*arguments)
        if not next(calls):
            account_forms.issue_bill(desk, 2, stored_form(*open_file(desk, 2)), "counter")
        return priced

    monkeypatch.setattr(billing_run, "_price", interrupted)
    result = billing_run.run_cycle(desk, RunCycle(RevenueMonth("2026-01")))
    assert (len(result.billed), result.month_bills, is_sound(desk)) == (2, 3, True)


def test_a_damaged_account_is_held_and_the_rest_are_billed(run, desk):
    three_read(desk)
    with desk.database.writing() as db:
        db.exec_driver_sql("UPDATE meter SET multiplier = 'x' WHERE id = 2")
    out = counts(run, desk, month="2026-01")
    assert (out["issued"], [outcome["account"] for outcome in out["holds"]]) == (2, ["0000002"])


def test_the_pdf_is_split_in_zip_order_and_resumes(run, desk, tmp_path, monkeypatch):
    three_read(desk)
    monkeypatch.setattr(batch, "BILLS_TO_A_FILE", 2)

    def printed(*more):
        files = counts(run, desk, "--pdf", tmp_path / "bills.pdf", *more, month="2026-01")["files"]
        return {Path(file).name: re.findall(r"Account 0+(\d) ·", pdf_text(Path(file).read_bytes())) for file in files}

    assert printed() == {"bills.pdf": ["3", "2"], "bills-2.pdf": ["1"]}
    assert printed("--order", "route", "--from", "0000002") == {"bills.pdf": ["2", "3"]}


@pytest.mark.parametrize(
    ("more", "says"),
    [
        (("--month", "2026-13"), "is not a month"),
        (("--month", "2026-12", "--cycle", "9"), "The cycles are 1, 2, 3, 4 and 5"),
        (("--month", "2026-12", "--pdf", "no/such/folder.pdf"), "cannot be written"),
        (("--month", "2026-12", "--from", "7"), "Give --pdf too"),
    ],
)
def test_a_refused_run_stores_nothing(run, demo, more, says):
    before = everything_in(demo)
    status, _, message = run("run", "--db", demo.location, *more)
    assert (status, says in message, everything_in(demo) == before) == (2, True, True)
