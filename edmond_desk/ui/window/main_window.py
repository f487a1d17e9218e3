"""The one window: the search box, the menu, and a trail of screens that Esc walks back along."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TypeVar, cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QWidget

from edmond_desk.desk.core import shipped
from edmond_desk.desk.core.session import Clock, Desk, Location, approved_by, locate, system_clock
from edmond_desk.ui.base.drafts import Drafts
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.manual.cover import ManualCover
from edmond_desk.ui.screens.counter.find import FindScreen, SearchBox
from edmond_desk.ui.widgets.parts import Button, column, frame, label, row
from edmond_desk.ui.widgets.waiting import Waiting
from edmond_desk.ui.widgets.work import WorkBar
from edmond_desk.ui.window import sidebar
from edmond_desk.ui.window.gate import Gate
from edmond_desk.ui.window.housekeeping import Housekeeping
from edmond_desk.values import words
from edmond_desk.values.refusal import Damaged, GotThrough, InDoubt, NeedsSignIn, NeedsSupervisor, Outdated, Refusal

S = TypeVar("S", bound=Screen)
_SIZE = (1366, 740)
_MENU_WIDTH = 176


class Window(QMainWindow):
    def __init__(self, clock: Clock = system_clock) -> None:
        super().__init__()
        self.clock, self.drafts, self.last_route = clock, Drafts(), ""
        self._desk: Desk | None = None
        self._trail: list[Screen] = []
        # From the outside in, since a widget that changes parent has its whole tree styled again.
        self.gate = Gate(self, whole := QWidget())
        self.manual = ManualCover(self, self.gate)
        self.setCentralWidget(self.manual)
        self._utility, self._demo = label(role="heading"), label("Demo: all made up", "tag", wrap=False)
        self.waiting = Waiting()
        self.search, self.work = SearchBox(), WorkBar(self.guard, self._stop_work, self.waiting)
        self.stack = QStackedWidget()
        self._finder = FindScreen(self, self.search)
        self.stack.addWidget(self._finder)
        self._entries = [
            Button(text, keys, partial(self.guard, partial(action, self)), "menu")
            for text, keys, action in sidebar.ENTRIES
        ]
        for entry in self._entries:
            entry.setCheckable(True)
            entry.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            entry.clicked.connect(self._mark_menu)
        *upper, back = self._entries
        self._menu = frame("menu", column(*upper, None, back, spacing=1, margin=6))
        self._menu.setFixedWidth(_MENU_WIDTH)
        self._header = frame("header", top := row(self._utility, self.search, None, self._demo, stretch=(3, 6)))
        top.setContentsMargins(19, 7, 18, 7)
        top.setAlignment(self._demo, Qt.AlignmentFlag.AlignVCenter)
        self.housekeeping = Housekeeping(self)
        screens = column(self.housekeeping, self.waiting, self.work, self.stack, spacing=0, grow=3)
        whole.setLayout(column(self._header, row(self._menu, screens, spacing=0), spacing=0, grow=1))
        self._lock = Button("Lock", "Ctrl+7", self.gate.lock, "menu")
        for button in (self._lock, Button("Manual", "F1", self.manual.open, "menu")):
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            top.addWidget(button)
        QShortcut(QKeySequence("Ctrl+F"), self._header).activated.connect(self.focus_search)
        self.search.textEdited.connect(lambda: self.guard(self._searched))
        self.setAcceptDrops(True)
        self.setWindowTitle("Edmond Desk")
        room = self.screen().availableSize()
        self.resize(min(_SIZE[0], room.width()), min(_SIZE[1], room.height() - 32))

    @property
    def desk(self) -> Desk:
        if self._desk is None:
            raise Refusal("No utility is open. Choose one first.")
        return self._desk

    @property
    def has_desk(self) -> bool:
        return self._desk is not None

    @property
    def current(self) -> Screen:
        return self._trail[-1]

    @property
    def utility_name(self) -> str:
        return self._utility.text()

    def start(self, given: str | Location | None, or_refuse: bool = False) -> None:
        """Opens a database, or else offers the demo and a new utility. A fault with a remedy leads to it."""
        try:
            if given:
                return self.open_database(given)
            self._welcome()
        except Refusal as refusal:
            if or_refuse and not (isinstance(refusal, Damaged) or refusal.fields):
                raise
            self._welcome()
            with suppress(Refusal):  # It is not even a location.
                sidebar.mend(self, locate(given or ""), refusal)
            self.current.refuse(refusal)

    def _welcome(self) -> None:
        self._cut_trail(0)
        self.close_database()
        sidebar.choose_utility(self)
        self.gate.open()

    def open_database(self, given: str | Location, said: str = "") -> None:
        desk = Desk.unsigned(given, clock=self.clock)
        self._cut_trail(0)
        self.close_database()
        self._desk = desk
        desk.database.wait_for = self.waiting.until_done
        shipped.remember_opened(str(desk.location))
        self.show_utility()
        self.search.clear()
        self._finder.today.forget()
        self.go(self._finder, said)
        self._finder.refresh()
        self.housekeeping.start()
        self.seat(desk)

    def seat(self, desk: Desk, stay: bool = False) -> None:
        """Hands the window to that desk's user. Another than the last starts afresh, and never gets her drafts."""
        access = desk.access()
        if self.desk.user and desk.who != self.desk.who and not stay:
            self.show_today()
        self._desk = desk
        self._lock.rename(f"{desk.who[:20]} · Lock")
        self._lock.setVisible(access.sign_in)
        self.gate.open(access.idle_minutes * access.sign_in)
        if access.sign_in and desk.user is None:
            self.gate.lock()

    def close_database(self) -> None:
        self.housekeeping.stop()
        self.work.wind_up()
        if self._desk:
            self._desk.close()
        self._desk, self.last_route = None, ""
        self.gate.idle.stop()
        self._show_frame()

    def show_utility(self) -> None:
        utility = self.desk.utility()
        self._utility.setText(utility.name)
        self._demo.setVisible(utility.is_demo)
        self.setWindowTitle(f"{utility.name} · Edmond Desk".replace("[*]", "[*][*]"))

    def guard(self, action: Callable[[], object], again: Callable[[], object] | None = None) -> None:
        """Does what the clerk asked for. Once a supervisor has approved, it does that `again`."""
        try:
            action()
        except NeedsSupervisor as refusal:
            from edmond_desk.ui.window.approval import ask_approval

            if self.gate.is_on or not (supervisor := ask_approval(self, self.desk, refusal.deed)):
                return self.refuse(refusal)
            with approved_by(supervisor):
                self.guard(again or action)
        except Refusal as refusal:
            self.refuse(refusal)

    def refuse(self, refusal: Refusal) -> None:
        """It is shown on the screen that she is on, unless its remedy is elsewhere."""
        if self.has_desk and isinstance(refusal, Outdated):
            self.start(self.desk.location)
        elif self.has_desk and isinstance(refusal, Damaged):
            sidebar.mend(self, self.desk.location, refusal)
        elif self.has_desk and isinstance(refusal, NeedsSignIn):
            self.gate.lock()
        elif isinstance(refusal, InDoubt):
            self.drafts.doubted = self.current.draft_key or None
        elif isinstance(refusal, GotThrough):
            self.drafts.keep(self.drafts.doubted, "", {})
            if self.drafts.doubted == self.current.draft_key:
                return self.current.done(refusal.message)
        return self.current.refuse(refusal)

    def go(self, screen: Screen, said: str = "", instead: bool = False) -> None:
        """With `instead`, Esc does not lead back to the present screen."""
        if instead:
            self._cut_trail(len(self._trail) - 1)
        self._trail.append(screen)
        if self.stack.indexOf(screen) < 0:
            self.stack.addWidget(screen)
        self._show_current()
        screen.begin()
        if said:
            screen.notices.say(said)
        self.gate.review()

    def reuse(self, kind: Callable[["Window"], S]) -> S:
        """A reusable screen that is off the trail, or else a new one."""
        idle = (each for place in range(self.stack.count()) if (each := self.stack.widget(place)) not in self._trail)
        return next((cast(S, each) for each in idle if type(each) is kind), None) or kind(self)

    def return_to(self, keys: str) -> bool:
        """Goes back to that menu entry's screen if it is on the trail, so that it is never open twice."""
        place = next((index for index, each in enumerate(self._trail) if each.menu_key == keys), None)
        if place is not None and place + 1 < len(self._trail):
            self._cut_trail(place + 2)
            self.back()
        return place is not None

    def back(self, said: str = "") -> None:
        if len(self._trail) > 1:
            self._cut_trail(len(self._trail) - 1)
            self._show_current()
            self.current.notices.say(said)
            self.current.refresh()
            self.current.begin()

    def escape(self) -> None:
        if self.work.holds_screen:  # Not a run or a print job, which goes on while she serves the counter.
            self.work.stop(everything=False)
            self.current.stopped()
        elif len(self._trail) > 1 and (self.current is self._finder or not self.search.hasFocus()):
            self.back()
        else:
            self.search.clear()
            self._mark_menu()
            self.current.refresh()
            self.current.begin()

    def open_account(self, account_id: int, said: str = "") -> None:
        from edmond_desk.ui.screens.accounts.account import AccountScreen  # The window is ready before it is loaded.

        screen = AccountScreen.of(self, account_id)
        self._cut_trail(1)
        self.go(screen, said)

    def show_today(self) -> None:
        self.search.clear()
        self._cut_trail(1)
        self._show_current()
        self._finder.refresh()
        self._finder.settle()
        self._finder.today.setFocus()

    def focus_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def start_search(self, text: str) -> None:
        self.focus_search()
        self.search.insert(text)

    def _searched(self) -> None:
        if self.current is not self._finder:
            self.go(self._finder)
        self._mark_menu()
        self._finder.refresh()

    def _stop_work(self) -> None:
        self.work.stop()
        self.current.stopped()

    def _cut_trail(self, keep: int) -> None:
        while len(self._trail) > keep:
            screen = self._trail.pop()
            screen.leave()
            if not screen.reusable:
                self.stack.removeWidget(screen)
                screen.deleteLater()

    def _show_current(self) -> None:
        self.work.stop(everything=False)
        self.stack.setCurrentWidget(self.current)
        self._show_frame()
        self._mark_menu()

    def _show_frame(self) -> None:
        self._header.setVisible(self.has_desk)
        self._menu.setVisible(self.has_desk)

    def _mark_menu(self) -> None:
        keys = "F10" if self.current is self._finder and not self.search.text() else self.current.menu_key
        for entry in self._entries:
            entry.setChecked(entry.keys == keys)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_F1:  # Where the header, and its button, are hidden.
            self.manual.open()
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if self.has_desk and not self.gate.is_on and any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        self.guard(partial(self._take_files, paths))

    def _take_files(self, paths: list[Path]) -> None:
        self.manual.put_away()
        if not self.current.take_files(paths):
            sidebar.import_files(self, paths)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.waiting.is_on:
            event.ignore()
            return
        for screen in self._trail:
            screen.leave()
        if self.isVisible() and self.drafts.titles and not self._may_discard(self.drafts.titles):
            event.ignore()
            return
        self.close_database()
        event.accept()

    def _may_discard(self, titles: list[str]) -> bool:
        from PySide6.QtWidgets import QMessageBox  # Each Qt class that is imported delays the start.

        buttons = QMessageBox.StandardButton
        box = QMessageBox(QMessageBox.Icon.Question, "Edmond Desk", "", buttons.Discard | buttons.Cancel, self)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(f"What you typed under {words.series(titles)} is not saved. Close anyway?")
        box.setDefaultButton(buttons.Cancel)
        return box.exec() == buttons.Discard
