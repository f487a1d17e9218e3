import json
import os
import shutil
import zipfile
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from edmond_desk.desk.admin import backups
from edmond_desk.desk.core import backup_folder
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.counter.search import find_accounts
from edmond_desk.desk.restoring import restore
from edmond_desk.store import schema
from edmond_desk.values.refusal import Damaged, Outdated, Refusal
from tests.backends import tamper
from tests.conftest import clock
from tests.desk_tasks import bill_month, close_month, everything_in, file_of, hire, is_sound, open_account, pay
from tests.sample_files import damage


def records(desk):
    """A restore adds a sealed line to the log, and starts a new edition."""
    about_the_copy = ("change", "seal", "access", "last_backup")
    return {name: rows for name, rows in everything_in(desk).items() if name not in about_the_copy}


def test_a_utility_goes_to_the_server_and_back_whole(run, in_files, on_server, tmp_path):
    with Desk.open(first := in_files.made("demo"), "ann", clock) as desk:
        close_month(desk, "2026-11")
        original, log = records(desk), everything_in(desk)["change"]
    for source, target in ((first, server := on_server.new()), (server, last := in_files.new())):
        assert run("backup", tmp_path / "one", "--db", source, "--json")[1]["accounts"] == 30
        assert run("restore", tmp_path / "one", "--db", target, "--json")[1]["kept"] is None
    with Desk.open(last) as desk:
        assert records(desk) == original
        assert log < everything_in(desk)["change"]
    with Desk.open(server, "ann", clock) as desk:
        assert find_accounts(desk, "obrein")[0].account == "0004107"
        assert pay(desk, 1, 5).id == len(original["entry"]) + 1
        assert is_sound(desk)


def test_restoring_keeps_what_was_there_and_other_counters_notice(run, desk, tmp_path):
    bill_month(desk, account := open_account(desk), "2026-01", kwh=100, kw=60)
    backups.back_up_to(desk, earlier := tmp_path / "earlier.edbackup")
    then = records(desk)
    pay(desk, account, 100)
    now = records(desk)
    kept = run("restore", earlier, "--db", desk.location, "--json")[1]["kept"]
    with pytest.raises(Outdated):
        pay(desk, account, 1)
    assert records(desk) == then
    assert run("restore", kept, "--db", desk.location)[0] == 0
    assert records(desk) == now
    with Desk.open(desk.location) as again, pytest.raises(Exception, match="never changes"), again.writing() as db:
        db.exec_driver_sql("DELETE FROM bill")


def rewritten(path, change=None, records=None):
    with zipfile.ZipFile(path) as archive:
        manifest, held = json.loads(archive.read("edmond-desk-backup.json")), archive.read("records.db")
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("edmond-desk-backup.json", json.dumps(manifest | (change or {})))
        archive.writestr("records.db", records(held) if records else held)


@pytest.mark.parametrize(
    ("spoil", "says"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:-900]), "is damaged, or is not"),
        (lambda path: damage(path), "is damaged, or is not"),
        (lambda path: path.write_text("Account,Name"), "is damaged, or is not"),
        (lambda path: rewritten(path, records=lambda held: held.replace(b"Town of", b"City of")), "is damaged"),
        (lambda path: rewritten(path, {"revision": "9999"}), "a newer Edmond Desk"),
        (lambda path: rewritten(path, {"format": 2}), "a newer Edmond Desk"),
        (lambda path: path.unlink(), "cannot be read"),
    ],
)
@pytest.mark.sqlite
def test_a_bad_backup_changes_nothing(run, desk, backend, tmp_path, spoil, says):
    backups.back_up_to(desk, path := tmp_path / "a.edbackup")
    spoil(path)
    before = everything_in(desk)
    for target in (desk.location, new := backend.new()):
        status, _, message = run("restore", path, "--db", target)
        assert (status, says in message) == (2, True), message
    assert everything_in(desk) == before
    assert not [path for path in tmp_path.iterdir() if path.name.startswith(new.name) or ".part" in path.name]


