"""Assembles the Windows installer on Linux: conda-forge's Python for Windows, the Windows wheels, and NSIS."""

import json
import re
import shutil
import sys
from importlib.metadata import distributions
from pathlib import Path

import building
import icons
from bootstrap import ROOT, make_environment, program
from licenses import Licenses
from trimming import trim_babel, trim_qt

INSTALLER = building.DIST / f"edmond-desk-{building.VERSION}-windows-x64.exe"
WINDOWS_PACKAGES = ("--platform=win-64", "--override-channels", "--channel=conda-forge")
_RECIPE = ROOT / "installer" / "windows"
# The same as this one, which can then compile its bytecode.
_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"
_RUNTIME = re.compile(
    r"(Library/bin/)?[^/]+\.dll|pythonw?\.exe|DLLs/(?!_t[ek]|_ctypes_test).*\.(pyd|dll)"
    r"|Lib/(?!(test|idlelib|tkinter|turtledemo|ensurepip|lib2to3|venv|site-packages)/).*\.py"
)
_UNWANTED = ("tk", "ucrt", "vcomp14")  # Windows 10 has a C runtime of its own.


def main() -> None:
    if not shutil.which("micromamba"):
        sys.exit("This needs micromamba, to fetch a Python for Windows. Install it, then try again.")
    work = building.begin("windows", ["nsis"])
    files = work / "files"
    licenses = Licenses(files / "licenses")
    _add_python(work, files / "program", licenses)
    _add_packages(work, files / "program" / "Lib" / "site-packages", licenses)
    licenses.add_system_package("nsis-common")
    licenses.add_embedded_code()
    licenses.write_index()
    shutil.copy(_RECIPE / "window.pyw", files / "program")
    icons.write_icon(files / "program" / "edmond-desk.ico")
    (files / "command").mkdir()
    (files / "command" / "edmond-desk.cmd").write_text((_RECIPE / "edmond-desk.cmd").read_text(), newline="\r\n")
    # Unchecked, because installing changes the files' times, and Python would compile them all again.
    compiling = ("compileall", "-qf", "-j0", "--invalidation-mode=unchecked-hash", "-s", files)
    building.step(sys.executable, "-m", *compiling, files / "program" / "Lib")
    defined = (f"-DVERSION={building.VERSION}", f"-DFILES={files}", f"-DOUT={INSTALLER}")
    building.step("makensis", "-V2", "-WX", *defined, _RECIPE / "edmond-desk.nsi")
    building.announce(INSTALLER)


def _add_python(work: Path, target: Path, licenses: Licenses) -> None:
    prefix = work / "python"
    building.step("micromamba", "create", "--yes", "--prefix", prefix, *WINDOWS_PACKAGES, f"python={_PYTHON}")
    for record in prefix.glob("conda-meta/*.json"):
        package = json.loads(record.read_text(encoding="utf-8"))
        names = [name for name in package["files"] if _RUNTIME.fullmatch(name)]
        if not names or package["name"] in _UNWANTED:
            continue
        for name in names:
            # Beside python.exe, where Windows finds a library with no environment activated.
            (path := target / name.removeprefix("Library/bin/")).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(prefix / name, path)
        if package["license"] != "blessing":  # SQLite is in the public domain, and has no text.
            texts = Path(package["extracted_package_dir"], "info", "licenses").rglob("*")
            licenses.add(package["name"], package["version"], filter(Path.is_file, texts))


def _add_packages(work: Path, site: Path, licenses: Licenses) -> None:
    # pip would choose the dependencies by this system's markers, and leave out those that only Windows needs.
    make_environment(tools := work / "tools")
    building.step(python := program(tools, "python"), "-m", "pip", "install", "uv")
    building.step(python, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", work, ".")
    (wheel,) = work.glob("*.whl")
    wanted = ("--python", python, "--python-platform=x86_64-pc-windows-msvc", "--only-binary=:all:", "--link-mode=copy")
    building.step(program(tools, "uv"), "pip", "install", *wanted, "--target", site, f"{wheel}[postgresql]")
    for package in distributions(path=[str(site)]):
        licenses.add_distribution(package)
    shutil.rmtree(site / "bin")
    for note in site.glob("*.dist-info/direct_url.json"):  # It names a folder of this machine.
        note.unlink()
    trim_qt(site)
    trim_babel(site)


if __name__ == "__main__":
    main()
