"""The rate sheet, in and out."""

import csv
import json
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import pytest
from openpyxl import Workbook

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.imports.inspection.choices import FileChoice
from edmond_desk.desk.imports.preview import inspect_file, read_choice
from edmond_desk.desk.imports.undo import UndoImport, list_imports, undo_import
from edmond_desk.desk.pricing.quotes import quote_case, quote_pdf
from edmond_desk.desk.rates.sample_bills import sample_bill
from edmond_desk.desk.rates.sheet_export import export_rate_sheet
from edmond_desk.desk.rates.sheet_versions import sheet_versions
from edmond_desk.desk.services.service_form import service_sections
from edmond_desk.readers.faults import FaultyFile
from edmond_desk.tariff.library import Library
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import NeedsSupervisor
from tests import homes
from tests.case_bills import month
from tests.desk_tasks import file_of, hire, take_in
from tests.sample_files import pdf_text

TOWN = Path(__file__).parents[2] / "town_files" / "rates.csv"
HEADINGS = "Schedule,Service,Effective,Charge,Per,Months,Meter Size,Up To,Price,Default"
WATER, HOME, SEWER = "W,water,2026-01-01,", "R,electric,2026-01-01,", "S,sewer,2026-01-01,"


def sheet(tmp_path, *rows, headings=HEADINGS):
    path = tmp_path / "rates.csv"
    path.write_text("\n".join([headings, *rows]), encoding="utf-8")
    return path


def tariffs_in(path):
    found = read_choice(None, FileChoice([path]))
    return {version.tariff.code: version.tariff for version in sheet_versions(Library([]), "Town", found, path.name)}


def total(tariff, when="2026-07", facts=None, **reads):
    reads = {name: Decimal(value) for name, value in reads.items()}
    return str(sample_bill(tariff, RevenueMonth(when), reads, facts or {}).total)


def test_the_towns_sheet_prices_as_its_rules_say():
    town = tariffs_in(TOWN)
    assert total(town["R-1"], kwh=1372) == "127.47"
    assert total(town["R-1"], "2026-01", kwh=1000) == "81.09"
    assert total(town["R-1"], "2026-10", kwh=2000) == "171.61"
    assert total(town["R-1"], kwh=10) == "27.04"
    assert [charge.label for charge in town["R-1"].charge][-3:] == ["Minimum bill", "Fuel adjustment", "Riders"]
    assert total(town["W-1"], facts={"meter_size": '5/8"'}, gallons=4571) == "28.49"
    assert total(town["S-1"], gallons=4164) == "29.36"
    assert total(town["S-2"], gallons=1000) == "33.24"
    assert total(town["T-1"], facts={"units": "2"}) == "34.16"


def test_a_sheet_as_people_save_it_reads_like_a_clean_one(tmp_path):
    rows = list(csv.reader(TOWN.read_text().splitlines()))
    book, prices = Workbook(), [schedule.prices for schedule in read_choice(None, FileChoice([TOWN])).schedules]
    spellings = {"5/8 in": '5/8"', "1 in": 1, "Jun-Sep": "June to Sept.", "May Oct": "may, oct", "fca": "FCA"}
    spellings |= {"2024-01-01": datetime(2024, 1, 1), "1000 gal": "per 1,000 Gallons", "trash": "Garbage"}
    for row in (["Rates for 2024"], [], [heading.upper() for heading in rows[0]], *rows[1:]):
        book.active.append([spellings.get(cell, cell) for cell in row])
    book.save(tmp_path / "rates.xlsx")
    (tmp_path / "rates.txt").write_text("\n\n".join(";".join(row).replace(".", ",") for row in rows), "utf-16")
    for name in ("rates.xlsx", "rates.txt"):
        assert [schedule.prices for schedule in read_choice(None, FileChoice([tmp_path / name])).schedules] == prices


