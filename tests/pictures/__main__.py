"""Makes the manual's pictures from the demo, and its table of keys: python -m tests.pictures [NAME ...]"""

import argparse
import inspect
import os
import pkgutil
import shutil
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from PIL import Image, ImageOps
from PySide6.QtWidgets import QApplication

from edmond_desk.desk.demo.builder import create_demo
from edmond_desk.ui.widgets import theme
from edmond_desk.ui.window.main_window import Window
from edmond_desk.values.period import RevenueMonth
from tests import pictures
from tests.clerk import Clerk
from tests.conftest import clock
from tests.pictures import _keys

FOLDER = Path(__file__).resolve().parents[2] / "docs" / "manual" / "pictures"


def scenes():
    for found in pkgutil.iter_modules(pictures.__path__):
        if not found.name.startswith("_"):
            module = import_module(f"tests.pictures.{found.name}")
            for name, scene in inspect.getmembers(module, inspect.isfunction):
                if scene.__module__ == module.__name__ and not name.startswith("_"):
                    yield found.name, name.replace("_", "-"), scene


def take(scene, demo, size, path):
    """A scene may return a picture of its own, such as a printed page."""
    clock.go_to("2026-12-20")
    errors = []
    sys.excepthook = lambda kind, error, trace: errors.append(error)  # Where Qt sends what a slot raises.
    with tempfile.TemporaryDirectory() as home:
        os.environ |= {"EDMOND_DESK_HOME": home, "LOGNAME": "Dana"}
        window = Window(clock)
        window.start(Path(shutil.copy(demo, home)))
        window.resize(*size)
        try:
            picture = scene(clerk := Clerk(window))
        finally:
            sys.excepthook = sys.__excepthook__
            if errors:
                raise errors[0]
        if picture is None:
            clerk.picture(path)
            picture = Image.open(path)
        while popup := QApplication.activePopupWidget():
            popup.close()
        window.hide()
        window.close()
    framed = ImageOps.expand(picture.convert("RGB"), 1, theme.LIGHT.edge)
    framed.quantize(256, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE).save(path, optimize=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="of pictures or of modules; all if none is given")
    parser.add_argument("--dark", action="store_true")
    parser.add_argument("--size", default="1366x700")
    parser.add_argument("--to", type=Path, default=FOLDER, help="another folder, for a look")
    asked = parser.parse_args()
    theme.follow_system(application := QApplication(["pictures", "-style", "fusion"]))
    theme.apply(application, asked.dark)
    (FOLDER.parent / "keys.md").write_text(_keys.page(), encoding="utf-8")
    asked.to.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        create_demo(demo := Path(scratch) / "demo.db", RevenueMonth("2026-12"), 30)
        for module, name, scene in scenes():
            if not asked.names or {module, name} & set(asked.names):
                take(scene, demo, map(int, asked.size.split("x")), asked.to / f"{name}.png")


if __name__ == "__main__":
    main()