@pytest.mark.sqlite
def test_neither_command_overwrites_another_kind_of_file(run, desk, tmp_path):
    (letter := tmp_path / "letter.txt").write_text("Dear customer " * 99)
    for target in (letter, desk.location, tmp_path):
        assert "is not a backup, so it is kept" in run("backup", target, "--db", desk.location)[2]
    run("backup", tmp_path / "a", "--db", desk.location)
    assert "is not an Edmond Desk database" in run("restore", tmp_path / "a", "--db", letter)[2]
    assert letter.read_text() == "Dear customer " * 99


@pytest.mark.sqlite
@pytest.mark.parametrize("where", [0, 0.5])
def test_a_damaged_database_names_its_latest_backup_and_is_kept(run, desk, where):
    bill_month(desk, account := open_account(desk), "2026-01", kwh=100, kw=60)
    latest = backups.back_up(desk)
    desk.close()
    damaged = damage(desk.location, where)
    for command in ("verify", "backup"):
        status, _, message = run(command, "--db", desk.location)
        assert (status, "utility.db is damaged" in message, str(latest) in message) == (2, True, True), message
    assert [backup.path for backup in backup_folder.listed(desk.location)] == [latest]
    kept = run("restore", latest, "--db", desk.location, "--json")[1]["kept"]
    assert Path(kept).read_bytes() == damaged
    with Desk.open(desk.location) as restored:
        assert file_of(restored, account).balance == 325_25


@pytest.mark.sqlite
@pytest.mark.parametrize("cut", [1, 100, 4096])
def test_a_database_that_is_cut_short_is_not_backed_up_over_the_good_backup(run, backend, tmp_path, cut):
    good, location = tmp_path / "good.edbackup", backend.made("demo")
    assert run("backup", good, "--db", location)[0] == 0
    before = good.read_bytes()
    os.truncate(location, location.stat().st_size - cut)
    for command in (["backup", good], ["backup"], ["run", "--month", "2026-12"]):
        status, _, message = run(*command, "--db", location)
        assert (status, "is damaged" in message) == (2, True), message
    status, out, message = run("verify", "--db", location)
    assert (status, "is damaged" in out + message) == (2 if cut == 4096 else 1, True)
    assert (good.read_bytes(), backup_folder.listed(location)) == (before, [])
    assert run("restore", good, "--db", location, "--json")[1]["kept"]


@pytest.mark.sqlite
def test_a_database_that_is_cut_short_while_it_is_open_is_not_backed_up(desk):
    open_account(desk)
    os.truncate(desk.location, desk.location.stat().st_size - 100)
    with pytest.raises(Damaged):
        backups.back_up(desk)


@pytest.mark.parametrize(
    ("backend", "statement"),
    [("sqlite", "UPDATE entry SET memo = 'Gift'"), ("postgresql", "DELETE FROM customer")],
    indirect=["backend"],
)
def test_altered_records_are_backed_up_but_not_over_an_older_backup(run, desk, backend, tmp_path, statement):
    pay(desk, open_account(desk), 5)
    for _ in range(2):
        backups.back_up_to(desk, good := tmp_path / "good.edbackup")
    before = good.read_bytes()
    tamper(backend, desk.location, statement)
    with pytest.raises(Refusal, match=r"the older backup .* is kept"):
        backups.back_up_to(desk, good)
    assert good.read_bytes() == before
    backups.back_up_to(desk, other := tmp_path / "other.edbackup")
    assert run("restore", other, "--db", tmp_path / "copy.db")[0] == 0
    assert run("verify", "--db", tmp_path / "copy.db")[0] == 1
    assert run("restore", good, "--db", desk.location)[0] == run("verify", "--db", desk.location)[0] == 0


@pytest.mark.sqlite
def test_an_empty_file_can_be_restored_to(run, desk, tmp_path):
    backups.back_up_to(desk, backup := tmp_path / "a.edbackup")
    (folder := tmp_path / "new").mkdir()
    (target := folder / "town.db").touch()
    assert run("restore", backup, "--db", target, "--json")[1]["kept"] is None
    assert (list(folder.iterdir()), run("verify", "--db", target)[0]) == ([target], 0)


