"""Compare Rates, for an account."""

import re
from decimal import Decimal

import pytest

from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.session import Desk
from edmond_desk.ui.base import destinations as to
from tests import account_forms
from tests.conftest import clock
from tests.desk_tasks import account_of, bill_month, everything_in, file_of, open_account, set_terms
from tests.documents.test_bill import assert_tidy, pages_of
from tests.sample_files import green_button, moments


def july_customer(desk):
    bill_month(desk, open_account(desk, start="2026-07-01", phases="3", use="commercial"), "2026-07", kwh=40000, kw=120)


@pytest.fixture
def desk_in_july(backend):
    with Desk.open(backend.made(july_customer), "ann", clock) as desk:
        yield desk


@pytest.fixture
def july(sit_at, desk_in_july):
    return comparing(sit_at(desk_in_july), 1)


def comparing(clerk, account_id):
    clerk.window.go(to.RateComparison(account_id))
    clerk.settle()
    return clerk


def slide(clerk, name, *keys):
    clerk.tab_to(name)
    clerk.press(*keys)


def download(path):
    """July's 40,000 kWh, with 6,000 of them on-peak."""
    starts = list(moments("2026-07-01", "2026-08-01", 15))
    on_peak = [at.weekday() < 5 and 14 <= at.hour < 19 and at.day != 3 for at in starts]
    left, readings = {True: [6_000_000, 440], False: [34_000_000, 2536]}, []
    for at, inside in zip(starts, on_peak, strict=True):
        readings.append((int(at.timestamp()), 900, value := left[inside][0] // left[inside][1]))
        left[inside] = [left[inside][0] - value, left[inside][1] - 1]
    path.write_text(green_button(readings))
    return path


def test_monthly_reads_give_a_sentence_a_break_even_and_a_page_that_is_kept_once_saved(july, desk_in_july, tmp_path):
    clerk, before = july, everything_in(desk_in_july)
    clerk.click_row("GS-TOU")
    sentence = clerk.screen.answer.sentence.text()
    assert re.fullmatch(
        r"GS-TOU would likely cost you \$[\d,]+ more for July 2026, between \$\d+ and \$[\d,]+\.", sentence
    )
    clerk.click("Assumptions")
    phrases = (
        sentence,
        "It is cheaper if under 12.8% of your summer usage falls on weekdays from 2 to 7 PM: up to 5,114 of 40,000 kWh",
        "It would likely break even if you moved",
        "the metered hours of 216 buildings",
        "Only 1 of 12 months is on record",
        "costs from $2,047.00 to $6,029.44",
        "$3,590.00",
    )
    assert [text for text in phrases if text not in clerk.sees()] == []
    clerk.click("Print Estimate")
    assert [text for text in (*phrases, "Estimate, not a bill", "Likely range") if text not in clerk.paper] == []
    assert everything_in(desk_in_july) == before
    clerk.save_as("Ctrl+Shift+S", tmp_path / "estimate.pdf")
    assert {name for name, rows in everything_in(desk_in_july).items() if rows != before[name]} == {
        "paper",
        "change",
        "seal",
    }
    clerk.click_tab("History")
    clerk.click_row("Rate comparison", double=True)
    assert [text for text in (*phrases, "COPY") if text not in clerk.paper] == []


def test_a_shops_kind_and_hours_move_the_answer_and_the_chart_draws_it(clerk):
    clerk.open("obrien")
    clerk.click("Compare Rates")
    clerk.click_row("GS-TOU")

    def charted():
        option = clerk.screen.comparison.options[clerk.screen.table.current]
        _, bars = clerk.screen.views.chart.series
        assert (bars.name, sum(bars.values)) == ("GS-TOU", option.outcome.likely.typical)
        assert [sum(ends) for ends in zip(*bars.ranges, strict=True)] == [
            option.outcome.likely.low,
            option.outcome.likely.high,
        ]
        return sum(bars.values)

    clerk.fill({"Type of building": "Shop", "Days open": "Monday to Friday", "Hours open": "11 am to 7 pm"})
    afternoons = charted()
    clerk.fill({"Hours open": "4 am to"})
    assert "is not a range of hours" in clerk.sees()
    clerk.type(" noon")
    assert charted() < afternoons - 2000
    assert clerk.screen.answer.sentence.text().startswith("GS-TOU would likely save you $")
    clerk.click("Save to Account")
    clerk.click("Close")
    clerk.click("Compare Rates")
    assert clerk.screen.form.values() == {"building": "shop", "open_days": "weekdays", "open_hours": "4 AM to noon"}


@pytest.mark.parametrize(
    "name", ["obrien", "tallgrass dairy", "cimarron glass", "blackjack landfill", "meadowlark mont"]
)
def test_a_years_estimate_is_one_tidy_page(clerk, demo, name):
    comparing(clerk, account_of(demo, name)).click("Show Schedules Not Offered")
    clerk.click("Months")
    assert len(clerk.screen.views.months.rows) == 12
    clerk.press("Ctrl+P")
    (page,) = pages_of(clerk.screen.document.pdf)
    assert_tidy(page)


def test_the_one_year_rule_gives_the_first_date_and_yields_to_a_permanent_change(clerk, demo):
    comparing(clerk, account_of(demo, "nguyen")).click_row("GS-02")
    assert "Not until Apr 7, 2027" in clerk.sees()
    clerk.click("Switch to GS-02")
    clerk.fill({"Reason": "The ovens are now gas"})
    assert "The first date allowed is Apr 7, 2027" in clerk.sees()
    clerk.press("Ctrl+S")
    assert clerk.beside("Record a permanent change in consumption")
    clerk.fill({"Record a permanent change in consumption": True})
    clerk.press("Ctrl+S")
    assert "Your service moves to GS-02" in clerk.paper
    clerk.click_tab("History")
    assert "The ovens are now gas (within the term, which ran to Apr 7, 2027)" in clerk.sees()


def test_a_dropped_file_makes_the_cost_exact_and_draws_the_week(july, tmp_path):
    clerk = july
    clerk.drop(download(tmp_path / "usage.xml"))
    assert "40,000 kWh" in clerk.sees()
    clerk.click("Import")
    comparing(clerk, 1).click_row("GS-TOU")
    assert "GS-TOU would cost you $267.20 more for July 2026." in clerk.sees()
    assert "It would break even if you moved 15% of your on-peak usage" in clerk.sees()  # 886 of 6,000 kWh
    clerk.click("Average Week")
    week = clerk.screen.views.week.picture.week
    assert [hour for hour in range(168) if week.expensive[hour]] == [
        d * 24 + h for d in range(5) for h in range(14, 19)
    ]
    assert (week.kw[14], week.kw[13]) == (Decimal("54.54"), Decimal("53.63"))
    assert "They held 15% of the month's usage" in clerk.screen.views.week.accessibleDescription()
    clerk.click("Day by Day")
    picture = clerk.screen.views.days.picture
    assert (len(picture.days), sum(map(sum, picture.expensive)), picture.peak_kw) == (31, 110, Decimal("54.5"))
    slide(clerk, "Move usage off-peak", "Right", "Right", "Right", "Right")
    assert "$3,495.16 | Saves $94.84" in clerk.sees()
    clerk.press("Ctrl+P")
    assert all(
        text in clerk.paper for text in ("moved 20% of your on-peak usage", "Your average week on the July 2026 bill")
    )


def test_sliders_move_the_present_schedule_too_and_can_be_reset(july):
    slide(july, "Cut peak demand", "Right", "Right")
    assert "GS-M | $3,446.00 | Saves $144.00" in july.sees()
    july.click("Reset Sliders")
    assert "GS-M | $3,590.00 | Current schedule" in july.sees()


def test_the_power_factor_and_use_sliders(sit_at, desk):
    account = open_account(desk, start="2026-07-01", registers=["kwh", "kw", "kvarh"])
    bill_month(desk, account, "2026-07", kwh=40000, kw=120, kvarh=30000)
    clerk = comparing(sit_at(desk), account)
    slide(clerk, "Correct power factor", "Right", "Right")
    assert "GS-M | $3,590.00 | Saves $90.00" in clerk.sees()  # 7.5 kW × $12
    slide(clerk, "Use more or less", "Left", "Left")
    assert "GS-M | $3,236.00 | Saves $444.00" in clerk.sees()  # 50 + 108 × 12 + 36,000 × 0.0525


def test_a_schedule_that_is_not_offered_appears_only_on_request_and_cannot_be_taken(sit_at, desk_in_july):
    set_terms(desk_in_july, **{"offer.municipal/GS-02": "false"})
    clerk = comparing(sit_at(desk_in_july), 1)
    assert "GS-02" not in clerk.sees()
    clerk.click("Show Schedules Not Offered")
    clerk.click_row("GS-02 (not offered)")
    assert not [offer for offer in clerk.screen.available() if offer.title.startswith("Switch")]


def test_a_generator_is_compared_under_each_option_and_contract(clerk, demo):
    comparing(clerk, account_of(demo, "meadowlark mont"))
    exact = {option.title for option in clerk.screen.comparison.options if option.outcome.exact}
    assert exact >= {"GS-TOU with NEBO", "GS-TOU with QF, gross sale", "GS-TOU with QF, net sale"}
    comparing(clerk, account_of(demo, "prairie wind")).fill({"Standby contract": "800"})
    clerk.click_row("STANDBY, 800 kW contract")
    assert clerk.screen.table.rows[clerk.screen.table.current][2].startswith("Costs $")
    clerk.click_row("GS-TOU")
    assert "permits no standby" in clerk.sees()


def test_an_ineligible_switch_takes_an_override_and_waits_for_the_meter(july, desk_in_july):
    clerk, desk = july, desk_in_july
    clerk.click_row("PM-TOU")
    assert "It is for municipal pumping. On record: use, commercial." in clerk.sees()
    clerk.click("Switch to PM-TOU")
    clerk.fill({"Takes effect": "8/1/26", "Reason": "Leased to the city"})
    clerk.press("Ctrl+S")
    assert clerk.beside("Switch anyway, for the reason below")
    clerk.press("Space", "Ctrl+S")
    phrases = ("does not yet record on-peak kWh", "Best Bill first month August 2026", "Best Bill compares with GS-M")
    assert [text for text in phrases if text not in clerk.paper] == []
    assert bill_month(desk, 1, "2026-08", kwh=40000, kw=120).bill.schedule.startswith("GS-M")
    new_meter = {
        "meter_number": "T9",
        "dials": "6",
        "multiplier": "1",
        "register.kwh": "0",
        "register.on_peak_kwh": "0",
    }
    account_forms.exchange_meter(desk, 1, new_meter | {"exchanged": "9/1/26", "reason": "Time of use"})
    service = open_file(desk, 1)[1].first.assignment
    assert (service.schedule, service.facts["enrolled"], str(service.term_ends)) == (
        "oge/PM-TOU",
        "2026-09",
        "2027-09-01",
    )
    assert bill_month(desk, 1, "2026-09", kwh=1000, on_peak_kwh=0).bill.total == Decimal("72.95")


def test_phases_and_the_kw_range_are_given_as_reasons(sit_at, desk):
    account = open_account(desk, "municipal/GS-02", phases="1", use="commercial")
    bill_month(desk, account, "2026-01", kwh=900, kw=5)
    clerk = comparing(sit_at(desk), account)
    clerk.click_row("GS-M")
    assert all(text in clerk.sees() for text in ("GS-M is not available to you.", "three-phase", "50 to 200 kW"))


def test_each_months_estimated_bill_can_be_opened(sit_at, desk):
    account = open_account(desk)
    clerk = comparing(sit_at(desk), account)
    assert "There is no usage to compare yet" in clerk.sees()
    clerk.click("Close")
    for name, kwh in (("2026-01", 20000), ("2026-02", 30000)):
        bill_month(desk, account, name, kwh=kwh, kw=70)
    comparing(clerk, account).click_row("GS-TOU")
    assert list(clerk.screen.views.chart.labels) == ["Jan 2026", "Feb 2026"]
    clerk.click("Months")
    clerk.click_row("Jan 2026", double=True)
    assert (clerk.screen.views.month.currentText(), "\n$1,081.10" in clerk.sees()) == ("Jan 2026", True)


def test_a_comparison_leaves_the_real_credit_alone(clerk, demo):
    account, before, seen = account_of(demo, "sunflower feed"), everything_in(demo), []
    for _ in range(2):
        seen.append(list(comparing(clerk, account).screen.table.rows))
        clerk.press("End", "Home")
        clerk.click("Close")
    assert file_of(demo, account).first.bank
    assert (len(seen[0]) > 1, seen[0] == seen[1], everything_in(demo) == before) == (True, True, True)


def test_the_next_account_inherits_nothing_from_the_last_comparison(clerk):
    def compare(customer):
        clerk.open(customer)
        clerk.press("F5")
        return clerk.screen, clerk.sees(), [offer.title for offer in clerk.screen.available()]

    firsts = {}
    for customer in ("muller", "post oak professional"):
        firsts[customer] = compare(customer)
        clerk.click("Close")
    for customer, first in firsts.items():
        compare("obrien")
        clerk.fill({"Type of building": "Shop", "Days open": "Monday to Friday"})
        clerk.screen.sliders.sliders["shift"].setValue(20)
        clerk.settle()
        clerk.click("Assumptions")
        clerk.click("Close")
        assert compare(customer) == first
        clerk.click("Close")
