"""Exports whichever table the clerk is on."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication

from edmond_desk.desk.output.saved_files import save_shown
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.save_dialog import ask_where
from edmond_desk.ui.widgets.table import Table
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


def export_table(shell: Window) -> None:
    """The one with the cursor, or else the screen's first."""
    screen, focus = shell.current, QApplication.focusWidget()
    found: list[Table | BillView] = [*screen.findChildren(Table), *screen.findChildren(BillView)]
    showing = [each for each in found if each.isVisible() and each.shown.rows]
    if not showing:
        raise Refusal("This screen has no table to export.")
    shown = next((each for each in showing if focus and (each is focus or each.isAncestorOf(focus))), showing[0]).shown
    if path := ask_where(screen, "-".join(re.findall(r"\w+", screen.title.text().lower())) or "table", "xlsx", "csv"):
        shell.work.run(
            "Exporting",
            lambda _: save_shown(shown.headings, shown.figures, shown.rows, path),
            lambda _: screen.notices.say(f"Saved as {path}."),
        )
