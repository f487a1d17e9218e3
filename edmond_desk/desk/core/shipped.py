"""The files that come with the program, and the folder where its data lives."""

import os
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[2]


def _folder(name: str) -> Path:
    """Inside the package once installed, and beside it in a checkout."""
    installed = _PACKAGE / "_shipped" / name
    return installed if installed.is_dir() else _PACKAGE.parent / name


def resource(name: str) -> Path:
    return _folder("resources") / name


def font_files() -> list[Path]:
    """The window is set in the same typeface as the bill."""
    spec = find_spec("font_source_sans_pro")
    folder = Path(spec.origin if spec and spec.origin else "").with_name("files")
    return [folder / f"SourceSansPro-{weight}.ttf" for weight in ("Regular", "Semibold")]


def tariff_texts() -> list[str]:
    return [path.read_text(encoding="utf-8") for path in sorted(_folder("tariffs").glob("*/*/*.toml"))]


def docs_folder() -> Path:
    return _folder("docs")


def data_folder() -> Path:
    import platformdirs  # A command with no database never needs it.

    return Path(os.environ.get("EDMOND_DESK_HOME") or platformdirs.user_data_dir("Edmond Desk", appauthor=False))


def utility_database() -> Path:
    return data_folder() / "utility.db"


def demo_database() -> Path:
    return data_folder() / "demo.db"


def log_file() -> Path:
    return data_folder() / "errors.log"


def last_opened() -> str:
    """The database to open at start-up, if there is one to go back to."""
    with suppress(OSError, ValueError):
        return (data_folder() / "last-opened.txt").read_text(encoding="utf-8")
    return str(utility_database()) if utility_database().exists() else ""


def remember_opened(location: str) -> None:
    with suppress(OSError):  # The next start then only asks again.
        data_folder().mkdir(parents=True, exist_ok=True)
        (data_folder() / "last-opened.txt").write_text(location, encoding="utf-8")
