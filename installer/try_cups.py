"""Prints a bill from the installed bundle's window through real CUPS queues, and measures where the address lands."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import paper
import system_libraries
from bundle_linux import ARCHIVE
from desktop import Desktop, expect, new_desktop, running, wait_for
from errands import DEMO_TITLE, save_pdf

_INCH, _LETTER = 25.4, (215.9, 279.4)
_FOLD = _LETTER[1] / 3
# A #10 envelope is 9.5 in wide. Its window is 4.5 by 1.125 in, 0.875 in from the left and 0.5 in from the bottom.
# The folded sheet rests on the bottom and can slide an inch, so more of it may show than always does.
_MAY_SHOW = (0, _FOLD - 1.625 * _INCH, 5.375 * _INCH, _FOLD - 0.5 * _INCH)
_ALWAYS_SHOWS = (0.875 * _INCH, _MAY_SHOW[1], 4.375 * _INCH, _MAY_SHOW[3])
_CLEAR_MM, _TOLERANCE_MM = 0.125 * _INCH, 0.25

# The second has margins in which it cannot print. Each is also tried with A4, which many a new queue is set to.
_DRIVERS = {"pdf": "lsb/usr/cups-pdf/CUPS-PDF_opt.ppd", "laser": "drv:///sample.drv/generic.ppd"}
QUEUES = {f"{name}-{size}": (driver, size) for name, driver in _DRIVERS.items() for size in ("Letter", "A4")}


def main() -> None:
    if os.geteuid():
        sys.exit("Run this as root: CUPS's PDF back end works for no one else.")
    system_libraries.ensure_debian(["cups", "cups-client", "printer-driver-cups-pdf"])
    with new_desktop() as pc, _print_server(pc.folder) as uri:
        pc.run(pc.unpack(ARCHIVE))
        pc.run(pc.command, "demo", "--db", "demo.db", "--accounts", "20")
        for queue, (driver, size) in QUEUES.items():
            pc.run("/usr/sbin/lpadmin", "-p", queue, "-E", "-v", uri, "-m", driver, "-o", f"PageSize={size}")
            pc.run("/usr/sbin/lpadmin", "-d", queue)
            _measure(queue, *_print_a_bill(pc))


@contextmanager
def _print_server(folder: Path) -> Iterator[str]:
    """A server of our own, on a socket in the folder. Gives the address of a back end that writes to `printed`."""
    folder.chmod(0o755)  # Its filters run as lp.
    for name in ("cups", "printed"):
        (folder / name).mkdir()
    cups = folder / "cups"
    policy = "<Policy default>\n<Limit All>\nOrder deny,allow\n</Limit>\n</Policy>\n"
    (cups / "cupsd.conf").write_text(f"Listen {folder}/cups.sock\nBrowsing No\n{policy}")
    places = ("ServerRoot", "RequestRoot", "CacheDir", "StateDir", "ErrorLog", "AccessLog", "PageLog", "Printcap")
    (cups / "files.conf").write_text("".join(f"{name} {cups / name}\n" for name in places))
    for name in places[:4]:
        (cups / name).mkdir()
    # The back end reads its settings from nowhere else.
    settings = Path(f"/etc/cups/cups-pdf-{folder.name}.conf")
    settings.write_text(f"Out {folder}/printed\nSpool {cups}/pdf\nLog {cups}\nGrp lpadmin\n")
    try:
        with running(["/usr/sbin/cupsd", "-f", "-c", cups / "cupsd.conf", "-s", cups / "files.conf"]):
            ask = ["/usr/bin/lpstat", "-h", str(folder / "cups.sock"), "-r"]
            wait_for("CUPS", lambda: b"is running" in subprocess.run(ask, env={}, capture_output=True).stdout)
            yield f"cups-pdf:/{folder.name}"
    finally:
        settings.unlink()


def _print_a_bill(pc: Desktop) -> tuple[Path, Path]:
    """What came out of the default queue, and the desk's own PDF of the same bill."""
    for old in (*pc.folder.glob("printed/*"), *pc.home.glob("saved.pdf")):
        old.unlink()
    with pc.window(pc.command, "--db", "demo.db") as keys:
        keys.turn_to(DEMO_TITLE)
        keys.type("obrien")
        keys.press("Return", "ctrl+2", "ctrl+p")
        saved = save_pdf(keys, pc.home)
        keys.press("ctrl+p")
        keys.turn_to("^Print")
        keys.press("Return")
        return wait_for("the print", lambda: next(filter(paper.is_whole, pc.folder.glob("printed/*")), None)), saved


def _measure(queue: str, printed: Path, saved: Path) -> None:
    page, original = paper.ink(printed), paper.ink(saved)
    size = [round(pixels * _INCH / paper.DPI, 1) for pixels in page.size]
    expect(tuple(size) == _LETTER, f"{queue}: the sheet is {size[0]} by {size[1]} mm")
    pairs = [(paper.extent(page, box), paper.extent(original, box)) for box in (_MAY_SHOW, (0, 0, *_LETTER))]
    shift = max(abs(ours - theirs) for pair in pairs for ours, theirs in zip(*pair, strict=True))
    left, top, right, bottom = pairs[0][0]
    clear = (left - _ALWAYS_SHOWS[0], top - _ALWAYS_SHOWS[1], _ALWAYS_SHOWS[2] - right, _ALWAYS_SHOWS[3] - bottom)
    expect(
        min(clear) >= _CLEAR_MM,
        f"{queue}: the address clears the window by {', '.join(f'{mm:.2f}' for mm in clear)} mm "
        "(left, top, right, bottom)",
    )
    expect(
        shift <= _TOLERANCE_MM, f"{queue}: the address's and the page's edges are within {shift:.2f} mm of the PDF's"
    )


if __name__ == "__main__":
    main()
