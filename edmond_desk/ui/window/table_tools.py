"""Filters, sorts, copies and exports whichever table the clerk is on."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Protocol, runtime_checkable

from PySide6.QtWidgets import QApplication, QWidget

from edmond_desk.ui.base import actions
from edmond_desk.ui.base.actions import Action
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.widgets.table import Shown, Table
from edmond_desk.values import words

ACTIONS = (actions.FILTER_TABLE, actions.SORT_TABLE, actions.COPY, actions.COPY_TABLE, actions.EXPORT_TABLE)


@runtime_checkable
class _Tabular(Protocol):
    """A table, or a bill as it is shown."""

    @property
    def shown(self) -> Shown: ...


def handler(action: Action, screen: Screen) -> Callable[[], object] | None:
    """For the table with the cursor, or else the screen's first. None if there is none that the action suits."""
    widgets = [widget for widget in screen.findChildren(QWidget) if widget.isVisible() and _has_rows(widget)]
    if action not in (actions.COPY_TABLE, actions.EXPORT_TABLE):
        widgets = [widget for widget in widgets if isinstance(widget, Table)]
    focus = QApplication.focusWidget()
    found = next((widget for widget in widgets if focus and widget.isAncestorOf(focus)), next(iter(widgets), None))
    if isinstance(found, Table):
        if action == actions.COPY and found.current >= 0:
            return lambda: _copy_row(screen, found)
        if action == actions.FILTER_TABLE and not found.fixed_order:
            return found.start_filter
        if action == actions.SORT_TABLE and not found.fixed_order:
            return found.sort_by_next_column
    if action == actions.COPY_TABLE and isinstance(found, _Tabular):
        return lambda: _copy_table(screen, _showing(found))
    if action == actions.EXPORT_TABLE and isinstance(found, _Tabular):
        return lambda: _export(screen, _showing(found))
    return None


def end_filter(screen: Screen) -> bool:
    """False if no table on the screen had one."""
    return any(table.isVisible() and table.end_filter() for table in screen.findChildren(Table))


def _has_rows(widget: QWidget) -> bool:
    if isinstance(widget, Table):
        return bool(widget.rows)
    return hasattr(type(widget), "shown") and isinstance(widget, _Tabular) and bool(widget.shown.rows)


def _showing(found: _Tabular) -> Callable[[], Shown]:
    if isinstance(found, Table):
        return found.showing()
    shown = found.shown
    return lambda: shown


def _copy_row(screen: Screen, table: Table) -> None:
    text = _as_text([column.figures for column in table.columns], [table.rows[table.current]])
    QApplication.clipboard().setText(text)
    screen.notices.say("The row is copied.")


def _copy_table(screen: Screen, showing: Callable[[], Shown]) -> None:
    def write_out() -> tuple[str, int]:
        shown = showing()
        return _as_text(shown.figures, [shown.headings, *shown.rows]), len(shown.rows)

    def copy(written: tuple[str, int]) -> None:
        text, count = written
        QApplication.clipboard().setText(text)
        screen.notices.say(f"The table is copied, with {words.count(count, 'row')}.")

    screen.fetch("Copying the table", write_out, copy)


def _as_text(figures: Sequence[bool], rows: Sequence[Sequence[str]]) -> str:
    from edmond_desk.desk.output.saved_files import shown_as_text  # The window is ready before it is loaded.

    return shown_as_text(figures, rows)


def _export(screen: Screen, showing: Callable[[], Shown]) -> None:
    from edmond_desk.desk.output.saved_files import save_shown
    from edmond_desk.ui.widgets.save_dialog import ask_where

    def save(path: Path) -> None:
        shown = showing()
        save_shown(shown.headings, shown.figures, shown.rows, path)

    name = "-".join(re.findall(r"\w+", screen.title.text().lower())) or "table"
    if path := ask_where(screen, name, "xlsx", "csv"):
        screen.shell.work.start_lasting(
            "Exporting the table",
            lambda _: save(path),
            lambda _: screen.shell.say(f"The table is saved as {path}."),
        )
