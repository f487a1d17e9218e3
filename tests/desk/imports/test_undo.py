"""Taking an import back."""

import pytest

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.counter.search import find_accounts
from edmond_desk.desk.imports import files
from edmond_desk.desk.imports.file_import import ImportFile, import_file
from edmond_desk.desk.imports.undo import list_imports
from edmond_desk.values.refusal import Refusal
from tests.case_bills import tariff_text
from tests.desk.imports.files import undo
from tests.desk_tasks import KINDS, everything_in, file_of, is_sound, move_in, open_account, pay, take_in
from tests.sample_files import price_files


@pytest.mark.own_sql
def test_imports_are_undone_last_first_and_leave_nothing(desk):
    before = everything_in(desk)
    move_in(desk, *KINDS[:4])
    with pytest.raises(Refusal, match="Undo the later imports first"):
        undo(desk, 1)
    for import_id in (4, 3, 2, 1):
        undo(desk, import_id)
    after = everything_in(desk)
    assert {name for name in before if before[name] != after[name] and not name.startswith("search_")} == {
        "change",
        "cycle",
        "file_import",
        "seal",
    }
    assert (find_accounts(desk, "obrien"), is_sound(desk)) == ([], True)
    assert [imported.added for imported in move_in(desk)] == [6, 26, 72, 12, 3]


def test_an_import_that_a_bill_depends_on_stays(billed):
    before = everything_in(billed)
    for import_id in range(1, 6):
        with pytest.raises(Refusal, match=r"cannot be undone|later imports"):
            undo(billed, import_id)
    assert everything_in(billed) == before


def test_undoing_leaves_the_records_sound_whatever_was_posted_after(desk, bring):
    other = open_account(desk)
    move_in(desk, "customers")
    pay(desk, other, 20)
    bring("Account,Date,Amount\n0000001,12/1/26,5\n")
    undo(desk, 1)
    assert is_sound(desk)
    undo(desk, 2)
    move_in(desk, "customers")
    assert (is_sound(desk), file_of(desk, other).balance) == (True, -20_00)
    for import_id, says in ((1, "already been undone"), (9, "no longer on record")):
        with pytest.raises(Refusal, match=says):
            undo(desk, import_id)


@pytest.mark.own_sql
def test_prices_and_a_tariff_are_undone(desk, tmp_path):
    paths = price_files(tmp_path / "july", "2026-07", lambda at: 20)
    for _ in range(2):
        assert import_file(desk, ImportFile(files.read_for_import(desk, paths), "prices")).added == 744
        undo(desk, list_imports(desk)[0].id)
    take_in(desk, tmp_path / "own.toml", tariff_text("edmond/GS-M").replace("edmond/GS-M", "edmond/NEW"))
    undo(desk, 3)
    assert (current_office(desk).factors, "edmond/NEW" in current_office(desk).tariffs) == ({}, False)


def test_undoing_customers_says_that_reversed_payments_keep_them(desk):
    move_in(desk, "customers", "payments")
    undo(desk, 2)
    with pytest.raises(Refusal, match="even once they are reversed"):
        undo(desk, 1)
