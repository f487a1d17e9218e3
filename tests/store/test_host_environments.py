"""What Windows, a keyring, a server's settings or an old SQLite can do to the desk."""

import errno
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from edmond_desk.desk.admin import backups
from edmond_desk.desk.core import credentials
from edmond_desk.desk.core.session import Desk
from edmond_desk.store.backends import passwords, scratch, sqlite_file
from edmond_desk.store.backends.location import server_at
from edmond_desk.values.refusal import Refusal
from tests.desk_tasks import is_sound, open_account, pay
from tests.postgresql import name_in


def test_a_denied_folder_is_refused_at_the_first_try(run, tmp_path, monkeypatch):
    tries, real = [], os.open

    def deny(path, *more, **named):
        if Path(path).parent != tmp_path:
            return real(path, *more, **named)
        tries.append(path)
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(os, "open", deny)
    status, _, message = run("init", "--name", "Town", "--db", tmp_path / "town.db")
    assert (status, len(tries), "Access is denied. Choose another folder." in message) == (2, 1, True)


@pytest.mark.sqlite
@pytest.mark.parametrize("held_for", [2, 99])
def test_a_file_that_another_program_holds_is_waited_for_and_then_refused(run, desk, tmp_path, monkeypatch, held_for):
    backup, tries, real = backups.back_up(desk), [], Path.replace

    def replace(part, path):
        tries.append(path)
        if len(tries) <= held_for:
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        return real(part, path)

    monkeypatch.setattr(scratch, "_REPLACE_PAUSES", (0, 0, 0))
    monkeypatch.setattr(Path, "replace", replace)
    for command in (
        ["backup", tmp_path / "a.edbackup", "--db", desk.location],
        ["restore", backup, "--db", tmp_path / "restored.db"],
        ["init", "--name", "Town", "--db", tmp_path / "new.db"],
    ):
        tries.clear()
        status, _, message = run(*command)
        assert (status, "Close any program that has it open" in message) == ((2, True) if held_for > 2 else (0, False))
    assert list(tmp_path.glob("*.part*")) == []


def test_only_the_scratch_files_of_dead_programs_are_cleared(tmp_path):
    with subprocess.Popen([sys.executable, "-S", "-c", ""]) as ended:
        pass
    live = scratch.part_beside(tmp_path / "other.db").name
    dead = live.replace(f"-{os.getpid()}-", f"-{ended.pid}-")
    staying = {live, f"town.db.00000000-{ended.pid}-00000000.part", "film.mp4.part", "notes.k3j_9xq1.part"}
    for name in (*staying, dead, f"{dead}-journal", "town.db.k3j_9xq1.part", ".town.db.412.part"):
        (tmp_path / name).touch()
    scratch.part_beside(tmp_path / "town.db")
    assert {path.name for path in tmp_path.iterdir()} == staying


@pytest.mark.as_shipped
def test_passwords_are_hashed_at_owasps_cost():
    assert credentials.hashed("correct horse").startswith("$argon2id$v=19$m=19456,t=2,p=1$")


def test_a_keyring_that_fails_in_its_own_way_is_taken_as_none(monkeypatch):
    class Broken:
        def get_password(self, *_):
            raise OSError(1312, "A specified logon session does not exist")

        set_password = get_password

    monkeypatch.setattr(passwords, "_keyring", Broken)
    server = server_at("127.0.0.1", 5432, "town", "ann", "secret")
    assert (passwords.recalled(server), passwords.remember(server)) == ("", False)


def test_trigrams_may_be_installed_in_another_schema(run, on_server):
    server, name = on_server.server, name_in(url := on_server.new())
    server.execute(f"CREATE DATABASE {name} OWNER counter")
    server.execute('CREATE SCHEMA "Add Ons"; CREATE EXTENSION pg_trgm SCHEMA "Add Ons"', name)
    assert 'schema "Add Ons", which this user may not use' in run("init", "--name", "Town", "--db", url)[2]
    server.execute('GRANT USAGE ON SCHEMA "Add Ons" TO counter', name)
    assert run("init", "--name", "Town", "--db", url)[0] == 0
    with Desk.open(url) as desk:
        open_account(desk, name="Ng Bakery")
    assert run("find", "baker", "--db", url, "--json")[1]["matches"][0]["name"] == "Ng Bakery"


@pytest.mark.postgresql
def test_a_statement_timeout_is_named(desk):
    with pytest.raises(Refusal, match="statement timeout") as refusal, desk.writing() as db:
        db.exec_driver_sql("SET LOCAL statement_timeout = 5; SELECT pg_sleep(5)")
    assert "was lost" not in refusal.value.message


@pytest.mark.sqlite
def test_the_log_is_checkpointed_only_while_nobody_can_write(desk, monkeypatch):
    """What SQLite's WAL-reset bug needs is a commit during a checkpoint."""
    could_write, configure = [], sqlite_file._configure

    def try_to_write(statement):
        if "wal_checkpoint" in statement:
            with closing(sqlite3.connect(desk.location, timeout=0)) as other:
                try:
                    could_write.append(bool(other.execute("BEGIN IMMEDIATE")))
                except sqlite3.OperationalError:
                    could_write.append(False)

    def watched(connection):
        configure(connection)
        connection.set_trace_callback(try_to_write)

    monkeypatch.setattr(sqlite_file, "_configure", watched)
    size = desk.location.stat().st_size
    with desk.writing() as db:
        assert db.exec_driver_sql("PRAGMA wal_autocheckpoint").scalar() == 0
        db.exec_driver_sql("INSERT INTO logo VALUES (1, zeroblob(5000000))")
    assert (could_write, desk.location.stat().st_size > size + 4_000_000) == ([False], True)
    pay(desk, open_account(desk), 5)
    assert (could_write, desk.database.log_size() <= 4 * 2**20, is_sound(desk)) == ([False], True, True)
