from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from edmond_desk.desk.admin.settings import create_utility
from edmond_desk.desk.bills.verification import verify
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.core.session import Desk
from tests.conftest import SHARED, clock, needs_shared
from tests.making import (
    everything_in,
    green_button,
    load_file,
    moments,
    open_account,
    pdf_text,
    price_files,
    set_factors,
    tariff_text,
)


def drop(clerk, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    clerk.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *keys))
    clerk.settle()


def bring(clerk, path):
    clerk.press("Ctrl+I")
    clerk.type(str(path))
    clerk.press("Return")


@needs_shared
def test_a_real_download_is_imported_billed_compared_and_printed(sit_at, tmp_path):
    create_utility(tmp_path / "west.db", {"name": "West", "zone": "America/Los_Angeles"})
    with Desk.open(tmp_path / "west.db", clock=clock) as desk:
        open_account(desk, "edmond/GS-TOU", "2019-10-08", [], intervals="true")
        clerk = sit_at(desk)
        clerk.open("example")
        bring(clerk, SHARED / "meter-files" / "sce-15min-autumn-dst.xml")
        assert "Importing will add 3,364 intervals." in clerk.sees()
        assert "477.74 kWh" in clerk.sees()
        clerk.press("Ctrl+S", "Ctrl+R")
        clerk.fill({"Read on": "11/7/2019", "Revenue month": "10/2019"})
        clerk.press("Ctrl+G")
        clerk.type("0.00412")
        clerk.press("Ctrl+S")
        assert clerk.screen.total.text() == "$63.17"
        clerk.press("Ctrl+Return")
        assert "Amount due $63.17" in pdf_text(clerk.screen.document.pdf)
        clerk.press("Esc", "F5")
        clerk.pick("GS-M")
        assert "430.18 kWh × $0.0525" in clerk.sees()
        assert " to " not in clerk.screen.table.rows[clerk.screen.table.current][1]
        assert verify(desk).differences == ()


def test_a_dropped_green_button_file_is_previewed_then_stored_once(sit_at, desk, tmp_path):
    open_account(desk, "edmond/GS-TOU", "2026-07-01", [], intervals="true")
    set_factors(desk, "2026-07")
    readings = [(int(at.timestamp()), 3600, 2000) for at in moments("2026-07-01", "2026-08-01", 60)]
    (path := tmp_path / "usage.xml").write_text(green_button(readings))
    before, clerk = everything_in(desk), sit_at(desk)
    clerk.open("example")
    drop(clerk, path)
    assert "744 of 60 minutes" in clerk.sees()
    assert clerk.screen.chart.series[0].values == [48] * 31
    assert everything_in(desk) == before
    clerk.press("Ctrl+S")
    assert "Imported 744 intervals." in clerk.sees()
    drop(clerk, path)
    assert "All of it is stored already" in clerk.sees()
    clerk.press("Esc", "Ctrl+R")
    assert clerk.screen.total.text() == "$176.22"  # 35.00 + 22 days × 10 kWh × 0.352 + 1,268 × 0.0503


def test_a_gap_is_shown_in_the_preview_and_holds_the_bill(sit_at, desk, tmp_path):
    open_account(desk, "edmond/GS-TOU", "2026-07-01", [], intervals="true")
    set_factors(desk, "2026-07")
    path = load_file(tmp_path / "gap.csv", "2026-07-01", "2026-08-01", 60, kwh=lambda at: "" if at.day == 9 else 1)
    clerk = sit_at(desk)
    clerk.open("example")
    bring(clerk, path)
    gap = "has a gap from Jul 9, 2026 00:00 to Jul 10, 2026 00:00"
    assert gap in clerk.sees()
    clerk.press("Ctrl+S", "Ctrl+R", "Ctrl+Return")
    assert gap in clerk.sees()
    assert verify(desk).bills == 0


def test_a_broken_tariff_file_is_explained_and_nothing_stored(sit_at, desk, tmp_path):
    broken = tariff_text("edmond/GS-M").replace('of = "billing_kw"', 'of = "billng_kw"')
    (path := tmp_path / "new.toml").write_text(broken, encoding="utf-8")
    before, clerk = everything_in(desk), sit_at(desk)
    bring(clerk, path)
    assert 'Did you mean "billing_kw"?' in clerk.sees()
    clerk.press("Ctrl+S")
    assert everything_in(desk) == before


def test_price_files_show_the_missing_hours_and_then_set_the_avoided_costs(sit_at, desk, tmp_path):
    def price(at):
        return 50 if 14 <= at.hour < 19 and at.weekday() < 5 and at.day != 3 else 20

    price_files(tmp_path / "july", "2026-07", price, skip=lambda at: (at.day, at.hour) == (9, 5))
    clerk = sit_at(desk)
    bring(clerk, tmp_path / "july")
    assert "743 of its 744 hours. Missing: Jul 9, 2026 05:00 to Jul 9, 2026 06:00" in clerk.sees()
    clerk.press("Ctrl+S", "F6")
    clerk.fill({"Revenue month": "7/2026"})
    assert "Missing\nJul 9, 2026 05:00" in clerk.sees()
    assert not current_office(desk).factors
    drop(clerk, *price_files(tmp_path / "july", "2026-07", price))
    clerk.press("Ctrl+S")
    assert clerk.tab_to("On-peak avoided energy cost").text() == "0.050000"
    assert clerk.tab_to("Off-peak avoided energy cost").text() == "0.020000"


def test_a_spreadsheet_shows_its_sums_or_all_its_problems(sit_at, desk, tmp_path):
    (path := tmp_path / "paid.csv").write_text('Acct #,Paid On,Amount\n0042,1/2/26,"$1,200.50"\n0043,1/9/26,(12.00)\n')
    before, clerk = everything_in(desk), sit_at(desk)
    drop(clerk, path)
    assert "$1,188.50 in all" in clerk.sees()
    assert "Jan 2, 2026 to Jan 9, 2026" in clerk.sees()
    path.write_text("Acct #,Paid On,Amount\n1.23457E+15,1/2/26,5\n0043,1/9/26,five\n")
    drop(clerk, path)
    assert "2 | Acct # | " in clerk.sees()
    assert "3 | Amount | " in clerk.sees()
    assert everything_in(desk) == before
