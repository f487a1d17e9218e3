"""Each worked case, entered as an account of a demo utility and billed month by month, gives its lines."""

import json
from datetime import date

import msgspec
import pytest

from edmond_desk.cli.reports import bill_data
from edmond_desk.desk.bills.verification import verify
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.services import meter_form
from edmond_desk.store import office_records
from edmond_desk.values.period import Period
from edmond_desk.values.refusal import Refusal
from tests import account_forms
from tests.desk_tasks import add_rider, open_account, read_form, set_factors, set_tax_rate, take_in
from tests.worked_cases import EVERY_CASE, assert_as_worked


def enter_account(desk, case, folder):
    facts = {
        key: str(value).lower() if isinstance(value, bool) else str(value) for key, value in case["account"].items()
    }
    levies = {key: facts.pop(key, "0") for key in ("franchise_percent", "tax_percent")}
    set_tax_rate(desk, {"name": "City", "effective": "1/1/2000", "reason": "Case", **levies})
    names = {name for bill in case["bills"] for name in bill.get("reads", {})} - {"daily_kw"}
    account = open_account(
        desk, case.get("tariff", ""), case["bills"][0]["start"], names, facts,
        generation=case.get("generation", ""), district="1", intervals="true",
    )  # fmt: skip
    if "tariff" in case and (generated := [name for name in names if name.startswith("generated")]):
        form = {"production": "true", "meter_number": "P1", "dials": "9", "multiplier": "1", "reason": "Case"}
        account_forms.add_meter(desk, account, form | {f"register.{name}": "0" for name in generated})
    if "intervals" in case:
        take_in(desk, folder / case["intervals"], account_id=account)
    return account


def fit_registers(desk, account, reads):
    """A case may measure kVArh in some months only, as a utility may."""
    office, file = open_file(desk, account)
    form = meter_form.edit_form(office, file.first, file.meters[0])
    if "register.kvarh" in form and ("kvarh" in reads) != ("kvarh" in file.meters[0].registers):
        opening = form["register.kvarh"] or "0"
        account_forms.edit_meter(
            desk, account, form | {"register.kvarh": opening if "kvarh" in reads else "", "reason": "Case"}
        )


def bill_case(desk, case, folder):
    account, bills = enter_account(desk, {"account": {}} | case, folder), []
    for bill in case["bills"]:
        period = Period(date.fromisoformat(bill["start"]), date.fromisoformat(bill["end"]))
        month, reads = bill.get("revenue_month", period.default_month), dict(bill.get("reads", {}))
        if period.start != open_file(desk, account)[1].next_start:
            account_forms.save_break(desk, account, {"resumes": bill["start"], "reason": "Out of service"})
        if "rider" in bill.get("factors", {}) and not current_office(desk).riders:
            rider = {"issuer": case["tariff"].split("/")[0], "label": "Rider", "first_month": month, "reason": "Case"}
            add_rider(desk, rider)
        set_factors(desk, month, bill.get("factors", {}))
        fit_registers(desk, account, reads)
        daily = {f"day.{day}": kw for day, kw in zip(period.dates(), reads.pop("daily_kw", ()), strict=False)}
        form = read_form(desk, account, period.end, **reads) | daily | {"month": month}
        bills.append(
            bill_data(pdfs.issued_page(desk, account_forms.issue_bill(desk, account, form, bill["start"])).bill)
        )
    return bills


# To save time, PostgreSQL takes every sixth.
@pytest.mark.parametrize(
    ("backend", "path"),
    [*(("sqlite", case) for case in EVERY_CASE), *(("postgresql", case) for case in EVERY_CASE[::6])],
    ids=lambda each: getattr(each, "stem", each),
    indirect=["backend"],
)
def test_a_case_is_billed_line_by_line(desk, path):
    with desk.database.writing() as db:
        office_records.save_utility(db, msgspec.structs.replace(office_records.utility(db), is_demo=True))
        office_records.set_offered(db, {version.schedule for version in office_records.tariff_texts(db)})
    case = json.loads(path.read_text(encoding="utf-8"))
    if case["expect"] == "refused":
        with pytest.raises(Refusal):
            bill_case(desk, case, path.parent)
        assert verify(desk).bills == len(case["bills"]) - 1
    else:
        assert_as_worked(bill_case(desk, case, path.parent), case["expect"])
    assert verify(desk).differences == ()