@pytest.mark.parametrize(
    ("rows", "says"),
    [
        ([WATER + "Base,month,,8-May,,15"], "row 2, Meter Size: .* turns a meter size such as 5/8 into a date"),
        (
            [WATER + "Base,month,,5/8/2026,,15", WATER + "Water,CCF,,,500,2"],
            "2 problems:\n  row 2, Meter Size.*\n  row 3, Up To",
        ),
        ([HOME + "Energy,kWh,9-Jun,,,0.1"], "row 2, Months: .* is a date"),
        ([HOME + "Energy,kWh,Jun-Sep,,,0.1", HOME + "Energy,kWh,Nov-May,,,0.1"], "row 2, Months: .* for October"),
        ([HOME + "Summer,kWh,Jun-Sep,,,0.1", HOME + "Winter,kWh,Nov-May,,,0.1"], "No row prices the kWh .* October"),
        ([HOME + "Energy,kWh,Jun-Sep,,,0.1", HOME + "Energy,kWh,Sep-May,,,0.1"], "row 3, Months: Row 2 also"),
        ([HOME + "Energy,kWh,,,600,0.1"], "row 2, Up To: Energy has no price above 600"),
        ([HOME + "Energy,kWh,,,,0.1", HOME + "Energy,kWh,,,600,0.1"], "row 3, Charge: .* blocks in order"),
        ([HOME + f"Energy,kWh,,,{end},0.1" for end in (600, 400, "")], "row 3, Up To: .* more than row 2's 600"),
        ([WATER + "Water,CCF,,,,3", SEWER + "Sewer,1000 gal,,,,3"], "row 3, Per: Water is metered in cubic feet"),
        ([WATER + "Water,CCF,,,,3", WATER + "Extra,1000 gal,,,,3"], "row 3, Per: .* one unit"),
        ([WATER + "Base,month,,1,,3", WATER + "Base,month,,,,4"], "row 3, Meter Size: .* blank size is all"),
        ([WATER + "Water,kWh,,,,0.1"], "row 2, Per: Water service is not priced per kWh"),
        ([HOME + "Energy,kWh,,,,7.9"], "row 2, Price: .* dollars, not cents"),
        ([HOME + "Energy,kWh,,,,"], "row 2, Price: Enter the price"),
        ([HOME + "Energy,therm,,,,1", WATER + "Base,month,,,,1.2.3"], "2 problems:\n  row 2, Per.*\n  row 3, Price"),
        ([SEWER + "Sewer,1000 gal,,,,3,6000"], "row 2, Default: This is only for a winter average"),
        (["W,watr,2026-01-01,Base,month,,,,3"], 'row 2, Service: .* Did you mean "water"'),
        (["W,water,,Base,month,,,,3"], "row 2, Effective: Enter the date"),
        ([WATER + "Base,month,,,,3", "W,sewer,2026-01-01,Fee,month,,,,3"], "row 3, Service: Row 2 says otherwise"),
    ],
)
def test_each_mistake_is_listed_by_row(tmp_path, rows, says):
    with pytest.raises(FaultyFile, match=says):
        inspect_file(None, FileChoice([sheet(tmp_path, *rows)]))


def test_a_sheet_goes_in_and_out_unchanged_and_can_be_undone(desk, tmp_path):
    before = current_office(desk).offered
    first, again = take_in(desk, TOWN), take_in(desk, TOWN)
    assert (first.added, first.unchanged, again.added, again.unchanged) == (5, 0, 0, 5)
    assert current_office(desk).offered - before == {f"town/{code}" for code in ("R-1", "W-1", "S-1", "S-2", "T-1")}
    more = sheet(
        tmp_path,
        SEWER + "Sewer,1000 gal winter average,,,,3.06,0,Dec Feb-Mar,May,12000,yes,,Home sewer,Ordinance 9,Residential",
        WATER + "Water,1000 gal,,1,9000,2,,,,,,yes",
        WATER + "Water,1000 gal,,1,,3",
        WATER + "Water,1000 gal,,2,,2.5",
        WATER + "=Drought,1000 gal,Jul,,,drought",
        WATER + "Rebate,month,,,,-1.50",
        headings=f"{HEADINGS},Winter Months,Applies From,Cap,Actual If Less,Round Down,Name,Authority,Class",
    )
    assert take_in(desk, more).added == 2
    for name in ("out.csv", "out.xlsx"):
        exported = export_rate_sheet(desk, tmp_path / name)
        assert "GS-TOU" in exported.left_out
        result = take_in(desk, tmp_path / name)
        assert (result.added, result.unchanged) == (0, len(exported.written))
        for code, tariff in (tariffs_in(more) | tariffs_in(TOWN)).items():
            assert tariffs_in(tmp_path / name)[code].model_dump(exclude={"id"}) == tariff.model_dump(exclude={"id"})
    assert ",0,Feb-Mar Dec,May,12000,Yes,,Home sewer,Ordinance 9,Residential" in (tmp_path / "out.csv").read_text()
    for record in list_imports(desk):
        undo_import(desk, UndoImport(record.id, "Wrong year"))
    assert current_office(desk).offered == before


