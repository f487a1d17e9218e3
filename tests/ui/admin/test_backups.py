import pytest

from edmond_desk.desk.admin import backups
from edmond_desk.desk.core import backup_folder
from edmond_desk.store import books
from edmond_desk.values import words
from tests.backends import tamper
from tests.clock import clock
from tests.desk_tasks import bill_month, close_month, file_of, open_account, pay
from tests.sample_files import damage

CONFIRMATION = "Replace the records with this backup"


def go_round(clerk):
    """What the window does by itself every half hour."""
    assert clerk.window.housekeeping.timer.isActive()
    clerk.window.housekeeping.timer.timeout.emit()
    clerk.settle()


def confirm(clerk):
    clerk.click(CONFIRMATION)
    clerk.click("Restore")


def test_the_days_backup_is_made_once_and_restored_by_mouse(sit_at, desk, tmp_path):
    account = open_account(desk, name="Ng Bakery")
    clerk = sit_at(desk)
    for day in ("2026-12-20", "2026-12-20", "2026-12-21"):
        clock.go_to(day)
        go_round(clerk)
    assert [backup.made.day for backup in backup_folder.listed(desk.location)] == [21, 20]
    clock.go_to("2026-12-22")
    pay(desk, account, 5)
    clerk.choose("Backups")
    assert all(text in clerk.sees() for text in ("Yesterday", "2 backups", "Not set up"))
    clerk.click("Restore Selected Backup")
    clerk.click("Restore")
    assert clerk.beside(CONFIRMATION) == "Check this box to restore the backup."
    assert "Dec 21, 2026 9:30 AM\nTown of Example\n1 account" in clerk.sees()
    confirm(clerk)
    assert "The earlier records are kept" in clerk.sees()
    assert file_of(clerk.window.desk, account).balance == 0
    clerk.choose("Backups")
    assert "Dec 22, 2026 9:30 AM | Before a restore or a move | 1 | 0" in clerk.sees()
    clerk.save_as(lambda: clerk.click("Save a Copy"), tmp_path / "stick")
    assert backups.read_manifest(tmp_path / "stick.edbackup").accounts == 1


def test_a_restore_warns_of_another_utility_and_forgets_drafts(sit_at, desk, demo, tmp_path):
    open_account(desk, name="Ng Bakery")
    backups.back_up_to(demo, other := tmp_path / "other.edbackup")
    (clerk := sit_at(desk)).open("bakery")
    clerk.click("Take Payment")
    clerk.type("77")
    assert clerk.window.unfinished
    clerk.choose("Backups")
    clerk.save_as(lambda: clerk.click("Restore from a File"), other)
    assert "takes the place of Town of Example" in clerk.sees()
    confirm(clerk)
    assert (clerk.window.desk.utility().is_demo, clerk.window.unfinished) == (True, [])


def test_a_copy_that_the_second_folder_missed_is_made_once_it_is_back(sit_at, desk, tmp_path):
    (drive := tmp_path / "drive").mkdir()
    backups.set_second_folder(desk, backups.SetSecondFolder(drive))
    drive.rmdir()
    go_round(sit_at(desk))
    go_round(clerk := sit_at(desk))
    assert "Connect that drive" in clerk.window.housekeeping.shown[0][1]
    drive.mkdir()
    go_round(clerk)
    assert (len(list(drive.glob("*/*.edbackup"))), clerk.window.housekeeping.shown) == (1, [])


def test_a_backup_that_fails_stays_in_view_until_one_is_made(sit_at, desk, tmp_path):
    (clerk := sit_at(desk)).choose("Backups")
    clerk.click("Choose Second Folder")
    clerk.fill({"Folder": str(drive := tmp_path / "drive")})
    clerk.press("Ctrl+S")
    assert "There is no folder" in clerk.beside("Folder")
    drive.mkdir()
    clerk.press("Ctrl+S")
    drive.rmdir()
    go_round(clerk)
    assert "could not be copied" in clerk.window.housekeeping.shown[0][1]
    clerk.click("Back Up Now")
    assert "Not connected" in clerk.sees()
    drive.mkdir()
    clerk.click("Back Up Now")
    assert (clerk.window.housekeeping.shown, len(list(drive.glob("*/*")))) == ([], 1)
    assert "Up to date" in clerk.sees()


@pytest.mark.parametrize("where", [0, 0.5])
def test_a_damaged_database_is_reported_with_its_latest_backup(sit_at, desk, where):
    open_account(desk, name="Ng Bakery")
    backups.back_up(desk)
    desk.close()
    damage(desk.location, where)
    clock.go_to("2026-12-21")
    clerk = sit_at(desk)
    if clerk.window.has_desk:
        go_round(clerk)
    assert "utility.db is damaged, and has not been changed. The latest backup" in clerk.sees()
    clerk.press("Return")
    clerk.fill({CONFIRMATION: True})
    clerk.press("Ctrl+Return")
    clerk.open("bakery")
    assert clerk.customer == "Ng Bakery"


def test_a_restore_at_another_counter_reopens_this_one(sit_at, desk, run):
    open_account(desk, name="Ng Bakery")
    latest = backups.back_up(desk)
    (clerk := sit_at(desk)).open("bakery")
    run("restore", latest, "--db", desk.location)
    clerk.click("Take Payment")
    assert "have been restored from a backup" in clerk.sees()
    clerk.open("bakery")
    assert clerk.customer == "Ng Bakery"


def test_verifying_shows_the_closed_months_seals_and_names_a_change(sit_at, desk, backend):
    bill_month(desk, account := open_account(desk, number="101"), "2026-01", kwh=100, kw=60)
    close_month(desk, "2026-01")
    with desk.database.reading() as db:
        seal = words.seal(books.closing_seals(db)["2026-01"])
    pay(desk, account, 5)
    (clerk := sit_at(desk)).choose("Verify the Records")
    assert all(text in clerk.sees() for text in ("No differences found", "1 bill recomputed", f"Jan 2026 | {seal}"))
    tamper(backend, desk.location, "UPDATE entry SET day = '2026-12-01' WHERE id = 2")
    clerk.click("Verify Again")
    assert "1 difference found" in clerk.sees()
    assert "Ledger entry 0000002 on account 101 was changed" in clerk.sees()
