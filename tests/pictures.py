"""Makes the README's pictures from the demo: python -m tests.pictures"""

import os
import tempfile
from pathlib import Path

import pypdfium2
from PIL import ImageOps
from PySide6.QtWidgets import QApplication

from edmond_desk.desk.demo.builder import create_demo
from edmond_desk.ui.widgets import theme
from edmond_desk.ui.window.main_window import Window
from edmond_desk.values.period import RevenueMonth
from tests.clerk import Clerk
from tests.conftest import clock

FOLDER = Path(__file__).resolve().parents[1] / "docs"

with tempfile.TemporaryDirectory() as scratch:
    os.environ["EDMOND_DESK_HOME"] = scratch
    create_demo(Path(scratch) / "demo.db", RevenueMonth("2026-12"), 20)
    theme.follow_system(QApplication([]))
    window = Window(clock)
    window.start(Path(scratch) / "demo.db")
    window.resize(1366, 700)
    clerk = Clerk(window)
    clerk.open("obrien")
    clerk.pick("Jul 2026")
    window.grab().save(str(FOLDER / "window.png"))
    clerk.press("Ctrl+P")
    page = pypdfium2.PdfDocument(clerk.screen.document.pdf)[0].render(scale=110 / 72).to_pil().convert("L")
    ImageOps.expand(page, 1, "gray").save(FOLDER / "bill.png", optimize=True)
    window.close_database()
