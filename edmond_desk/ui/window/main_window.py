"""The one window. It holds the open database, and is the shell that its screens call on."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QContextMenuEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QWidget

from edmond_desk.desk.core import backup_folder, shipped
from edmond_desk.desk.core.session import Clock, Desk, Location, approved_by, locate, system_clock
from edmond_desk.ui.base import actions, drafts
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.actions import Action
from edmond_desk.ui.base.drafts import Drafts, FormDraft
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.widgets.parts import Level
from edmond_desk.ui.widgets.work import WorkBar
from edmond_desk.ui.window.cover import Cover
from edmond_desk.ui.window.dispatcher import Dispatcher
from edmond_desk.ui.window.frame import Frame
from edmond_desk.ui.window.gate import Gate
from edmond_desk.ui.window.menus import MenuBar
from edmond_desk.ui.window.navigator import Navigator
from edmond_desk.values import words
from edmond_desk.values.refusal import (
    Absent,
    Damaged,
    GotThrough,
    InDoubt,
    NeedsSignIn,
    NeedsSupervisor,
    Outdated,
    Refusal,
)

if TYPE_CHECKING:
    from edmond_desk.desk.counter.overview import Overview

_SIZE = (1366, 740)


class Window(QMainWindow):
    def __init__(self, clock: Clock = system_clock) -> None:
        super().__init__()
        self.clock, self.drafts = clock, Drafts()
        self._desk: Desk | None = None
        self._overviews: tuple[object, dict[int, Overview]] = None, {}
        self.stack, self.navigator = QStackedWidget(), Navigator(self)
        self.work = WorkBar(self.guard, self.stack.currentWidget, partial(self.perform, actions.STOP))
        self.frame = Frame(self, self.navigator)
        self.gate = Gate(self, self.frame, lambda: self.current)
        self.manual = Cover(self.gate, lambda: self.gate.page or self.current)
        self.setCentralWidget(self.manual)
        self.frame.build()
        self.search, self.housekeeping = self.frame.finder.box, self.frame.housekeeping
        self._dispatcher = Dispatcher(self, self.navigator, self.frame, self.gate, self.manual)
        self.menus = MenuBar(self)
        self.setMenuBar(self.menus)
        self.navigator.moved.connect(self.frame.show_place)
        self.work.stored.connect(self.frame.show_place)
        self.gate.locking.connect(self.manual.put_away)
        self.housekeeping.timer.timeout.connect(self.gate.review)
        self.setAcceptDrops(True)
        self.setWindowTitle("Edmond Desk")
        room = self.screen().availableSize()
        self.resize(min(_SIZE[0], room.width()), min(_SIZE[1], room.height() - 32))

    # The database

    @property
    def desk(self) -> Desk:
        if self._desk is None:
            raise Refusal("No utility is open. Choose one first.")
        return self._desk

    @property
    def has_desk(self) -> bool:
        return self._desk is not None

    @property
    def utility_name(self) -> str:
        return self.frame.sidebar.utility.text()

    def start(self, given: str | Location | None, or_refuse: bool = False) -> None:
        try:
            if given:
                return self.open_database(given)
            self._welcome()
        except Refusal as refusal:
            if or_refuse and not (isinstance(refusal, Damaged) or refusal.fields):
                raise
            self._welcome()
            with suppress(Refusal):  # It is not even a location.
                self._go_to_remedy(locate(given or ""), refusal)
            self.current.refuse(refusal)

    def open_database(self, given: str | Location, message: str = "") -> None:
        desk = Desk.unsigned(given, clock=self.clock)
        self._close_tabs()
        self.close_database()
        self._desk = desk
        shipped.remember_opened(str(desk.location))
        self.show_utility()
        self.housekeeping.start()
        self._reopen_tabs()
        self.seat(desk)
        if message:
            self.current.notices.say(message)

    def close_database(self) -> None:
        self.housekeeping.stop()
        self.work.wind_up()
        self.gate.idle.stop()
        if self._desk:
            self.navigator.close_others()
            self.drafts.store()
            self._desk.close()
            self._desk, self.drafts = None, Drafts()
        self.frame.show_place()

    def seat(self, desk: Desk, stay: bool = False) -> None:
        access, is_another = desk.access(), (desk.who, bool(desk.user)) != (self.desk.who, bool(self.desk.user))
        if is_another and not stay:
            self._close_tabs()
        self._desk = desk
        if is_another and stay:
            earlier = self.drafts
            self._take_drafts()
            self.drafts.take_over(earlier)
        elif is_another:
            self._reopen_tabs()
        self.frame.sidebar.show_user(desk.who if access.sign_in else "")
        self.gate.open(access.idle_minutes if access.sign_in else 0)
        if access.sign_in and desk.user is None:
            self.gate.lock()

    def show_utility(self) -> None:
        utility = self.desk.utility()
        self.frame.sidebar.show_utility(utility)
        self.setWindowTitle(f"{utility.name} · Edmond Desk".replace("[*]", "[*][*]"))

    def overview(self, account_id: int) -> Overview:
        from edmond_desk.desk.counter.overview import open_overview  # The window is ready before it is loaded.

        if (stamp := (self.desk.edition, self.desk.stamp())) != self._overviews[0]:
            self._overviews = stamp, {}
        known = self._overviews[1]
        if account_id not in known:
            for closed in set(known) - set(self.navigator.tabs):
                del known[closed]
            known[account_id] = open_overview(self.desk, account_id)
        return known[account_id]

    def back_up_the_day(self) -> None:
        self.housekeeping.back_up_the_day()

    def note_backup(self) -> None:
        self.housekeeping.warn({"backup": ""})

    def _welcome(self) -> None:
        self._close_tabs()
        self.close_database()
        self.navigator.start_over(to.Welcome())
        self.gate.open()

    def _close_tabs(self) -> None:
        self.navigator.close_all()
        self.drafts.store()
        self.search.clear()

    def _take_drafts(self) -> None:
        self.drafts = Drafts(drafts.file_of(self.desk))
        self.drafts.changed.connect(self.frame.show_tabs)

    def _reopen_tabs(self) -> None:
        """Only where work is unfinished. Otherwise the day starts at Today."""
        self._take_drafts()
        try:
            self.navigator.start_over(to.Today(), self.drafts.tabs if self.drafts.forms else ())
        except Refusal as refusal:
            self.current.refuse(refusal)

    # The screens

    @property
    def current(self) -> Screen:
        return self.navigator.current

    @property
    def front(self) -> Screen:
        return self.manual.page or self.gate.page or self.current

    @property
    def unfinished(self) -> list[FormDraft]:
        return list(self.drafts.forms.values())

    def discard(self, draft_key: str) -> None:
        trails = self.navigator.trails
        self.navigator.close([trail for trail in trails if draft_key in (screen.draft_key for screen in trail.screens)])
        self.drafts.forget(draft_key)

    def go(self, destination: to.Destination, message: str = "", instead: bool = False) -> None:
        self.navigator.go(destination, instead)
        self._arrive(message)

    def push(self, screen: QWidget, message: str = "", instead: bool = False) -> None:
        assert isinstance(screen, Screen)
        self.navigator.push(screen, instead)
        self._arrive(message)

    def back(self, message: str = "") -> None:
        self.navigator.back()
        self._arrive(message)

    def is_showing(self, screen: QWidget) -> bool:
        return self.stack.currentWidget() is screen

    def say(self, message: str, level: Level = Level.NOTE) -> None:
        self.current.notices.say(message, level)

    def start_search(self, text: str) -> None:
        self._dispatcher.find()
        self.search.insert(text)

    def handler(self, action: Action) -> Callable[[], object] | None:
        return self._dispatcher.handler(action)

    def perform(self, action: Action) -> None:
        if handler := self.handler(action):
            handler()

    def _arrive(self, message: str) -> None:
        if message:
            self.say(message)
        self.gate.review()

    # Refusals

    def guard(self, step: Callable[[], object], again: Callable[[], object] | None = None) -> None:
        """Once a supervisor has approved, it takes the step `again`."""
        try:
            step()
        except NeedsSupervisor as refusal:
            from edmond_desk.ui.window.approval import ask_approval

            if self.gate.page or not (supervisor := ask_approval(self, self.desk, refusal)):
                return self.refuse(refusal)
            with approved_by(supervisor):
                self.guard(again or step)
        except Refusal as refusal:
            self.refuse(refusal)

    def refuse(self, refusal: Refusal) -> None:
        """It is shown on the present screen, unless its remedy is elsewhere."""
        if self.has_desk and isinstance(refusal, Outdated):
            self.start(self.desk.location)
        elif self.has_desk and isinstance(refusal, Damaged):
            self._go_to_remedy(self.desk.location, refusal)
        elif self.has_desk and isinstance(refusal, NeedsSignIn):
            self.gate.lock()
        elif isinstance(refusal, InDoubt):
            self.drafts.doubted = self.current.draft_key
        elif isinstance(refusal, GotThrough) and self.drafts.doubted:
            if self.drafts.doubted == self.current.draft_key:
                return self.current.done(refusal.message)
            self.discard(self.drafts.doubted)
        return self.current.refuse(refusal)

    def _go_to_remedy(self, location: Location, refusal: Refusal) -> None:
        """For a database that cannot be used."""
        if not isinstance(location, Path):
            self.go(to.ServerConnection(location))
        elif isinstance(refusal, Damaged) or (isinstance(refusal, Absent) and backup_folder.listed(location)):
            if backup_folder.listed(location):
                refusal.message += " The latest backup is selected below."
            if not isinstance(self.navigator.trail.places[-1], to.BackupRecovery):
                self.go(to.BackupRecovery(location))

    # Qt's events

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = self.menus.context_menu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(event.globalPos())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if self.has_desk and not self.gate.page and any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = tuple(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        self.guard(partial(self._take_files, paths))

    def _take_files(self, paths: tuple[Path, ...]) -> None:
        self.manual.put_away()
        if not self.current.take_files(paths):
            self.go(to.FileImport(self.current.account_id, paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.work.is_saving:
            event.ignore()
            return
        if self.navigator.trails:
            self.current.leave()
        if self.isVisible() and self.unfinished and not self.drafts.store() and not self._may_discard():
            event.ignore()
            return
        self._close_tabs()
        self.close_database()
        event.accept()

    def _may_discard(self) -> bool:
        """For drafts that could not be kept."""
        from PySide6.QtWidgets import QMessageBox  # Each Qt class that is imported delays the start.

        titles = words.series(dict.fromkeys(draft.title for draft in self.unfinished))
        buttons = QMessageBox.StandardButton
        box = QMessageBox(QMessageBox.Icon.Question, "Edmond Desk", "", buttons.Discard | buttons.Cancel, self)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(f"What you typed under {titles} is not saved, and will be lost. Do you want to exit anyway?")
        box.setDefaultButton(buttons.Cancel)
        return box.exec() == buttons.Discard
