"""What a screen may ask of the window."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol

from PySide6.QtWidgets import QStackedWidget, QWidget

from edmond_desk.desk.core.session import Clock, Desk, Location
from edmond_desk.ui.base.actions import Action
from edmond_desk.ui.base.destinations import Destination
from edmond_desk.ui.base.drafts import Drafts, FormDraft
from edmond_desk.ui.widgets.parts import Level
from edmond_desk.ui.widgets.work import WorkBar

if TYPE_CHECKING:
    from edmond_desk.desk.counter.overview import Overview


class Shell(Protocol):
    clock: Clock
    drafts: Drafts
    stack: QStackedWidget
    work: WorkBar

    @property
    def desk(self) -> Desk: ...

    @property
    def has_desk(self) -> bool: ...

    @property
    def utility_name(self) -> str: ...

    @property
    def unfinished(self) -> list[FormDraft]:
        """What the clerk has typed, in any form, and not saved."""

    def discard(self, draft_key: str) -> None:
        """Throws away that typing, and closes its form."""

    def go(self, destination: Destination, message: str = "", instead: bool = False) -> None:
        """With `instead`, the present screen is closed."""

    def push(self, screen: QWidget, message: str = "", instead: bool = False) -> None:
        """Opens the next screen of the same area over the present one."""

    def back(self, message: str = "") -> None: ...

    def is_showing(self, screen: QWidget) -> bool: ...

    def say(self, message: str, level: Level = Level.NOTE) -> None:
        """On whichever screen is showing."""

    def perform(self, action: Action) -> None: ...

    def guard(self, step: Callable[[], object]) -> None:
        """Takes a step that the clerk asked for, and shows a refusal or asks for a supervisor's approval."""

    def start_search(self, text: str) -> None: ...

    def overview(self, account_id: int) -> Overview:
        """As the records now stand. The header and the account's pages share one reading."""

    def start(self, given: str | Location | None) -> None:
        """Opens that database, or leads to the remedy if it cannot be opened. With None, it offers the choices."""

    def open_database(self, given: str | Location, message: str = "") -> None: ...

    def close_database(self) -> None: ...

    def seat(self, desk: Desk, stay: bool = False) -> None:
        """Hands the window to that desk's user. Another user gets their own tabs, unless these are to `stay`."""

    def show_utility(self) -> None:
        """After its name has changed."""

    def back_up_the_day(self) -> None: ...

    def note_backup(self) -> None:
        """One has just been made, so a warning about the last no longer holds."""
