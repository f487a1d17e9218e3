"""Tries the Windows installer under Wine: install, commands, a bill issued by real keys, upgrade and removal."""

import tempfile
from functools import partial
from pathlib import Path

import system_libraries
from bundle_windows import INSTALLER
from desktop import display, expect, wait_for
from errands import issue_a_bill, try_commands
from wine import Wine

_LISTED = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\EdmondDesk"
_LIBRARIES = """
import argon2, keyring, psycopg, sqlalchemy
hasher = argon2.PasswordHasher()
keyring.set_password("trial", "ann", "made up")
print(hasher.verify(hasher.hash("made up"), keyring.get_password("trial", "ann")), type(keyring.get_keyring()).__name__)
print(psycopg.pq.__impl__, sqlalchemy.create_engine("postgresql+psycopg://").driver)
"""
_WORKER = """
import functools, pickle
from edmond_desk.desk.core.worker_process import Worker
print(pickle.loads(Worker().submit(functools.partial(len, "four")).result(120)))
"""


def main() -> None:
    if not INSTALLER.exists():
        raise SystemExit("Build it first: python installer/bootstrap.py bundle windows")
    system_libraries.ensure_debian(["wine", "wine64", "binutils-mingw-w64-x86-64"])
    with tempfile.TemporaryDirectory() as folder, display() as screen:
        wine = Wine(Path(folder), screen)
        try:
            wine.start()
            wine.supply_runtime()
            _try(wine)
        finally:
            wine.stop()


def _try(wine: Wine) -> None:
    wine.run(INSTALLER, "/S")
    (installed,) = wine.drive.glob("users/*/AppData/Local/Programs/Edmond Desk")
    (menu,) = wine.drive.glob("users/*/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/Edmond Desk")
    expect("uninstall.exe" in wine.run("reg", "query", _LISTED), "it is listed among the installed programs")
    licenses = ("python/LICENSE", "PySide6_Essentials/LGPL-3", "pywin32-ctypes/LICENSE.txt")
    expect(all((installed / "licenses" / name).is_file() for name in licenses), "the licenses are installed")

    (records := installed.parents[1] / "Edmond Desk").mkdir()
    command = wine.windows_path(installed / "command" / "edmond-desk.cmd")
    desk = partial(wine.run, "cmd", "/c", "call", command, cwd=records)
    try_commands(desk, records)
    output = wine.run(installed / "program" / "python.exe", "-I", "-c", _LIBRARIES)
    expect(output.split() == ["True", "WinVaultKeyring", "binary", "psycopg"], "argon2, the keyring and psycopg load")
    for python in ("python.exe", "pythonw.exe"):  # A run would finish without one, only more slowly.
        expect(
            "4" in wine.run(installed / "program" / python, "-I", "-c", _WORKER).split(), f"{python} starts a worker"
        )

    with wine.shortcut(menu / "Edmond Desk.lnk", "^Edmond Desk could not start$"):
        print("ok: where Qt cannot start, the Start menu's entry says so in a box")
    wine.supply_icu(next(installed.rglob("Qt6Core.dll")))
    wine.refuse_color_profiles(next(installed.rglob("qwindows.dll")))
    with wine.shortcut(menu / "Edmond Desk.lnk", "^Edmond Desk$") as keys:
        issue_a_bill(keys, wine.drive, "C:\\")  # Wine's dialog starts in a folder that is not on a disk.
        (stale := installed / "program" / "from-an-older-release").touch()
        wine.run(INSTALLER, "/S", status=2)
        expect(stale.exists(), "an upgrade is refused while the window is open")
    expect(not (records / "errors.log").exists(), "the program logged no error")

    wine.run(INSTALLER, "/S")
    verified = desk("verify", "--db", "demo.db")
    expect("with 0 differences" in verified and not stale.exists(), "an upgrade replaces only the program")
    wine.run(installed / "uninstall.exe", "/S")
    wait_for("the uninstaller", lambda: not installed.exists())  # It carries on from a copy of itself.
    wine.run("reg", "query", _LISTED, status=1)
    expect(not menu.exists() and (records / "demo.db").exists(), "removing it leaves only the records")


if __name__ == "__main__":
    main()
