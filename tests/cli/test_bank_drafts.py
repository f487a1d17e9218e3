"""Bank drafts by command, from an empty utility to a return, with no account number left anywhere."""

import gzip
import zipfile
from datetime import date, timedelta

import pytest

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.imports.undo import UndoImport, undo_import
from edmond_desk.ledger.bank_drafts import banking_days_after
from tests.desk.money.bank_drafts.tasks import BANK, entries_in, reply_to, return_file
from tests.sample_files import OFFICE_FILES

CUSTOMERS = (
    "Account,Name,Service Address,City,State,ZIP,Schedule,Meter,Dials,Multiplier,Start Date,Balance\n"
    + "".join(
        f"{number},Old {number},{number} Oak St,Edmond,OK,73003,GS-M,E{number},9,1,2026-01-01,{owed}\n"
        for number, owed in enumerate(("84.46", "300.00", "-5.00"), 1)
    )
)
NUMBERS = "000731942806", "5820417396", "91736450281734655", "66120448713"
ENROLLMENTS = (
    "Account,Routing,Bank Account,Type,Authorized,Limit\n"
    f"1,123456780,{NUMBERS[0]},Checking,2025-06-02,\n2,12345672,{NUMBERS[1]},S,6/2/2025,250\n"
    f"3,123456780,{NUMBERS[2]},checking,2025-06-02,\n"
)


@pytest.fixture
def office(run, tmp_path, backend, monkeypatch):
    """Runs a command on a utility with three imported accounts, and keeps all that it prints."""
    monkeypatch.setenv("EDMOND_DESK_BANK_PASSPHRASE", "open sesame")
    (tmp_path / "in").mkdir()
    database, printed = backend.made("utility"), []

    def command(name, *arguments, text=None):
        if text is not None:
            (path := tmp_path / "in" / "file.txt").write_text(text)
            arguments = (path, *arguments)
        printed.append(result := run(name, *arguments, "--db", database, "--json"))
        return result[1] if result[0] == 0 else result[2]

    command("import", text=CUSTOMERS)
    command.database, command.printed = database, printed
    return command


def kept_bytes(folder):
    for path in (path for path in folder.rglob("*") if path.is_file() and path.parent.name != "in"):
        yield (data := path.read_bytes())
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                yield from map(archive.read, archive.namelist())
        elif data.startswith(b"\x1f\x8b"):
            yield gzip.decompress(data)


