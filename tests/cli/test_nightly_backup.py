"""The manual's scheduled task, run as it is written there."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pytest

from edmond_desk.desk.admin import backups, staff
from edmond_desk.desk.core import backup_folder, credentials
from edmond_desk.desk.counter.today import Chore, todays_work
from edmond_desk.values.office.staff import Role
from tests import postgresql
from tests.clock import clock
from tests.desk_tasks import PASSWORD, hire

ROOT = Path(__file__).resolve().parents[2]
MANUAL = (ROOT / "docs/manual/backups.md").read_text(encoding="utf-8")
ADDRESS = "postgresql://counter@billing.local:5432/edmond_desk"


def block(language):
    return dedent(re.search(rf"```{language}\n(.*?) *```", MANUAL, re.DOTALL)[1])


def program(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(0o700)


def overdue(desk):
    return [task.detail for task in todays_work(desk) if task.chore is Chore.BACKUP]


@pytest.mark.postgresql
@pytest.mark.skipif(sys.platform == "win32", reason="It needs sh.")
def test_the_cron_job_keeps_thins_and_copies_checked_backups_and_fails_aloud(desk, tmp_path, monkeypatch):
    supervisor, home, second = hire(desk)[0], tmp_path / "night", tmp_path / "second"
    staff.add_user(supervisor, staff.AddUser("backup", Role.READ_ONLY, credentials.hashed(PASSWORD)))
    clock.go_to("2020-01-06")
    backups.back_up(supervisor)
    clock.go_to("2020-01-09")
    assert overdue(desk) == []
    clock.go_to("2020-01-10")
    assert "was made 4 days ago, on Jan 6, 2020" in overdue(desk)[0]

    with monkeypatch.context() as other_computer:
        other_computer.setenv("EDMOND_DESK_HOME", str(home / "data"))
        second.mkdir()
        backups.set_second_folder(supervisor, backups.SetSecondFolder(second))
        folder = backup_folder.folder_of(desk.location)
    for hour in range(10, 15):
        (folder / f"2020-01-01-{hour}0000-daily.edbackup").touch()
    program(home / ".local/bin/edmond-desk", f'#!/bin/sh\nexec "{sys.executable}" -m edmond_desk "$@"\n')

    def night(password):
        script = block("sh").replace(ADDRESS, str(desk.location)).replace("server password", postgresql.PASSWORD)
        program(home / "nightly-backup.sh", script.replace("user password", password))
        bare = {"HOME": home, "EDMOND_DESK_HOME": home / "data", "PYTHONPATH": ROOT, "PATH": os.defpath}
        status = subprocess.run(["sh", "-c", block("crontab").split(maxsplit=5)[5]], env=bare, cwd=home, check=False)
        return status.returncode, (home / "nightly-backup.log").read_text().splitlines()[-1].split()[:3]

    assert night("a wrong one") == (2, ["That", "name", "and"])
    assert (len(backup_folder.kept_in(folder)), len(overdue(desk))) == (5, 1)
    assert night(PASSWORD) == (0, ["Wrote", "and", "checked"])
    newest, *older = backup_folder.kept_in(folder)
    assert [backup.made.hour for backup in older] == [14, 13]
    assert backups.read_manifest(second / folder.name / newest.path.name).utility == desk.utility().name
    assert overdue(desk) == []


def test_the_windows_script_gives_the_same_command_with_the_same_settings():
    *settings, command = block("bat").splitlines()[1:]
    *exports, same_command = block("sh").splitlines()[1:]
    assert [shlex.split(line)[1] for line in settings] == [shlex.split(line)[1] for line in exports]
    installed, *arguments = shlex.split(command.partition(">>")[0])
    assert arguments == shlex.split(same_command.partition(">>")[0])[1:]
    assert installed.removeprefix(r"%LOCALAPPDATA%\Programs\Edmond Desk") in (
        ROOT / "installer/windows/edmond-desk.nsi"
    ).read_text(encoding="utf-8")
