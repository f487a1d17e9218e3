"""Water, sewer and trash in the one calculator."""

from datetime import date
from decimal import Decimal

import pytest

from edmond_desk.metering.usage import Usage
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.inputs import BillInputs, Ending, Rules, Sources, State, WinterMonth
from edmond_desk.rating.winter import months_wanted
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.loader import load_tariff
from edmond_desk.tariff.references import registers_for
from edmond_desk.values.meter_sizes import parse_meter_size
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.refusal import Missing, Refusal
from tests.case_bills import HEADER, amounts

JULY = RevenueMonth("2026-07")


def entry(section, name, keys):
    cited = "" if section == "fact" else 'cite = "1"\n'
    return f'[[{section}]]\nid = "{name}"\nlabel = "{name.replace("_", " ").capitalize()}"\n{cited}{keys}\n'


def schedule(service, *entries, top=""):
    return load_tariff(f'{HEADER}service = "{service}"\n{top}\n{"".join(entries)}')


def base(price, per="month"):
    return entry("charge", "base", f'kind = "fixed"\ngroup = "customer"\nper = "{per}"\nprice = {price}')


def use(of, price, group="volume"):
    return entry("charge", "use", f'kind = "per_unit"\ngroup = "{group}"\nof = "{of}"\n{price}')


def sewer(keys="default = 6000"):
    average = entry("quantity", "winter_average", f'kind = "winter_average"\nof = "gallons"\n{keys}')
    return schedule("sewer", average, base("12.77"), use("winter_average", "price = 3.06"))


def water():
    return schedule(
        "water",
        entry("fact", "meter_size", 'kind = "meter_size"\nchoices = { "5/8 in" = "5/8 in", "1 in" = "1 in" }'),
        base('{ by_fact = "meter_size", values = { "5/8 in" = 15.17, "1 in" = 24.75 } }'),
        use("gallons", "blocks = [{ up_to = 2000, price = 0 }, { price = 5.18 }]"),
    )


def priced(tariff, month=JULY, state=None, period=None, reads=None, **inputs):
    usage = Usage({name: Decimal(value) for name, value in (reads or {}).items()})
    given = BillInputs(period or Period.of_month(month), month, tariff.id, usage=usage, **inputs)
    return price_bill(given, state or State(), Sources(Library([tariff]), {}))


def winter(*volumes, months=("2025-12", "2026-01", "2026-02"), leak=""):
    pairs = zip(months, volumes, strict=False)
    return tuple(WinterMonth(RevenueMonth(month), Decimal(volume), month == leak) for month, volume in pairs)


def test_part_of_a_thousand_gallons_is_priced_exactly():
    bill, _ = priced(water(), reads={"gallons": 4571}, facts={"meter_size": '0.625"'}, service="water/2")
    assert amounts(bill) == {"Base": "15.17", "Use, first 2,000 gal": "0.00", "Use, above 2,000 gal": "13.32"}
    assert (bill.lines[2].quantity_text, bill.lines[2].rate_text) == ("2.571 thousand gal", "$5.18")
    assert {line.service for line in bill.lines} == {"water/2"}
    assert bill.measured == {"gallons": 4571}


@pytest.mark.parametrize(
    ("facts", "reads", "says"),
    [
        ({}, {"gallons": 1}, "Enter the meter size"),
        ({"meter_size": "3"}, {"gallons": 1}, "no price for the meter size 3 in, only for 5/8 in and 1 in"),
        ({"meter_size": "1"}, {"cubic_feet": 1}, "no read in gallons"),
    ],
)
def test_a_missing_size_or_read_is_never_billed_as_zero(facts, reads, says):
    with pytest.raises(Missing, match=says):
        priced(water(), reads=reads, facts=facts)


def test_sizes_match_as_people_type_them():
    spellings = {
        "5/8 in": ["5/8", '5/8"', "5/8 IN.", ".625", "0.625 inch", "⅝″", "5/8-inch", "5/8in"],
        "1 1/2 in": ["1 1/2", '1-1/2"', "1.5", "1½ in", "1.50 inches"],
        "1 in": ["1", "1.0", "1”"],
        "5/8 x 3/4 in": ["5/8x3/4", '5/8" X 3/4"'],
        "2 in compound": ['2" Compound'],
        "50 mm": ["50mm"],
    }
    for size, typed in spellings.items():
        assert {parse_meter_size(text) for text in (size, *typed)} == {size}
    for text in ("8-May", "May-08", "5/8/2026", "2026-05-08 00:00:00", "46150"):
        with pytest.raises(Refusal, match="turns a meter size such as 5/8 into a date"):
            parse_meter_size(text)
    for text in ("big", "0", "5/0", "-1", "100"):
        with pytest.raises(Refusal, match="is not a meter size"):
            parse_meter_size(text)


