"""Runs a quick subset of the tests on the lowest version of each dependency that pyproject.toml allows."""

import os
import re
import subprocess
import sys
import sysconfig
import tempfile
import tomllib
import venv
from pathlib import Path

from bootstrap import ROOT, program

# Between them they use every dependency.
TESTS = [
    "tests/cli/test_cases.py",
    "tests/desk/rates/test_workshop.py",
    "tests/documents",
    "tests/readers/test_sheets.py",
    "tests/releases/test_formats.py",
    "tests/store/test_search.py",
    "tests/store/test_host_environments.py",
    "tests/ui/admin/test_backups.py",
    "tests/ui/window/test_manual.py::test_the_contents_are_the_headings_that_are_drawn",
    "-k",
    "not postgresql",
]


def floors() -> dict[str, str]:
    """By requirement, such as "psycopg[binary]"."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    requirements = [*project["dependencies"], *project["optional-dependencies"]["postgresql"]]
    return {found[1]: found[2] for line in requirements if (found := re.match(r"(.+?)>=([\d.]+)", line))}


def main() -> int:
    with tempfile.TemporaryDirectory() as scratch:
        # It lies over this environment, so pip fetches only what differs, and Qt and the tools are not installed twice.
        venv.create(folder := Path(scratch), symlinks=os.name != "nt")
        packages = Path(sysconfig.get_path("purelib", "venv", {"base": scratch}))
        (packages / "newest.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")
        python = program(folder, "python")
        pins = [f"{name}=={floor}" for name, floor in floors().items()]
        print("Lowest versions:", *pins, flush=True)
        install = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile", *pins]
        if subprocess.call([*install, "--only-binary", ":all:", "--no-warn-conflicts"]):
            return 1
        # A newer package underneath may announce a plug-in that its older version lacks.
        environment = {**os.environ, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
        pytest = [python, "-m", "pytest", "-q", "-p", "pytestqt.plugin", "-p", "no:cacheprovider"]
        return subprocess.call([*pytest, *TESTS], cwd=ROOT, env=environment)


if __name__ == "__main__":
    sys.exit(main())
