import pytest

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.workshop import versions
from edmond_desk.desk.workshop.schedule_form import draft_schedule
from edmond_desk.desk.workshop.schedule_view import rate_sheet
from edmond_desk.readers.files import read_tariff_record
from edmond_desk.tariff.loading import table_of
from tests.making import bill_month, open_account, tariff_text
from tests.readers.test_urdb import RECORDS

DATED = {"effective": "4/1/2027", "source": "Ordinance 9"}


def drafted(desk, schedule, **form):
    return draft_schedule(current_office(desk), table_of(tariff_text(schedule)), DATED | form)


def test_a_copy_with_nothing_changed_loses_nothing(demo):
    records = [read_tariff_record(path.read_text(encoding="utf-8"), path.name) for path in RECORDS]
    for each in records:
        versions.publish(demo, each.tariff, each.text)
    for version in versions.versions(demo):
        copy = draft_schedule(current_office(demo), version.table, DATED)
        assert copy.errors == {}
        unchanged = {"exclude": {"effective", "source"}}
        assert copy.tariff.model_dump(**unchanged) == version.tariff.model_dump(**unchanged)


def test_a_rate_sheet_has_every_price_and_no_raw_name(demo):
    for version in versions.versions(demo):
        text = " ".join(cell for panel in rate_sheet(version.tariff) for row in panel.rows for cell in row)
        assert "_" not in text
        prices = [
            each.get("price") for charge in version.table["charge"] for each in (charge, *charge.get("blocks", ()))
        ]
        assert all(f"${price}" in text for price in prices if price and not isinstance(price, dict))


@pytest.mark.parametrize(
    ("schedule", "form", "field", "says"),
    [
        ("edmond/GS-M", {"charge.energy.0": "5.25"}, "charge.energy.0", "dollars, not cents"),
        ("edmond/GS-M", {"charge.energy.0": ""}, "charge.energy.0", "0 if it is free"),
        ("edmond/GS-M", {"season.0": "May to October"}, "season.1", "May is in summer too"),
        ("edmond/GS-M", {"season.0": "July to October"}, "season.1", "June is in no season"),
        ("edmond/GS-M", {"charge.energy.seasons": "summer"}, "add.0", "No charge prices energy in winter"),
        ("edmond/GS-M", {"code": "gs-tou"}, "code", "already a schedule"),
        ("municipal/GS-02", {"charge.energy.1.up_to": "400"}, "charge.energy.1.up_to", "more than 500"),
        ("edmond/GS-TOU", {"period.0.0": "2 to 7"}, "period.0.0", "not a range of hours"),
        ("edmond/GS-TOU", {"periods": "3", "period.1.0": "1 to 3 pm"}, "periods", "covered twice"),
        ("edmond/GS-TOU", {"periods": "1"}, "charge.on_peak.label", "no on-peak hours now"),
        ("edmond/GS-TOU", {"periods": "3", "period.1.0": "7 to 9 pm"}, "add.0", "mid-peak energy in summer"),
    ],
)
def test_a_fault_stands_by_its_field(desk, schedule, form, field, says):
    assert says in drafted(desk, schedule, **form).errors[field]


def test_a_version_that_has_been_billed_on_cannot_change(desk):
    assert drafted(desk, "edmond/GS-M", effective="4/1/2017").errors == {}
    bill_month(desk, open_account(desk), "2026-01", kwh=100, kw=60)
    assert "cannot change" in drafted(desk, "edmond/GS-M", effective="4/1/2017").errors["effective"]


def test_new_hours_drop_the_words_about_the_old_ones(desk):
    assert "2 to 7" not in drafted(desk, "edmond/GS-TOU", **{"period.0.0": "3 to 8 pm"}).text
