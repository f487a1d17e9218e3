import json

import pytest

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.rates.schedules import PublishSchedule, describe_published, publish_schedule
from edmond_desk.desk.workshop import versions
from edmond_desk.desk.workshop.schedule_form import draft_schedule
from edmond_desk.desk.workshop.schedule_view import price_changes, schedule_view
from edmond_desk.readers.files import read_tariff_record
from edmond_desk.tariff.kinds import GreaterOf
from edmond_desk.tariff.loader import table_of
from edmond_desk.tariff.references import inner_charges
from edmond_desk.values.refusal import Refusal
from tests.backends import Files
from tests.case_bills import tariff_text
from tests.conftest import clock
from tests.desk_tasks import bill_month, is_sound, open_account
from tests.readers.test_urdb import COINCIDENT, DEMAND, FLAT, NESTED, RECORDS

DATED = {"effective": "4/1/2027", "source": "Ordinance 9"}


@pytest.fixture(scope="module")
def office(originals, tmp_path_factory):
    """Drafting stores nothing, so one reading serves every draft."""
    with Desk.open(Files(tmp_path_factory.mktemp("workshop"), originals).made("utility"), "ann", clock) as desk:
        return current_office(desk)


def drafted(office, schedule, **form):
    return draft_schedule(office, table_of(tariff_text(schedule)), DATED | {"structure": "true"} | form)


def publish(desk, text):
    return publish_schedule(desk, PublishSchedule(text, "Test"))


def cites(page):
    return {line.label: line.cite.partition(": ")[2] for line in page.bill.lines}


@pytest.mark.sqlite
def test_a_copy_with_nothing_changed_loses_nothing(demo):
    made_up = (NESTED | {"name": "Nested"}, FLAT | DEMAND | COINCIDENT | {"flatdemandunit": "hp"})
    for text in (*(path.read_text(encoding="utf-8") for path in RECORDS), *map(json.dumps, made_up)):
        publish(demo, read_tariff_record(text, "rate.json").text)
    office = current_office(demo)
    for version in versions.schedule_versions(demo):
        copy = draft_schedule(office, version.table, DATED)
        assert copy.text == draft_schedule(office, version.table, DATED | {"structure": "true"}).text
        assert copy.errors == {}
        unchanged = {"exclude": {"effective", "source"}}
        assert copy.tariff.model_dump(**unchanged) == version.tariff.model_dump(**unchanged)
        assert price_changes(version.tariff, copy.tariff) == []


