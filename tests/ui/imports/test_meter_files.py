"""Interval data, market prices and rate schedules, brought to the window."""

from decimal import Decimal

from edmond_desk.desk.bills.verification import verify
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.ui.base import destinations as to
from edmond_desk.values.period import RevenueMonth
from tests.case_bills import tariff_text
from tests.conftest import SHARED, clock, needs_shared
from tests.desk_tasks import everything_in, file_of, is_sound, open_account, set_factors, take_in
from tests.sample_files import green_button, load_file, moments, price_files


def type_name(clerk, path):
    clerk.press("Ctrl+I")
    clerk.type(str(path))
    clerk.press("Return")


def open_july_account(desk):
    open_account(desk, "edmond/GS-TOU", "2026-07-01", [], intervals="true")
    set_factors(desk, "2026-07")


@needs_shared
def test_a_real_download_is_imported_billed_and_compared(sit_at, run, tmp_path):
    run("init", "--db", tmp_path / "west.db", "--name", "West", "--zone", "America/Los_Angeles")
    with Desk.open(tmp_path / "west.db", clock=clock) as desk:
        open_account(desk, "edmond/GS-TOU", "2019-10-08", [], intervals="true")
        set_factors(desk, "2019-10", {"fca": "0.00412"})
        clerk = sit_at(desk)
        clerk.open("example")
        type_name(clerk, SHARED / "meter-files" / "sce-15min-autumn-dst.xml")
        assert "Importing will add 3,364 intervals." in clerk.sees()
        assert "477.74 kWh" in clerk.sees()
        clerk.press("Ctrl+S")
        clerk.click("Enter Read")
        clerk.fill({"Read date": "11/7/2019", "Revenue month": "10/2019"})
        clerk.click("Issue Bill")
        assert "Amount due $63.17" in clerk.paper
        clerk.window.go(to.RateComparison(1))
        clerk.settle()
        clerk.click_row("GS-M")
        clerk.click("Bill")
        assert "430.18 kWh × $0.0525" in clerk.sees()
        assert " to " not in clerk.screen.table.rows[clerk.screen.table.current][1]
        assert verify(desk).differences == ()


def test_a_dropped_green_button_file_is_previewed_then_stored_once(sit_at, desk, tmp_path):
    open_july_account(desk)
    readings = [(int(at.timestamp()), 3600, 2000) for at in moments("2026-07-01", "2026-08-01", 60)]
    (path := tmp_path / "usage.xml").write_text(green_button(readings))
    before, clerk = everything_in(desk), sit_at(desk)
    clerk.open("example")
    clerk.drop(path)
    assert "744 of 60 minutes" in clerk.sees()
    assert clerk.screen.view.chart.series[0].values == [48] * 31
    assert everything_in(desk) == before
    clerk.click("Import")
    assert ("Imported 744 intervals." in clerk.sees(), clerk.customer) == (True, "Example Works")
    clerk.drop(path)
    assert "All of it is stored already" in clerk.sees()
    clerk.press("Esc")
    clerk.click("Enter Read")
    assert clerk.screen.trial.total == Decimal("176.22")  # 35.00 + 22 days × 10 kWh × 0.352 + 1,268 × 0.0503


def test_a_gap_is_shown_in_the_preview_and_holds_the_bill(sit_at, desk, tmp_path):
    open_july_account(desk)
    path = load_file(tmp_path / "gap.csv", "2026-07-01", "2026-08-01", 60, kwh=lambda at: "" if at.day == 9 else 1)
    clerk = sit_at(desk)
    clerk.open("example")
    type_name(clerk, path)
    gap = "has a gap from Jul 9, 2026 12:00 AM to Jul 10, 2026 12:00 AM"
    assert gap in clerk.sees()
    clerk.press("Ctrl+S", "Ctrl+R", "Ctrl+Return")
    assert gap in clerk.sees()
    assert verify(desk).bills == 0


def test_a_short_gap_is_filled_by_a_stated_method_and_the_bill_says_so(sit_at, desk, tmp_path):
    account = open_account(desk, "edmond/GS-TOU", registers=[], intervals="true")
    set_factors(desk, "2026-01")

    def hours(missing):
        def kwh(at):
            return missing if at.day == 9 and at.hour < 6 else 2

        return load_file(tmp_path / "a.csv", "2026-01-01", "2026-02-01", 60, kwh=kwh)

    take_in(desk, hours(""), account_id=account)
    clerk = sit_at(desk)
    clerk.open("example")
    clerk.click("Enter Read")
    clerk.click("Fill the Gap")
    clerk.fill({"Reason": "Outage of the radio"})
    clerk.click("Fill the Gap")
    assert "is over 3 hours" in clerk.beside("Method")
    clerk.fill({"Method": "The same hours"})
    clerk.press("Ctrl+S", "Ctrl+Return")
    assert "ESTIMATED The meter's data had a short gap" in clerk.paper
    assert "1,488 kWh" in clerk.paper
    take_in(desk, hours(1), account_id=account, may_replace=True)
    bill = file_of(desk, account).headers[0]
    assert (bill.kwh, bill.inputs.usage.estimated, is_sound(desk)) == (1482, False, True)


def test_a_broken_tariff_file_is_explained_and_nothing_stored(sit_at, desk, tmp_path):
    broken = tariff_text("edmond/GS-M").replace('of = "billing_kw"', 'of = "billng_kw"')
    (path := tmp_path / "new.toml").write_text(broken, encoding="utf-8")
    before, clerk = everything_in(desk), sit_at(desk)
    clerk.drop(path)
    assert 'Did you mean "billing_kw"?' in clerk.sees()
    clerk.press("Ctrl+S")
    assert everything_in(desk) == before


def test_price_files_show_the_missing_hours_and_then_set_the_avoided_costs(sit_at, desk, tmp_path):
    def price(at):
        return 50 if 14 <= at.hour < 19 and at.weekday() < 5 and at.day != 3 else 20

    price_files(tmp_path / "july", "2026-07", price, skip=lambda at: (at.day, at.hour) == (9, 5))
    clerk = sit_at(desk)
    type_name(clerk, tmp_path / "july")
    assert "743 of its 744 hours" in clerk.sees()
    assert "Jul 9, 2026 5:00 AM to Jul 9, 2026 6:00 AM" in clerk.sees()
    clerk.press("Ctrl+S")
    clerk.window.go(to.MonthlyFactors(RevenueMonth("2026-07")))
    assert "Jul 9, 2026 5:00 AM" in clerk.sees()
    assert not current_office(desk).factors
    clerk.drop(*price_files(tmp_path / "july", "2026-07", price))
    clerk.click("Import")
    assert clerk.tab_to("On-peak avoided energy cost").text() == "0.050000"
    assert clerk.tab_to("Off-peak avoided energy cost").text() == "0.020000"