def test_a_newer_database_is_refused_untouched(run, desk, tmp_path):
    backups.back_up_to(desk, tmp_path / "a")
    with desk.writing() as db:
        db.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    before = everything_in(desk)
    for command in (["verify"], ["restore", tmp_path / "a"], ["run", "--month", "2026-01"]):
        assert "a newer Edmond Desk" in run(*command, "--db", desk.location)[2]
    with pytest.raises(Refusal, match="has upgraded these records"):
        open_account(desk)
    assert everything_in(desk) == before


@pytest.fixture
def next_release(tmp_path, monkeypatch):
    def install(step):
        folder = shutil.copytree(source, tmp_path / "migrations", dirs_exist_ok=True)
        head = f'from alembic import op\nrevision, down_revision = "next", "{current}"\n'
        (folder / "versions/next.py").write_text(f"{head}def upgrade():\n    {step}\n")
        monkeypatch.setattr(schema, "MIGRATIONS", folder)
        monkeypatch.setattr(schema, "REVISIONS", [*released, "next"])

    source, released, current = schema.MIGRATIONS, schema.REVISIONS, schema.REVISIONS[-1]
    return install


def test_a_backup_comes_before_a_migration_and_an_old_backup_is_migrated(desk, backend, next_release):
    open_account(desk)
    released, add = schema.REVISIONS[-1], 'op.execute("ALTER TABLE account ADD COLUMN color text")'
    next_release(f"{add}; 1 / 0")
    with pytest.raises(ZeroDivisionError):
        Desk.open(desk.location, clock=clock)
    assert desk.access().revision == released
    next_release(add)
    Desk.open(desk.location, clock=clock).close()
    kept = backup_folder.listed(desk.location)[0]
    assert (kept.kind, backups.read_manifest(kept.path).revision) == (backup_folder.BackupKind.UPGRADE, released)
    restore.restore(kept.path, other := backend.new())
    for location in (desk.location, other):
        with Desk.open(location) as opened, opened.database.reading() as db:
            assert db.exec_driver_sql("SELECT count(*), count(color) FROM account").one() == (1, 0)


def test_old_daily_backups_are_thinned_and_no_others(tmp_path):
    first = datetime(2023, 1, 1, 8)
    for name in ("2023-01-01-070000-before-upgrade.edbackup", "mine.edbackup", "2023-01-02-000000-daily.txt"):
        (tmp_path / name).touch()
    for day in range(1000):
        (tmp_path / f"{first + timedelta(day):%Y-%m-%d-%H%M%S}-daily.edbackup").touch()
        if day % 50 == 49:
            backup_folder.thin(tmp_path)
    days = [str(backup.made.date()) for backup in backup_folder.kept_in(tmp_path) if backup.kind == "daily"]
    assert days[:14] == [f"2025-09-{day}" for day in range(26, 12, -1)]
    assert days[14:21] == [
        "2025-09-07",
        "2025-08-31",
        "2025-08-24",
        "2025-08-17",
        "2025-08-10",
        "2025-07-31",
        "2025-06-30",
    ]
    assert (days[-1], len(days), len(list(tmp_path.iterdir()))) == ("2023-10-31", 41, 44)


@pytest.mark.sqlite
def test_a_second_folder_gets_a_copy_or_the_reason_why_not(desk, tmp_path):
    (drive := tmp_path / "drive").mkdir()
    backups.set_second_folder(desk, backups.SetSecondFolder(drive))
    made = backups.back_up(desk)
    assert [path.read_bytes() for path in drive.glob("*/*")] == [made.read_bytes()]
    shutil.rmtree(drive)
    with pytest.raises(Refusal, match="was made, but could not be copied"):
        backups.back_up(desk)
    assert len(backup_folder.listed(desk.location)) == 2


@pytest.mark.sqlite
def test_the_second_folder_goes_with_a_move(desk, in_files, tmp_path):
    backups.set_second_folder(desk, backups.SetSecondFolder(tmp_path))
    restore.move(desk, new := in_files.new())
    assert backups.second_folder(new) == tmp_path


def test_a_restore_says_when_it_turns_sign_in_off(desk):
    earlier = backups.back_up(desk)
    assert "Sign-in is now off" in restore.restore_over(hire(desk)[0], earlier).summary