@pytest.mark.sqlite
def test_a_rate_sheet_has_every_price_and_no_raw_name(demo):
    for version in versions.schedule_versions(demo):
        text = " ".join(cell for panel in schedule_view(version.tariff) for row in panel.rows for cell in row)
        assert "_" not in text
        prices = [
            priced.get("price") for charge in version.table["charge"] for priced in (charge, *charge.get("blocks", ()))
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
def test_a_fault_stands_by_its_field(office, schedule, form, field, says):
    assert says in drafted(office, schedule, **form).errors[field]


def test_a_version_that_has_been_billed_on_cannot_change(desk):
    assert drafted(current_office(desk), "edmond/GS-M", effective="4/1/2017").errors == {}
    bill_month(desk, open_account(desk), "2026-01", kwh=100, kw=60)
    assert "cannot change" in drafted(current_office(desk), "edmond/GS-M", effective="4/1/2017").errors["effective"]


def test_new_hours_drop_the_words_about_the_old_ones(office):
    assert "2 to 7" not in drafted(office, "edmond/GS-TOU", **{"period.0.0": "3 to 8 pm"}).text


def test_a_bill_cites_the_ordinance_that_set_each_price(desk):
    def amend(table, day, source, **prices):
        draft = draft_schedule(current_office(desk), table, {"effective": day, "source": source, **prices})
        publish(desk, draft.text)
        return table_of(draft.text)

    first, account = table_of(tariff_text("edmond/GS-M")), open_account(desk)
    second = amend(first, "2/1/26", "Ordinance 9", **{"charge.energy.0": "0.06"})
    amend(second, "3/1/26", "Ordinance 12", **{"charge.customer.price": "55"})
    amend(first, "4/1/26", "Ordinance 15")  # Copied from the first, so it puts both prices back.
    bills = [cites(bill_month(desk, account, f"2026-0{month}", kwh=100, kw=60)) for month in (1, 2, 3, 4)]
    assert [(bill["Customer charge"], bill["Energy charge"]) for bill in bills] == [
        ("Sheet 4.1, Customer Charge", "Sheet 4.1, Energy Charge"),
        ("Sheet 4.1, Customer Charge", "Ordinance 9"),
        ("Ordinance 12", "Ordinance 9"),
        ("Ordinance 15", "Ordinance 15"),
    ]
    assert {bill["Capacity charge"] for bill in bills} == {"Sheet 4.1, Capacity Charge"}


GS_M = ["customer", "capacity", "energy", "minimum", "fuel", "riders"]


@pytest.mark.parametrize(
    ("schedule", "form", "recited"),
    [
        ("edmond/GS-M", {"charge.energy.label": "Energy"}, []),
        ("edmond/GS-M", {"charge.capacity.ratchet": "80"}, ["capacity"]),
        ("edmond/GS-M", {"season.0": "May to October", "season.1": "November to April"}, ["capacity"]),
        ("edmond/GS-M", {"demand.minutes": "30"}, ["capacity"]),
        ("edmond/GS-M", {"restates": "true"}, GS_M),
        ("edmond/GS-M", {"code": "GS-X"}, GS_M),
        ("edmond/GS-M", {"effective": "4/1/2017"}, GS_M),
        ("edmond/GS-TOU", {"period.0.0": "3 to 8 pm"}, ["on_peak", "off_peak"]),
        ("municipal/GS-02", {"charge.energy.1.up_to": "4000"}, ["energy"]),
    ],
)
def test_whatever_changes_a_charge_makes_it_cite_the_new_authority(office, schedule, form, recited):
    charges = drafted(office, schedule, **form).tariff.charge
    assert [charge.id for charge in charges if charge.cite == "Ordinance 9"] == recited


def test_a_price_inside_a_greater_of_charge_cites_the_new_authority(office):
    sections = drafted(office, "pso/STANDBY").sections
    key = next(field.key for section in sections for field in section.fields if field.label.startswith("Minimum stand"))
    inner = inner_charges(drafted(office, "pso/STANDBY", **{key: "9.99"}).tariff.charge_of(GreaterOf))
    assert [charge.label for charge in inner if charge.cite == "Ordinance 9"] == ["Minimum standby, on-peak"]


@pytest.mark.sqlite
def test_a_file_that_changes_a_price_and_keeps_the_old_citation_is_warned_of(desk):
    publish(desk, text := drafted(current_office(desk), "edmond/GS-M", restates="true").text)
    edited = text.replace('source = "Ordinance 9"', 'source = "Ordinance 12"').replace("2027-04-01", "2028-04-01")
    (warning,) = describe_published(publish(desk, edited.replace("0.0525", "0.06")))
    assert "still cite the previous version's source for Energy charge, which" in warning


def test_a_new_ratchet_on_one_seasons_hours_looks_back_at_that_season_only(office):
    form = {"add.0": "on_peak_kw", "charge.added_1.0": "5", "charge.added_1.ratchet": "80"}
    ratchets = (
        drafted(office, "edmond/GS-TOU", **form, **{"charge.added_1.seasons": seasons}).tariff.quantity[-1]
        for seasons in ("summer", "")
    )
    assert [ratchet.from_season for ratchet in ratchets] == ["summer", None]


def test_a_rate_sheet_shows_nested_blocks_and_horsepower():
    record = NESTED | DEMAND | {"flatdemandunit": "hp"}
    rows = schedule_view(read_tariff_record(json.dumps(record), "rate.json").tariff)[0].rows
    assert rows[:2] == (
        ("Demand charge", "$10.00 per hp"),
        ("Energy, up to 2,000 kWh within the first 150 kWh per kW", "$0.12 per kWh"),
    )


@pytest.mark.sqlite
def test_an_account_supplies_its_horsepower_and_coincident_demand(desk):
    record = FLAT | DEMAND | COINCIDENT | {"flatdemandunit": "hp"}
    schedule = publish(desk, read_tariff_record(json.dumps(record), "rate.json").text).tariff.id
    with pytest.raises(Refusal, match="horsepower"):
        open_account(desk, schedule, registers=("kwh", "coincident_kw"))
    account = open_account(desk, schedule, registers=("kwh", "coincident_kw"), facts={"horsepower": "40"})
    with pytest.raises(Refusal, match="coincident"):
        bill_month(desk, account, "2026-01", kwh=1000)
    assert bill_month(desk, account, "2026-01", kwh=1000, coincident_kw=12).bill.total == 400 + 48 + 100
    assert is_sound(desk)