def test_next_years_sheet_keeps_what_it_does_not_change(desk, tmp_path):
    take_in(desk, TOWN)
    text = TOWN.read_text().replace("2024-01-01", "1/1/2027").replace("13.61", "14.00")
    take_in(desk, sheet(tmp_path, headings=text))
    old, new = current_office(desk).tariffs.versions("town/R-1")
    assert new.effective == date(2027, 1, 1)
    assert [charge.id for charge in new.charge] == [charge.id for charge in old.charge]
    assert [charge.cite for charge in new.charge[:2]] == ["Rates effective Jan 1, 2027", "Rates effective Jan 1, 2024"]


def test_a_sheet_that_does_not_fit_the_records_stores_nothing(desk, tmp_path):
    take_in(desk, TOWN)
    good = "town/NEW,trash,2026-01-01,Cart,unit,,,,3"
    for row, says in [
        ("edmond/GS-TOU,electric,2030-01-01,Energy,kWh,,,,0.1", "row 3, Schedule: GS-TOU has terms"),
        ("town/W-1,sewer,2030-01-01,Base,month,,,,1", "row 3, Schedule: W-1 is already a schedule for water"),
        ("town/S-9,sewer,2030-01-01,Sewer,CCF,,,,1", "row 3, Per: Water is metered in gallons"),
    ]:
        with pytest.raises(FaultyFile, match=says):
            take_in(desk, sheet(tmp_path, good, row))
    assert "town/NEW" not in current_office(desk).tariffs


def test_a_clerk_may_preview_new_prices_but_not_import_them(desk, tmp_path):
    take_in(desk, TOWN)
    path = sheet(tmp_path, "town/T-1,trash,2030-01-01,Cart,unit,,,,20,,Residential", headings=f"{HEADINGS},Class")
    _, clerk, _ = hire(desk)
    assert inspect_file(clerk, FileChoice([path]))[1].added == 1
    with pytest.raises(NeedsSupervisor):
        take_in(clerk, path)


def test_a_case_quotes_sewer_on_its_water_history(tmp_path):
    (tmp_path / "sewer.toml").write_text(homes.SCHEDULES["S-1"])
    bills = [month("2026-02", gallons=8000), month("2026-04")]
    case = {"tariff": "sewer.toml", "water_history": {"12/2025": 9000, "2026-01": 7000}, "bills": bills}
    (tmp_path / "case.json").write_text(json.dumps(case))
    quote = quote_case(tmp_path / "case.json")
    assert [str(bill.total) for bill in quote.bills] == ["36.00", "44.00"]
    assert "(9,000 + 7,000 + 8,000) / 3" in pdf_text(quote_pdf(quote, date(2026, 5, 1)))


def test_a_service_is_offered_only_its_own_kind_of_schedule(desk):
    homes.offer_schedules(desk)
    file = file_of(desk, homes.open_home(desk))
    for service, schedules in [("sewer", ["", "town/S-1", "town/S-2"]), ("water", ["", "town/W-1"])]:
        (field,) = service_sections(current_office(desk), {}, file.service(service))[0].fields
        assert [key for key, _ in field.choices] == schedules


def test_undoing_a_sheet_puts_back_its_classes_and_spanish(desk, tmp_path):
    def named():
        office = current_office(desk)
        return list(office.schedule_classes.values()), office.language("es").phrases.get("Hookup")

    for last in ("Residential,Toma", "Commercial,Acometida"):
        take_in(desk, sheet(tmp_path, f"{WATER}Hookup,month,,,,9,,{last}", headings=f"{HEADINGS},Class,Spanish"))
    assert named() == (["commercial"], ("Acometida",))
    for record, left in zip(list_imports(desk), [(["residential"], ("Toma",)), ([], None)], strict=True):
        undo_import(desk, UndoImport(record.id, "Wrong file"))
        assert named() == left


def test_a_new_date_with_no_new_price_is_warned_of(desk, tmp_path):
    take_in(desk, sheet(tmp_path, WATER + "Base,month,,,,9", SEWER + "Base,month,,,,7"))
    later = ("W,water,2027-01-01,Base,month,,,,10", "S,sewer,2027-01-01,Base,month,,,,7.00")
    assert "No price changes in S, but" in " ".join(take_in(desk, sheet(tmp_path, *later)).warnings)