def test_whole_units_carry_the_rest_until_the_final_bill():
    tariff = schedule("water", use("cubic_feet", "price = 2"), top="rounding = { carry_part_units = true }")
    state, totals = State(), []
    for step, (used, ending) in enumerate([(1270, Ending.NOTHING), (560, Ending.NOTHING), (45, Ending.CLOSING)]):
        bill, state = priced(tariff, JULY.plus(step), state, reads={"cubic_feet": used}, ending=ending)
        totals.append((bill.lines[0].quantity_text, str(bill.total)))
    assert totals == [("12 CCF", "24.00"), ("6 CCF", "12.00"), ("0.75 CCF", "1.50")]
    assert state.carry.unbilled == {}


def test_edmonds_own_example_of_the_winter_average():
    tariff, months = sewer("months = [12, 2, 3]\napplies_from = 5"), ("2025-12", "2026-02", "2026-03")
    for month, wanted in [("2026-05", months), ("2027-04", months), ("2026-04", ("2024-12", "2025-02", "2025-03"))]:
        month = RevenueMonth(month)
        assert months_wanted(Library([tariff]), tariff.id, Period.of_month(month), month) == list(wanted)
    bill, _ = priced(tariff, winter=winter(9000, 7000, 8000, months=months))
    assert str(bill.total) == "37.25"
    assert "(9,000 + 7,000 + 8,000) / 3 = 8,000 gal" in bill.lines[1].working[0]


@pytest.mark.parametrize(
    ("keys", "months", "thousands", "says"),
    [
        ("default = 6000", winter(4000, 4001), "6", "February 2026, so the default of 6,000 gal applies"),
        ("", winter(4000, 4001, 90000, leak="2026-02"), "4.001", "February 2026 is left out"),
        ("", winter(0, 0, 300), "0.1", "= 100 gal"),
        ("no_more_than = 5000", winter(9000, 7000, 8000), "5", "No more than 5,000 gal"),
        ("or_actual_if_less = true", winter(9000, 7000, 8000), "3", "3,000 gal is less"),
        ("or_actual_if_less = true", winter(900, 700, 800), "0.8", "is not less"),
    ],
)
def test_the_bill_says_which_winter_figure_applies(keys, months, thousands, says):
    line = priced(sewer(keys), reads={"gallons": 3000}, winter=months)[0].lines[1]
    assert line.quantity == Decimal(thousands)
    assert says in " ".join(line.working)


def test_no_winter_and_no_default_holds_the_bill():
    with pytest.raises(Missing, match="has no default"):
        priced(sewer(""))


def test_a_service_that_starts_within_the_bill_pays_for_its_own_days():
    tariff = schedule(
        "trash",
        entry("fact", "units", 'kind = "number"\nunit = "unit"'),
        entry("quantity", "carts", 'kind = "fact"\nfact = "units"\ntimes = 1'),
        base("0.10", "day"),
        use("carts", "price = 15", "customer"),
        entry("charge", "least", 'kind = "minimum"\ngroup = "minimum"\namount = 60'),
    )
    days = Period(date(2026, 7, 21), date(2026, 7, 31))
    bill, _ = priced(tariff, period=days, whole_days=30, facts={"units": "2"}, rules=Rules(prorate=True))
    assert amounts(bill) == {"Base": "1.00", "Use": "10.00", "Least": "9.00"}


def test_which_schedules_have_a_meter():
    flat = schedule("sewer", base(20))
    found = [(t.has_meter, t.metered_by, registers_for(t, None, {})) for t in (water(), sewer(), flat)]
    assert found == [(True, "", {"gallons": True}), (False, "water", {}), (False, "", {})]


def test_units_must_suit_the_service():
    with pytest.raises(Refusal, match="gallons are not electricity"):
        schedule("electric", use("gallons", "price = 1"))
    with pytest.raises(Refusal, match="water is priced on gallons or cubic_feet"):
        schedule("water", use("kwh", "price = 1", "energy"))
