"""What both bundles' builders share."""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import system_libraries
from bootstrap import ROOT

DIST = ROOT / "dist"
VERSION: str = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]


def begin(name: str, packages: list[str]) -> Path:
    """Installs the system packages that a build needs, and gives it an empty folder."""
    # libpq5 is wanted for its license, and for those of the libraries that it brings.
    system_libraries.ensure_debian([*packages, "libpq5"])
    folder = ROOT / "build" / name
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    DIST.mkdir(exist_ok=True)
    return folder


def step(*command: str | Path, cwd: Path = ROOT) -> None:
    """Says nothing unless it fails."""
    done = subprocess.run(command, cwd=cwd, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if done.returncode:
        sys.exit(f"{done.stdout}\nThe build stopped at: {' '.join(map(str, command))}")


def announce(path: Path) -> None:
    print(f"Built {path.relative_to(ROOT)}, {path.stat().st_size / 1e6:.0f} MB.")
