import re
from pathlib import Path

import pytest

import edmond_desk
from edmond_desk.desk.pricing.case_loader import shipped_library
from edmond_desk.tariff.loader import load_tariff
from edmond_desk.tariff.references import registers_for
from edmond_desk.values.refusal import Refusal
from tests.case_bills import tariff_text


@pytest.mark.parametrize(
    ("schedule", "old", "new", "says"),
    [
        ("edmond/GS-M", "share = 0.75", "shar = 0.75", 'quantity "billing_kw", shar: this key is not known'),
        ("edmond/GS-M", 'of = "kw"\ntimes', 'of = "billing_kw"\ntimes', '"billing_kw" is defined further down'),
        ("edmond/GS-M", 'of = "billing_kw"', 'of = "kwh"', '"kwh" is in kWh, where kW'),
        ("edmond/GS-M", "[6, 7, 8,", "[5, 6, 7, 8,", "May is in more than one season"),
        ("edmond/GS-M", "[6, 7, 8,", "[7, 8,", "June is in no season"),
        ("edmond/GS-M", ", winter = 4.50", "", "there is no price for winter"),
        ("edmond/GS-M", "price = 50.00", 'price = "$50"', "write a number"),
        ("edmond/GS-M", "price = 50.00", "price = nan", "too large"),
        ("edmond/GS-M", 'kind = "fixed"', 'kind = "formula"', 'there is no kind "formula"'),
        ("edmond/GS-M", "price = 50.00", "price = ", "is not valid TOML"),
        ("edmond/GS-M", "format = 1", "format = 2", "needs a newer Edmond Desk"),
        ("edmond/GS-TOU", "{ price = 0.0503 }", "{ up_to = 9000, price = 0.0503 }", "the last block is closed"),
        ("edmond/GS-TOU", 'id = "off_peak"\ncite', 'id = "off_peak"\nwindows = [{}]\ncite', "covered twice"),
    ],
)
def test_a_fault_is_reported_with_its_place(schedule, old, new, says):
    assert old in tariff_text(schedule)
    with pytest.raises(Refusal, match=re.escape(says)):
        load_tariff(tariff_text(schedule).replace(old, new))


def test_every_problem_is_reported_at_once():
    text = tariff_text("edmond/GS-M").replace("share = 0.75", "share = 75").replace("[6, 7, 8,", "[7, 8,")
    with pytest.raises(Refusal, match="has 3 problems"):
        load_tariff(text.replace('factor = "fca"', 'factor = "fuel"'))


def test_a_file_says_which_registers_it_needs():
    library = shipped_library()
    assert registers_for(library.newest("edmond/GS-M"), None, {}) == {"kwh": True, "kw": True, "kvarh": False}
    netted = registers_for(library.newest("edmond/GS-TOU"), library.newest("pso/NEBO"), {})
    assert [name for name in netted if netted[name]] == ["kwh", "on_peak_kwh", "received_kwh", "received_on_peak_kwh"]


def test_no_schedule_is_named_in_the_source():
    tariffs = shipped_library().all_newest()
    names = [tariff.id if tariff.code == "PM" else tariff.code for tariff in tariffs]  # PM alone is a time of day.
    codes = "|".join(map(re.escape, names))
    sources = Path(edmond_desk.__file__).parent.rglob("*.py")
    assert [path.name for path in sources if re.search(rf"\b({codes})\b", path.read_text(encoding="utf-8"))] == []
