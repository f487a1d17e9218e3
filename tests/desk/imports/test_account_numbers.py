"""An office keeps its own account numbers."""

import pytest

from edmond_desk.desk.counter.search import find_accounts
from edmond_desk.desk.output import pdfs
from edmond_desk.ledger.scan_line import grouped, scanned
from tests.desk_tasks import bill_month, file_of, open_account, take_in
from tests.documents.test_bill import assert_tidy, pages_of

CUSTOMERS = "Account,Name,Service Address,City,State,ZIP,Schedule,Meter,Dials,Multiplier,Start Date\n"


def import_accounts(desk, path, *numbers):
    rows = (f"{number},Ann Lee,1 Elm St,Edmond,OK,73003,GS-TOU,M{at},5,1,1/1/26\n" for at, number in enumerate(numbers))
    take_in(desk, path, CUSTOMERS + "".join(rows))


@pytest.mark.parametrize("number", ["1.0410.01", "RES 04/2-B", "W" * 24])
@pytest.mark.own_sql
def test_an_offices_own_number_is_stored_found_printed_and_matched(desk, tmp_path, number):
    import_accounts(desk, tmp_path / "customers.csv", number.lower())
    assert [match.account for match in find_accounts(desk, number)] == [number]
    line = bill_month(desk, 1, "2026-01", kwh=100, on_peak_kwh=0).scan_line
    assert len(line) == (35 if len(number) == 24 else 23)
    assert (scanned(grouped(line)), find_accounts(desk, grouped(line))[0].account) == (line, number)
    document = pdfs.issued_document(desk, 1, copy=False)
    assert document.file_name == f"{number.replace('/', '-')}-2026-01.pdf"
    (page,) = pages_of(document.pdf)
    text = page.extract_text(use_text_flow=True)
    assert (text.count(number) >= 2, grouped(line) in text) == (True, True)
    assert_tidy(page)
    take_in(desk, tmp_path / "payments.csv", f"Account,Date,Amount\n{number.lower()},12/20/26,44.04\n")
    assert file_of(desk, 1).balance == 0


def test_the_next_number_follows_one_too_long_for_an_integer(desk, tmp_path):
    import_accounts(desk, tmp_path / "customers.csv", "0009", "1" + "0" * 22, "1.0410.01")
    assert file_of(desk, open_account(desk)).account.number == "1" + "0" * 21 + "1"
