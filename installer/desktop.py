"""A clerk's PC for trying the bundle on: an empty home, no Python on the PATH, and a screen worked by real keys."""

import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import system_libraries

T = TypeVar("T")
PATIENCE_S = 180
BANK_PASSPHRASE = {"EDMOND_DESK_BANK_PASSPHRASE": "four made-up little words"}
_TOOLS = ("cp", "dirname", "ln", "mkdir", "mv", "rm", "sed")


def expect(holds: object, what: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {what}")
    print(f"ok: {what}", flush=True)


def wait_for(what: str, look: Callable[[], T | None]) -> T:
    limit = time.monotonic() + PATIENCE_S
    while not (seen := look()):
        if time.monotonic() > limit:
            sys.exit(f"FAILED: waited in vain for {what}.")
        time.sleep(0.05)
    return seen


@contextmanager
def running(command: list[str | Path], **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(20)
            except subprocess.TimeoutExpired:
                process.kill()


@contextmanager
def display() -> Iterator[str]:
    """Xvfb picks a free number, and writes it once it is ready."""
    system_libraries.ensure_debian(["xvfb", "xdotool", "xclip"])
    command: list[str | Path] = [
        "Xvfb",
        "-displayfd",
        "1",
        "-screen",
        "0",
        "1366x768x24",
        "-nolisten",
        "tcp",
        "-noreset",
    ]
    with running(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        number = server.stdout.readline().decode().strip() if server.stdout else ""
        if not number:
            sys.exit("FAILED: Xvfb did not start.")
        yield f":{number}"


class Desktop:
    def __init__(self, folder: Path, screen: str) -> None:
        self.folder, self.home = folder, folder / "Ann O'Día"
        self.command = self.home / ".local" / "bin" / "edmond-desk"
        self.home.mkdir()
        (tools := folder / "tools").mkdir()
        for name in _TOOLS:
            (tools / name).symlink_to(shutil.which(name) or name)
        self.settings = {
            "HOME": str(self.home),
            "PATH": str(tools),
            "LANG": "C.UTF-8",
            "DISPLAY": screen,
            "PYTHONTZPATH": "",  # Hides the system's time zones, so that the bundle's own are used.
            "CUPS_SERVER": str(folder / "cups.sock"),  # Never a real printer of whoever runs this.
            **BANK_PASSPHRASE,
        }

    def unpack(self, archive: Path) -> Path:
        """Returns the script that installs it."""
        if not archive.exists():
            sys.exit("Build it first: python installer/bootstrap.py bundle")
        with tarfile.open(archive) as opened:
            opened.extractall(self.folder / "download", filter="data")
        return next(self.folder.glob("download/*/install.sh"))

    def run(self, *command: str | Path, status: int = 0) -> str:
        done = subprocess.run(
            command, cwd=self.home, env=self.settings, capture_output=True, text=True, timeout=PATIENCE_S
        )
        if done.returncode != status:
            sys.exit(f"FAILED: {command} ended with {done.returncode}:\n{done.stdout}{done.stderr}")
        return done.stdout + done.stderr

    @contextmanager
    def window(self, *command: str | Path) -> Iterator["Keyboard"]:
        with running(list(command), cwd=self.home, env=self.settings) as process:
            yield Keyboard(process.pid, self.settings["DISPLAY"])


@contextmanager
def new_desktop() -> Iterator[Desktop]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="edmond-desk-")))
        yield Desktop(folder, stack.enter_context(display()))


class Keyboard:
    def __init__(self, pid: int, screen: str) -> None:
        self.pid = pid
        self._settings = {**os.environ, "DISPLAY": screen}

    def turn_to(self, title: str) -> None:
        """Waits for a window whose title matches, and gives it the keyboard, as a window manager would."""
        found = wait_for(f"the window {title}", lambda: self._x("xdotool", "search", "--onlyvisible", "--name", title))
        self._x("xdotool", "windowfocus", "--sync", found.split()[-1])
        self.settle()

    def press(self, *keys: str) -> None:
        for key in keys:
            self._x("xdotool", "key", key)
            self.settle()

    def type(self, text: str) -> None:
        self._x("xdotool", "type", "--", text)
        self.settle()

    def copy_all(self) -> str:
        self.press("ctrl+a", "ctrl+c")
        return wait_for("the copied text", lambda: self._x("xclip", "-out", "-selection", "clipboard"))

    def settle(self) -> None:
        """Waits until the program has had nothing to do for several looks. A thread kept from a core counts as busy."""
        looks: list[int | None] = []

        def rested() -> bool:
            looks.append(self._ticks_at_rest())
            return looks[-1] is not None and looks[-5:] == looks[-1:] * 5

        wait_for("the program to come to rest", rested)

    def _ticks_at_rest(self) -> int | None:
        self._must_be_running()
        with suppress(OSError):  # A thread may end while it is looked at.
            tasks = Path(f"/proc/{self.pid}/task").glob("*/stat")
            threads = [path.read_text().rpartition(")")[2].split() for path in tasks]
            if all(fields[0] == "S" for fields in threads):
                return sum(int(fields[11]) + int(fields[12]) for fields in threads)
        return None

    def _must_be_running(self) -> None:
        if not Path(f"/proc/{self.pid}/exe").exists():
            sys.exit("FAILED: the program has ended.")

    def _x(self, *command: str) -> str:
        self._must_be_running()
        return subprocess.run(command, env=self._settings, capture_output=True, text=True, timeout=PATIENCE_S).stdout
