"""What every screen has: a title, a place for messages, a body, and its actions along the foot."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from edmond_desk.desk.core.session import Desk
from edmond_desk.ui.widgets.parts import Button, Notices, column, label, row, show_text
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


T = TypeVar("T")


class Screen(QWidget):
    menu_key = ""
    """The shortcut of the menu entry that leads here."""

    reusable = False
    """It is kept when it leaves the trail, since building it takes longer than filling it."""

    account_id: int | None = None
    """Whose screen it is, for a file dropped on it."""

    draft_key: tuple[object, ...] = ()
    """Under which its unsaved typing is kept."""

    def __init__(self, shell: Window, title: str, subtitle: str = "") -> None:
        super().__init__(shell.stack)  # Its last parent from the first, or it would be styled twice.
        self.shell = shell
        self.title, self.subtitle, self.notices = label(role="title"), label(role="muted"), Notices()
        self.body = column()
        self._actions = row(None, spacing=6)
        self._foot = column(self._actions, spacing=5)
        layout = column(
            column(self.title, self.subtitle, spacing=0), self.notices, self.body, self._foot, spacing=8, grow=2
        )
        layout.setContentsMargins(18, 10, 18, 12)
        self.setLayout(layout)
        self.name(title, subtitle)

    @property
    def desk(self) -> Desk:
        return self.shell.desk

    def name(self, title: str, subtitle: str = "") -> None:
        show_text(self.title, title)
        show_text(self.subtitle, subtitle)
        self.setAccessibleName(title)

    def button(self, text: str, keys: str, action: Callable[[], object], primary: bool = False) -> Button:
        return Button(text, keys, partial(self.shell.guard, action), "primary" if primary else "")

    def action(self, text: str, keys: str, action: Callable[[], object], primary: bool = False) -> Button:
        button = self.button(text, keys, action, primary)
        self._actions.insertWidget(self._actions.count() - 1, button)
        return button

    def back_without_menu(self) -> None:
        """With no utility open, the menu and its way back are not showing."""
        if not self.shell.has_desk:
            self.action("Back", "Esc", self.shell.back)

    def another_row(self) -> None:
        """For the actions that follow."""
        self._actions = row(None, spacing=6)
        self._foot.addLayout(self._actions)

    def work_soon(self, title: str, work: Callable[[Progress], T], then: Callable[[T], object]) -> None:
        """Starts long work once the screen is showing, since coming to a screen stops the work that was running."""

        def start() -> None:
            if self.shell.has_desk and self.shell.current is self:
                self.shell.work.run(title, work, then)

        QTimer.singleShot(0, self, start)

    def stopped(self) -> None:
        """Called when the clerk stops long work."""
        self.notices.say("Stopped.")

    def begin(self) -> None:
        """Puts the cursor where the work starts."""

    def refresh(self) -> None:
        """Called on coming back, since the screens in between may have stored something."""

    def leave(self) -> None:
        """Called when the screen leaves the trail."""

    def take_files(self, paths: Sequence[Path]) -> bool:
        """True if the screen has a use of its own for files dropped on it."""
        return False

    def done(self, said: str) -> None:
        self.shell.back(said)

    def refuse(self, refusal: Refusal) -> None:
        self.notices.say(refusal.message, "error")
