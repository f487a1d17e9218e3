"""Takes out of an installed PySide6 the parts of Qt that the desk never loads, and out of Babel its unused locales."""

import re
import shutil
from pathlib import Path

_PLUGINS = re.compile(
    r"iconengines/|printsupport/|styles/|platforminputcontexts/.*(compose|ibus)|platformthemes/.*portal"
    r"|imageformats/(lib)?q(svg|jpeg|ico)\.|platforms/(lib)?q(xcb|wayland|windows|offscreen)\."
    r"|wayland-decoration-client/|wayland-shell-integration/libxdg"
)
_WINDOWS_FILES = re.compile(
    r"Qt6?(Core|Gui|Widgets|PrintSupport|Pdf|PdfWidgets|Network|Svg)\.(dll|pyd)"
    r"|(pyside6\.|msvcp|vcruntime|concrt).*dll|.*\.py|plugins|support"
)


def trim_babel(site: Path) -> None:
    """A catalog names its own months. Babel reads one in English, and knows what a shipped language calls itself."""
    shipped = (site / "edmond_desk" / "_shipped" / "resources" / "locale").glob("*.po")
    wanted = {"root", "en", *(catalog.stem for catalog in shipped)}
    for path in (site / "babel" / "locale-data").glob("*.dat"):
        if path.stem not in wanted:
            path.unlink()


def trim_qt(site: Path) -> None:
    pyside = site / "PySide6"
    on_linux = (pyside / "Qt" / "plugins").is_dir()
    plugins = pyside / "Qt" / "plugins" if on_linux else pyside / "plugins"
    unwanted = [path for path in plugins.glob("*/*") if not _PLUGINS.match(path.relative_to(plugins).as_posix())]
    if on_linux:  # PyInstaller then takes only the libraries that the remaining plug-ins need.
        unwanted += (pyside / "Qt" / "translations").iterdir()
    else:
        unwanted += [path for path in pyside.iterdir() if not _WINDOWS_FILES.fullmatch(path.name)]
    for path in unwanted:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()
