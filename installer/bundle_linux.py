"""Builds the Linux bundle: the program frozen by PyInstaller, its licenses, and the script that installs it."""

import json
import platform
import shutil
import sys
import sysconfig
from importlib.metadata import distributions
from pathlib import Path

import building
import icons
import system_libraries
from bootstrap import ROOT, make_environment, program
from licenses import Licenses, system_package
from trimming import trim_babel, trim_qt

NAME = f"edmond-desk-{building.VERSION}-linux-{platform.machine()}"
ARCHIVE = building.DIST / f"{NAME}.tar.gz"
_RECIPE = ROOT / "installer" / "linux"


def main() -> None:
    work = building.begin("linux", ["binutils"])
    system_libraries.ensure(for_a_display=True)  # They are copied into the bundle.
    # Its own environment, or PyInstaller would follow optional imports into the test tools.
    make_environment(environment := work / "env")
    python, bundle = program(environment, "python"), work / NAME
    building.step(python, "-m", "pip", "install", "--no-compile", ".[postgresql,bundle]")
    (site,) = environment.glob("lib/python*/site-packages")
    trim_qt(site)
    trim_babel(site)
    building.step(python, "-m", "PyInstaller", "--distpath", bundle, _RECIPE / "edmond-desk.spec", cwd=work)
    _gather_licenses(bundle / "licenses", site, json.loads((work / "sources.json").read_text()))
    for name in ("install.sh", "edmond-desk.desktop"):
        shutil.copy(_RECIPE / name, bundle)
    shutil.copy(icons.SOURCE, bundle / "edmond-desk.svg")
    icons.write_icon(bundle / "edmond-desk.png")
    building.step("tar", "--owner=0", "--group=0", "--use-compress-program=gzip -3", "-cf", ARCHIVE, NAME, cwd=work)
    building.announce(ARCHIVE)


def _gather_licenses(folder: Path, site: Path, sources: dict[str, list[str]]) -> None:
    licenses, bundled = Licenses(folder), {*sources["code"], *sources["binaries"]}
    for package in distributions(path=[str(site)]):
        if any(str(file.locate()) in bundled for file in package.files or ()):
            licenses.add_distribution(package)
    standard = Path(sysconfig.get_path("stdlib"))
    licenses.add("Python", platform.python_version(), [standard / "LICENSE.txt"])
    python_files = (site, standard, Path(sys.base_prefix, "lib", sysconfig.get_config_var("INSTSONAME")))
    system = [path for path in map(Path, sources["binaries"]) if not any(map(path.is_relative_to, python_files))]
    # By its last two parts, since dpkg knows some files under /lib and others under /usr/lib.
    for name in {system_package(f"*/{path.parent.name}/{path.resolve().name}") for path in system}:
        licenses.add_system_package(name)
    licenses.add_embedded_code()
    licenses.write_index()


if __name__ == "__main__":
    main()
