"""Sets up a checkout and runs it. It needs only Python 3.11 or later.

python installer/bootstrap.py run [ARGUMENTS]    open the window, or run a command
python installer/bootstrap.py test [ARGUMENTS]   run the tests, with no display
python installer/bootstrap.py check              ruff, mypy, import-linter and the install check
python installer/bootstrap.py bench [ARGUMENTS]  run the benchmarks
python installer/bootstrap.py bundle [windows]   build the Linux bundle, or the Windows installer, in dist/
python installer/bootstrap.py try [WHAT]         try what was built: linux, windows, or cups for a real print queue
python installer/bootstrap.py try lowest         a few tests on the lowest versions that pyproject.toml allows
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

import system_libraries

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
OLDEST_PYTHON = (3, 11)


def program(environment: Path, name: str) -> str:
    return str(environment / "Scripts" / f"{name}.exe" if os.name == "nt" else environment / "bin" / name)


def make_environment(folder: Path) -> None:
    try:
        import ensurepip  # noqa: F401
    except ImportError:  # Debian and Ubuntu ship it apart from Python.
        system_libraries.install([f"python{sys.version_info[0]}.{sys.version_info[1]}-venv"])
    venv.create(folder, with_pip=True, clear=True, symlinks=os.name != "nt")


def set_up(with_tools: bool) -> None:
    """Installs again only when the dependencies, the Python or the checkout's place have changed."""
    stamp = ENVIRONMENT / "installed.txt"
    recipe = (ROOT / "pyproject.toml").read_bytes() + f"{ROOT}{sys.version}".encode()
    wanted = hashlib.sha256(recipe).hexdigest()
    have = stamp.read_text().split() if stamp.exists() else []
    if wanted in have and ("tools" in have or not with_tools):
        return
    print("Setting up. The first time takes a minute or two.", file=sys.stderr, flush=True)
    if wanted not in have and Path(sys.prefix).resolve() != ENVIRONMENT.resolve():
        make_environment(ENVIRONMENT)
    pip = [program(ENVIRONMENT, "python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--editable", ".[dev]" if with_tools else "."], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The packages could not be installed. Check the connection and pip's message above, then try again.")
    # As pip does for a wheel. Where Python may not write bytecode, each start would compile the source again.
    subprocess.call([program(ENVIRONMENT, "python"), "-m", "compileall", "-q", "edmond_desk"], cwd=ROOT)
    stamp.write_text(f"{wanted} {'tools' if with_tools else ''}")


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Edmond Desk needs Python 3.11 or later. Install it from python.org, and run this with it.")
    task, *rest = arguments or [""]
    python = program(ENVIRONMENT, "python")
    target = " ".join(rest) or "linux"
    steps = {
        "run": [[python, "-m", "edmond_desk", *rest]],
        "test": [[python, "-m", "pytest", "-q", "-n", "auto", "--maxprocesses", "4", "--dist", "worksteal", *rest]],
        "bench": [[python, "-m", "tests.benchmarks", *rest]],
        "bundle": [[python, f"installer/bundle_{target}.py"]],
        "try": [[python, f"installer/try_{target}.py"]],
        "check": [
            [python, "-m", "ruff", "check", "."],
            [python, "-m", "ruff", "format", "--check", "."],
            [python, "-m", "mypy"],
            [program(ENVIRONMENT, "lint-imports")],
            [python, "installer/check_install.py"],
        ],
    }
    if task not in steps or (task in ("bundle", "try") and not (ROOT / steps[task][0][1]).is_file()):
        sys.exit(__doc__)
    opens_window = task == "run" and (not rest or rest[0].startswith("--db"))
    if task != "run" or opens_window:
        system_libraries.ensure(for_a_display=opens_window)
    set_up(with_tools=task != "run")
    if task == "bench":  # The peer that it is timed against, which nothing else needs.
        subprocess.call([python, "-m", "pip", "install", "--quiet", "--editable", ".[bench]"], cwd=ROOT)
    if task == "run":  # In the user's own folder, which the arguments are relative to.
        return subprocess.call(steps[task][0])
    headless = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
    return next(filter(None, (subprocess.call(step, cwd=ROOT, env=headless) for step in steps[task])), 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
