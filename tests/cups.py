"""A real CUPS server of the tests' own, on a socket in a folder of its own. Its printers write PostScript to files."""

import os
import re
import shutil
import subprocess
import tempfile
import time
from io import BytesIO
from pathlib import Path

FOLDER = Path(tempfile.gettempdir(), f"edmond-desk-cups-{os.getpid()}")
ENVIRONMENT = {"CUPS_SERVER": str(FOLDER / "cups.sock"), "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={FOLDER / 'no-bus'}"}
"""Set before Qt first asks, so that no test ever sees the developer's own printers."""
_PATH = f"{os.environ.get('PATH', '')}{os.pathsep}/usr/sbin"
_FOLDERS = ("ServerRoot", "RequestRoot", "CacheDir", "StateDir", "TempDir")
_FILES = ("ErrorLog", "AccessLog", "PageLog", "Printcap")


def is_installed():
    return all(shutil.which(name, path=_PATH) for name in ("cupsd", "lp", "lpadmin", "gs"))


def wait_for(condition):
    limit = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < limit, (FOLDER / "ErrorLog").read_text()
        time.sleep(0.02)


class PrintServer:
    def __init__(self):
        FOLDER.mkdir(0o755)  # Its filters may run as another user.
        for name in _FOLDERS:
            (FOLDER / name).mkdir()
        (FOLDER / "TempDir").chmod(0o1777)
        places = "".join(f"{name} {FOLDER / name}\n" for name in (*_FOLDERS, *_FILES))
        (FOLDER / "files.conf").write_text(f"{places}FileDevice Yes\n")
        policy = "<Policy default>\n<Limit All>\nOrder deny,allow\n</Limit>\n</Policy>\n"
        (FOLDER / "cupsd.conf").write_text(f"Listen {ENVIRONMENT['CUPS_SERVER']}\nBrowsing No\n{policy}")
        command = [shutil.which("cupsd", path=_PATH), "-f", "-c", FOLDER / "cupsd.conf", "-s", FOLDER / "files.conf"]
        self._process = subprocess.Popen(command, env=ENVIRONMENT)
        wait_for((FOLDER / "cups.sock").exists)

    def run(self, program, *arguments):
        command = [shutil.which(program, path=_PATH), *arguments]
        return subprocess.run(command, env=ENVIRONMENT, check=True, capture_output=True, text=True).stdout

    def add_two_sided_printer(self, name):
        """The default, and set to A4 and two-sided, as many a new queue is."""
        options = ("Option1=True", "Duplex=DuplexNoTumble", "PageSize=A4")
        driver = ("-v", f"file://{FOLDER / 'printed.ps'}", "-m", "drv:///sample.drv/generic.ppd")
        self.run("lpadmin", "-p", name, "-E", *driver, *(part for option in options for part in ("-o", option)))
        self.run("lpadmin", "-d", name)

    def add_roll_printer(self, name):
        """Like the two-sided one, but it takes paper of any size."""
        custom = (
            "*VariablePaperSize: True", '*MaxMediaWidth: "612"', '*MaxMediaHeight: "9000"', "*HWMargins: 0 0 0 0",
            '*CustomPageSize True: "pop pop pop <</PageSize[5 -2 roll]>>setpagedevice"',
            "*ParamCustomPageSize Width: 1 points 36 612", "*ParamCustomPageSize Height: 2 points 36 9000",
        )  # fmt: skip
        (driver := FOLDER / "roll.txt").write_text(
            next(FOLDER.rglob("*.ppd")).read_text("latin-1") + "\n".join(custom) + "\n"
        )
        self.run("lpadmin", "-p", name, "-E", "-v", f"file://{FOLDER / 'printed.ps'}", "-P", str(driver))

    def jobs(self):
        """Every job that it has ever taken, whether printed, waiting or canceled."""
        return self.run("lpstat", "-W", "all", "-o").splitlines()

    def printed(self):
        """Waits for the printer. Returns the size of each page that it was sent, and its two-sided setting."""
        wait_for(lambda: not self.run("lpstat", "-o"))
        text = (FOLDER / "printed.ps").read_text("latin-1")
        return re.findall("%%PageBoundingBox: 0 0 (.*)", text), re.search(r"%%BeginFeature: \*Duplex (\w+)", text)[1]

    def picture(self, dpi):
        """Of the first page that was printed, as a grayscale image file."""
        command = ["gs", "-q", "-o", "-", "-sDEVICE=pgmraw", f"-r{dpi}", "-dLastPage=1", FOLDER / "printed.ps"]
        return BytesIO(subprocess.run(command, capture_output=True, check=True).stdout)

    def last_pdf(self):
        return max((FOLDER / "RequestRoot").glob("d*")).read_bytes()

    def stop(self):
        self._process.terminate()
        self._process.wait()
        shutil.rmtree(FOLDER)
