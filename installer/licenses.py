"""Gathers the license of everything in a bundle, from the packages that it was built from. One with none stops it."""

import re
import shutil
import subprocess
import sys
from collections.abc import Iterable
from importlib.metadata import Distribution, distribution
from pathlib import Path

COMMON = Path("/usr/share/common-licenses")
_LICENSE_FILE = re.compile(r"licen[cs]e|copying|notice|copyright", re.IGNORECASE)
_QT = re.compile(r"pyside6|shiboken6", re.IGNORECASE)
_INTRODUCTION = """Edmond Desk includes the software below. Each one's license is in the folder of its name.

Qt, PySide6 and Psycopg are used under the GNU Lesser General Public License, version 3. They are unmodified, and are
separate files in the program's folder, which you may replace with other builds. Their source is at
https://code.qt.io and https://github.com/psycopg/psycopg. Qt lists the code of others that it contains at
https://doc.qt.io/qt-6/licenses-used-in-qt.html. The source of a system package is with the distribution that made it.

"""


class Licenses:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._listed: dict[str, str] = {}

    def add(self, name: str, about: str, files: Iterable[Path]) -> None:
        texts = {path.read_bytes(): path.name for path in files}
        if not texts:
            sys.exit(f"No license text was found for {name}, so it cannot be bundled.")
        self._listed[name] = about
        (folder := self._folder / name).mkdir(parents=True, exist_ok=True)
        names = list(texts.values())
        for place, (text, file_name) in enumerate(texts.items(), 1):
            (folder / (file_name if names.count(file_name) == 1 else f"{place}-{file_name}")).write_bytes(text)
            # Debian's notices refer to these, and a clerk's PC may not have them.
            for common in map(bytes.decode, re.findall(rb"/usr/share/common-licenses/([\w.-]*\w)", text)):
                if (COMMON / common).is_file():
                    shutil.copyfile(COMMON / common, folder / common)

    def add_distribution(self, package: Distribution) -> None:
        if package.name == "edmond-desk":
            return
        files = license_files(package)
        if _QT.match(package.name) or package.name.startswith("psycopg"):
            files += [COMMON / "LGPL-3", COMMON / "GPL-3"]  # Qt's wheels hold neither, and the first needs the second.
        self.add(package.name, package.version, files)

    def add_system_package(self, name: str) -> None:
        version = _dpkg("--show", "--showformat=${Version}\n", name).split()[0]
        self.add(name, f"{version}, a system package", [Path("/usr/share/doc", name, "copyright")])

    def add_embedded_code(self) -> None:
        """The wheels of Qt and Psycopg carry libraries without their notices. Other builds of those have them."""
        pdfium = [path for path in license_files(distribution("pypdfium2")) if "BUILD_LICENSES" in path.parts]
        self.add("inside-Qt", "PDFium, ICU and their parts, with the texts that pypdfium2 carries", pdfium)
        for stem in ("pq", "ssl", "krb5", "ldap*", "sasl2", "keyutils", "com_err", "crypt"):
            notice = Path("/usr/share/doc", system_package(f"*/lib{stem}.so.*"), "copyright")
            self.add(f"inside-psycopg-lib{stem.rstrip('*')}", "with the text of the system's build", [notice])

    def write_index(self) -> None:
        lines = [f"{name}  {self._listed[name]}\n" for name in sorted(self._listed, key=str.lower)]
        (self._folder / "README.txt").write_text(_INTRODUCTION + "".join(lines), encoding="utf-8")


def license_files(package: Distribution) -> list[Path]:
    return [
        path
        for file in package.files or ()
        if _LICENSE_FILE.search(file.as_posix())
        and file.suffix not in (".py", ".pyc", ".pyi")
        and (path := Path(str(file.locate()))).is_file()
    ]


def system_package(library: str) -> str:
    """The Debian package that owns a file, which may be a pattern."""
    owner = _dpkg("--search", library).partition(":")[0]
    if not owner:
        sys.exit(f"No system package owns {library}, so its license is unknown.")
    return owner


def _dpkg(*arguments: str) -> str:
    return subprocess.run(["dpkg-query", *arguments], capture_output=True, text=True).stdout
