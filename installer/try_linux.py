"""Installs the Linux bundle outside the checkout, issues and prints a bill by real keys, upgrades it and removes it."""

import pickle
import re
import shlex
import subprocess
from functools import partial
from pathlib import Path

import paper
from bundle_linux import ARCHIVE
from desktop import Desktop, Keyboard, expect, new_desktop, wait_for
from errands import issue_a_bill, try_commands

# What every desktop has, and a bundle must not carry: the C library, and those that go with the display's driver.
_SYSTEM_OWN = re.compile(
    r"(ld-linux.*|lib(c|m|dl|rt|util|resolv|pthread|nss_\w+|E?GL|GLX|GLdispatch|OpenGL|xcb|drm|wayland-\w+))\.so"
)


def main() -> None:
    with new_desktop() as pc:
        installer, share = pc.unpack(ARCHIVE), pc.home / ".local" / "share"
        installed = pc.home / ".local" / "lib" / "edmond-desk"
        pc.run(installer)
        entry = (share / "applications" / "edmond-desk.desktop").read_text(encoding="utf-8").splitlines()
        menu = dict(line.split("=", 1) for line in entry[1:])
        expect(len(list(share.glob(f"icons/hicolor/*/apps/{menu['Icon']}.*"))) == 2, "the menu entry has its icon")
        licenses = ("Python/LICENSE.txt", "PySide6_Essentials/LGPL-3", "libcups2/copyright", "keyring/LICENSE")
        expect(all((installed / "licenses" / name).is_file() for name in licenses), "the licenses are installed")
        try_commands(partial(pc.run, pc.command), pc.home)
        expect(_worker_answers(pc), "the program can be a worker")

        (records := share / "Edmond Desk").mkdir(exist_ok=True)
        (pc.home / "demo.db").rename(records / "demo.db")
        with pc.window(*shlex.split(menu["Exec"])) as keys:
            _print_to_pdf(pc, keys, issue_a_bill(keys, pc.home))
            outside = _libraries_outside(keys.pid, installed)
            expect(not outside, f"the window needs no library that a desktop may lack {' '.join(outside)}".strip())
            expect("is open" in pc.run(installer, status=2), "an upgrade is refused while the window is open")
        expect(not (records / "errors.log").exists(), "the program logged no error")

        (stale := installed / "program" / "from-an-older-release").touch()
        pc.run(installer)
        verified = pc.run(pc.command, "verify", "--db", records / "demo.db")
        expect("with 0 differences" in verified and not stale.exists(), "an upgrade replaces only the program")
        pc.run(installed / "install.sh", "--remove")
        left = list((pc.home / ".local").rglob("edmond-desk*"))
        expect(not left and (records / "demo.db").exists(), "removing it leaves only the records")


def _worker_answers(pc: Desktop) -> bool:
    """A run would finish without one, only more slowly."""
    task = pickle.dumps(partial(len, "four"))
    done = subprocess.run([pc.command, "--worker"], input=task, env=pc.settings, capture_output=True, timeout=120)
    return done.stdout != b"" and pickle.loads(pickle.loads(done.stdout)) == 4


def _print_to_pdf(pc: Desktop, keys: Keyboard, saved: Path) -> None:
    before = set(pc.home.glob("*.pdf"))
    keys.press("ctrl+p")
    keys.turn_to("^Print")
    keys.press("Return")  # With no printer, the dialog offers a file.
    printed = wait_for(
        "the printed bill", lambda: next(filter(paper.is_whole, {*pc.home.glob("*.pdf")} - before), None)
    )
    expect(paper.look_alike(printed, saved), "the print dialog prints the same page to PDF")
    expect(not paper.look_alike(printed, pc.home / "quote.pdf"), "another bill would not have passed for it")


def _libraries_outside(pid: int, installed: Path) -> list[str]:
    """The machine that built the bundle has every library, so starting there would not show that one was left out."""
    maps = Path(f"/proc/{pid}/maps").read_text(encoding="utf-8")
    loaded = {Path(name) for name in re.findall(r" (/.*\.so[.\d]*)$", maps, re.MULTILINE)}
    expect(any(path.name.startswith("libpython") for path in loaded), "the window's libraries can be listed")
    return sorted(str(path) for path in loaded if not (path.is_relative_to(installed) or _SYSTEM_OWN.match(path.name)))


if __name__ == "__main__":
    main()
