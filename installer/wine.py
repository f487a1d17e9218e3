"""A Wine prefix of our own, standing in for a Windows PC."""

import os
import re
import shutil
import signal
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from building import step
from bundle_windows import WINDOWS_PACKAGES
from desktop import BANK_PASSPHRASE, PATIENCE_S, Keyboard, running, wait_for


class Wine:
    def __init__(self, folder: Path, screen: str) -> None:
        self.drive = folder / "drive_c"
        self._system = self.drive / "windows" / "system32"
        # Without Mono and Gecko, which it would offer to download, its menu entries, and a debugger that would wait.
        overrides = "mscoree,mshtml,winemenubuilder.exe,winedbg.exe="
        self.settings = {
            "PATH": os.defpath,
            "HOME": str(folder),
            "LANG": "C.UTF-8",
            "DISPLAY": screen,
            **BANK_PASSPHRASE,
        }
        self.settings |= {"WINEPREFIX": str(folder), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": overrides}

    def start(self) -> None:
        """Its services stay, and are started here so that they hold no later command's pipes open."""
        for command in (["wineserver", "--persistent"], ["wine", "winecfg", "-v", "win10"]):
            subprocess.run(command, env=self.settings, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)

    def run(self, *command: str | Path, status: int = 0, cwd: Path | None = None) -> str:
        done = subprocess.run(
            ["wine", *command], cwd=cwd, env=self.settings, input=b"", capture_output=True, timeout=3 * PATIENCE_S
        )
        text = (done.stdout + done.stderr).decode(errors="replace")
        if done.returncode != status:
            raise SystemExit(f"FAILED: {command} ended with {done.returncode}:\n{text}")
        return text

    def windows_path(self, path: Path) -> str:
        return "C:\\" + "\\".join(path.relative_to(self.drive).parts)

    @contextmanager
    def shortcut(self, link: Path, title: str) -> Iterator[Keyboard]:
        """Opens it, and waits for its window."""
        search = ["xdotool", "search", "--onlyvisible", "--name", title, "getwindowpid"]
        with running(["wine", "start", "/wait", "/unix", link], env=self.settings):
            pid = int(wait_for(title, lambda: subprocess.run(search, env=self.settings, capture_output=True).stdout))
            try:
                yield Keyboard(pid, self.settings["DISPLAY"])
            finally:
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
                wait_for("the program to end", lambda: not Path(f"/proc/{pid}/exe").exists())

    def supply_runtime(self) -> None:
        """Two parts of Windows 10 that Wine 8 lacks: complex numbers for numpy, and random ones for Rust."""
        (self._system / "ucrtbase.dll").unlink()  # Not written over, since Wine's services have it open.
        shutil.copy(self._fetch("ucrt") / "ucrtbase.dll", self._system)
        self.settings["WINEDLLOVERRIDES"] += ";ucrtbase=n,b"
        self._forward("bcryptprimitives.dll", {"ProcessPrng": "advapi32.SystemFunction036"})

    def supply_icu(self, qt_core: Path) -> None:
        """Qt needs Windows 10's ICU, which Wine 8 lacks. conda-forge's is the same, with its version in each name."""
        for library in self._fetch("icu").glob("icu*[0-9].dll"):
            shutil.copy(library, self._system)
        version = next(self._system.glob("icuuc[0-9]*.dll")).stem.removeprefix("icuuc")
        names = map(bytes.decode, re.findall(rb"(?:ucnv|UCNV)_\w+", qt_core.read_bytes()))
        self._forward("icuuc.dll", {name: f"icuuc{version}.{name}_{version}" for name in names})

    def refuse_color_profiles(self, plug_in: Path) -> None:
        """Wine 8 aborts when Qt asks for the monitor's. Every such call goes instead to one that returns 0: failure."""
        names = map(bytes.decode, re.findall(rb"\b(?:Wcs\w+|[A-Z]\w*ColorProfile\w*)", plug_in.read_bytes()))
        self._forward("mscms.dll", dict.fromkeys(names, "kernel32.IsDebuggerPresent"))
        self.settings["WINEDLLOVERRIDES"] += ";mscms=n"

    def _fetch(self, package: str) -> Path:
        step("micromamba", "create", "--yes", "--prefix", self.drive / package, *WINDOWS_PACKAGES, package)
        return self.drive / package / "Library" / "bin"

    def _forward(self, library: str, functions: dict[str, str]) -> None:
        exports = self.drive / "exports.def"
        exports.write_text("EXPORTS\n" + "".join(f"{name} = {target}\n" for name, target in functions.items()))
        step("x86_64-w64-mingw32-ld", "--shared", "--entry=0", exports, "-o", self._system / library)

    def stop(self) -> None:
        """Ends the programs of this prefix alone."""
        for option in ("--kill", "--wait"):
            subprocess.run(["wineserver", option], env=self.settings)
