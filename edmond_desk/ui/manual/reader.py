"""The manual's screen: the contents, a box that narrows them, and the page."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, QUrl
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit

from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.manual import contents as manual
from edmond_desk.ui.manual.page import Page
from edmond_desk.ui.widgets.parts import card, is_enter, row
from edmond_desk.ui.widgets.table import Column, Table

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window

_INDENT = "\N{EM SPACE}"


class _FindBox(QLineEdit):
    """Keeps the cursor while the arrow keys and Enter work the contents."""

    def __init__(self, contents: Table) -> None:
        super().__init__()
        self._contents = contents
        self.setAccessibleName("Find in the manual")
        self.setPlaceholderText("Find in the manual")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_enter(event):
            self._contents.choose()
        elif not self._contents.steer(event):
            super().keyPressEvent(event)


class ManualScreen(Screen):
    def __init__(self, shell: Window, put_away: Callable[[], None]) -> None:
        super().__init__(shell, "Manual", "The arrow keys scroll. Tab goes to the next link, and Enter follows it.")
        self._put_away = put_away
        self.section = manual.contents()[0]
        self._listed: list[manual.Section] = []
        self._earlier: list[tuple[manual.Section, int]] = []
        self.contents, self.page = Table("Contents", Column("Contents")), Page()
        self.contents.horizontalHeader().hide()
        self._box = _FindBox(self.contents)
        side = card(self._box, self.contents, margin=8)
        side.setFixedWidth(370)
        self.body.addLayout(row(side, card(self.page, margin=4)))
        self.action("Back to the desk", "Esc", put_away, primary=True)
        self.action("Find in the manual", "Ctrl+F", self._start_find)
        self.action("Contents", "Ctrl+G", self._to_contents)
        self._return = self.action("Back from the link", "Alt+Left", self._go_back)
        self._search = self.action("Find an account", "F3", self._find_account)
        self._box.textEdited.connect(self._narrow)
        self.contents.moved.connect(lambda place: self._show(self._listed[place]))
        self.contents.chosen.connect(lambda: self.page.setFocus())
        self.contents.typed.connect(self._start_find)
        self.page.anchorClicked.connect(self._follow)

    def open_at(self, link: str, can_search: bool) -> None:
        self._earlier.clear()
        self._search.setVisible(can_search)
        self._turn_to(manual.follow(link) or manual.contents()[0])
        self.page.setFocus()

    def _turn_to(self, section: manual.Section) -> None:
        """With the whole contents beside it."""
        self._box.clear()
        self._return.setVisible(bool(self._earlier))
        self._listed = list(manual.contents())
        self._list([_INDENT * (each.level - 1) + each.title for each in self._listed], self._listed.index(section))

    def _narrow(self, text: str) -> None:
        if not text.strip():
            self._turn_to(self.section)
            return
        self._listed = manual.find(text)
        pages = {each.page: each.title for each in manual.contents() if not each.number}
        self._list([f"{each.title} · {pages[each.page]}" if each.number else each.title for each in self._listed], 0)

    def _list(self, titles: list[str], current: int) -> None:
        with QSignalBlocker(self.contents):
            self.contents.show_rows([(title,) for title in titles], current)
        self.notices.say("" if titles else "The manual does not have those words together. Try fewer, or others.")
        self._show(self._listed[current] if titles else self.section)

    def _show(self, section: manual.Section) -> None:
        self.section = section
        self.page.show_section(section, self._box.text().split())

    def _follow(self, link: QUrl) -> None:
        if section := manual.follow(link.toString(), self.section.page):
            self._earlier.append((self.section, self.page.verticalScrollBar().value()))
            self._turn_to(section)
        else:
            self.notices.say(f"That link leads outside the manual, to {link.toString()}")

    def _go_back(self) -> None:
        section, scrolled = self._earlier.pop()
        self.page.setFocus()
        self._turn_to(section)
        self.page.verticalScrollBar().setValue(scrolled)

    def _start_find(self, typed: str = "") -> None:
        self._box.setFocus()
        self._box.selectAll()
        if typed:
            self._box.insert(typed)

    def _to_contents(self) -> None:
        self._turn_to(self.section)
        self.contents.setFocus()

    def _find_account(self) -> None:
        self._put_away()
        self.shell.focus_search()