def test_opening_balances_are_drafted_once_and_only_last_digits_are_kept(office, tmp_path, monkeypatch):
    out, day = tmp_path / "in" / "drafts.ach", banking_days_after(date.today(), 2)
    draft = ("draft", "--on", day, "--out", out)
    with Desk.open(office.database):  # It keeps the write-ahead log in place.
        assert office("inspect", text=ENROLLMENTS)["rows"][0]["bank_account"] == "****2806"
        assert [office("import", text=ENROLLMENTS)["added"] for _ in range(2)] == [3, 0]
        assert "would change it" in office("import", text=ENROLLMENTS.replace(NUMBERS[1], f"1{NUMBERS[1]}"))
        assert "--company-id" in office(*draft)
        assert "check digit" in office(*draft, "--bank", "111222338", "--company-id", "1731234567")
        assert office("draft", "--on", day, "--trial")["total"] == "334.46"
        found = office(*draft, "--bank", BANK, "--company-id", "1731234567")
        assert (found["count"], found["total"], office("account", 2)["balance"]) == (2, "334.46", "50.00")
        sent = entries_in(out)
        assert sent[2][:29] == f"637012345672{NUMBERS[1]:17}"
        out.unlink()
        assert (office(*draft)["count"], out.exists()) == (0, False)
        monkeypatch.setenv("EDMOND_DESK_NEW_BANK_PASSPHRASE", "a longer passphrase")
        office("bank-passphrase")
        assert "not the bank passphrase" in office("bank-file", 1, "--out", out)
        monkeypatch.delenv("EDMOND_DESK_BANK_PASSPHRASE")
        answers = return_file(reply_to(sent[1], "R02"), reply_to(sent[2], "C01", NUMBERS[3]))
        assert office("inspect", text=answers)["kind"] == "returns"
        assert (office("import", text=answers)["added"], office("account", 1)["balance"]) == (2, "84.46")
        assert [each["needs_review"] for each in office("returns")["returns"]] == [True, False]
        assert office("enrollment", 1)["status"] == "suspended"
        assert office("enrollment", 2, "--limit", "none")["bank_account"] == "savings account ending in 8713"
        assert office("bank-file")["files"][0]["status"] == "sent"
        office("enrollment", 2, "--pdf", tmp_path / "in" / "sign.pdf")
        assert (tmp_path / "in" / "sign.pdf").read_bytes().startswith(b"%PDF")
        assert office("verify")["differences"] == 0
        office("backup", tmp_path / "copy.edbackup")
        office("export", tmp_path / "all.zip")
        kept = [*kept_bytes(tmp_path), repr(office.printed).encode()]
    assert sum(b"ending in 2806" in data for data in kept) >= 3
    assert [number for number in (*NUMBERS, "open sesame") if any(number.encode() in data for data in kept)] == []


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (ENROLLMENTS.replace("12345672", "123456781"), "row 3, Routing: This routing number fails its check digit"),
        (ENROLLMENTS.replace(f"123456780,{NUMBERS[0]}", f"{NUMBERS[0]},123456780"), "nine digits"),
        (ENROLLMENTS.replace(f"{NUMBERS[0]},Checking", f"Checking,{NUMBERS[0]}"), "not a type of bank account"),
        (ENROLLMENTS.replace(NUMBERS[0], "****2806"), "is masked"),
        (ENROLLMENTS.replace("2025-06-02", "2099-06-02"), "in the future"),
        (ENROLLMENTS.replace("\n3,", "\n1,"), "repeats row 2"),
        (ENROLLMENTS.partition("\n")[2], "not in a layout"),
    ],
    ids=["routing", "swapped", "shifted", "masked", "future", "twice", "no headings"],
)
def test_a_faulty_file_is_refused_without_quoting_a_number(run, tmp_path, text, says):
    (path := tmp_path / "drafts.csv").write_text(text)
    status, _, message = run("inspect", path)
    assert (status, says in message, [number for number in NUMBERS if number in message]) == (2, True, []), message


def test_enrollments_need_a_passphrase_and_their_import_can_be_undone(office, monkeypatch, tmp_path):
    assert "There is no account" in office("import", OFFICE_FILES / "enrollments.csv")
    with monkeypatch.context() as patch:
        patch.delenv("EDMOND_DESK_BANK_PASSPHRASE")
        assert "has not been set" in office("import", text=ENROLLMENTS)
    assert office("draft", "--on", banking_days_after(date.today(), 1), "--out", tmp_path / "none.ach")["count"] == 0
    monkeypatch.delenv("EDMOND_DESK_BANK_PASSPHRASE")
    assert office("import", text=ENROLLMENTS)["added"] == 3
    with Desk.open(office.database) as desk:
        undo_import(desk, UndoImport(2, "Wrong file"))
    assert "does not pay by bank draft" in office("enrollment", 1)


@pytest.mark.sqlite
def test_a_draft_asked_for_a_saturday_is_for_the_next_banking_day(office, tmp_path):
    office("import", text=ENROLLMENTS)
    saturday = date.today() + timedelta(12 - date.today().weekday())
    made = office("draft", "--on", saturday, "--out", tmp_path / "drafts.ach", "--bank", BANK, "--company-id", "1")
    assert made["on"] == str(banking_days_after(saturday, 1))
    assert "is not a banking day" in made["warnings"][0]


@pytest.mark.sqlite
def test_a_refusal_masks_a_misplaced_number_and_not_its_own_advice(office):
    swapped = ENROLLMENTS.replace(f"1,123456780,{NUMBERS[0]}", f"{NUMBERS[0]},123456780,0001")
    assert 'no account "****2806"' in office("import", text=swapped)
    assert "2026-07-04" in office("import", text=ENROLLMENTS.replace("2025-06-02", "21/06/2025"))
