"""The files that come with the program, and the folder where its data lives."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parents[1]


def _folder(name: str) -> Path:
    """Inside the package once installed, and beside it in a checkout."""
    installed = _PACKAGE / "_shipped" / name
    return installed if installed.is_dir() else _PACKAGE.parent / name


def resource(name: str) -> Path:
    return _folder("resources") / name


def tariff_texts() -> list[str]:
    return [path.read_text(encoding="utf-8") for path in sorted(_folder("tariffs").glob("*/*/*.toml"))]


def data_folder() -> Path:
    return Path(
        os.environ.get("EDMOND_DESK_HOME") or platformdirs.user_data_dir("Edmond Desk", appauthor=False)
    )


def utility_database() -> Path:
    return data_folder() / "utility.db"


def demo_database() -> Path:
    return data_folder() / "demo.db"
