"""Decides what an action does, given where the clerk is."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication, QTextEdit

from edmond_desk.desk.counter.search import has_water_service
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.actions import Action
from edmond_desk.ui.window import router, table_tools
from edmond_desk.ui.window.cover import Cover
from edmond_desk.ui.window.frame import Frame
from edmond_desk.ui.window.gate import Gate
from edmond_desk.ui.window.menus import Performer
from edmond_desk.ui.window.navigator import Navigator

if TYPE_CHECKING:
    from edmond_desk.ui.manual.reader import ManualScreen

Handler = Callable[[], object]
_KEYS_TOPIC = "keys.md"


def _read_manual() -> None:
    from edmond_desk.ui.manual.reader import ManualScreen  # The window is ready before it is loaded.

    ManualScreen.prepare()


class Dispatcher:
    def __init__(self, window: Performer, navigator: Navigator, frame: Frame, gate: Gate, manual: Cover) -> None:
        self._window, self._navigator, self._frame, self._gate, self._manual = window, navigator, frame, gate, manual
        self._finder = frame.finder
        self._reader: ManualScreen | None = None
        self._anywhere: dict[Action, Handler] = {
            actions.MANUAL: self._open_manual,
            actions.SHORTCUTS: partial(self._open_manual, _KEYS_TOPIC),
            actions.EXIT: lambda: frame.window().close(),
        }
        self._finder.wanted.connect(lambda: window.guard(self._show_matches))

    def handler(self, action: Action) -> Handler | None:
        """The screen's own comes first. None if the action cannot be done just now."""
        screen = self._window.front
        if action == actions.ISSUE and not any(offer.action == action for offer in screen.offers):
            action = actions.SAVE  # A payment or an adjustment is posted by saving it.
        offers = screen.available()
        if offered := next((offer.handler for offer in offers if offer.action == action and offer.handler), None):
            return offered
        if action == actions.COPY and isinstance(text := QApplication.focusWidget(), QTextEdit):
            return text.copy  # One that cannot be edited does not claim the key for itself.
        if action in self._anywhere:
            return self._anywhere[action]
        if self._gate.page or (action.needs_utility and not self._window.has_desk):
            return None
        if action.needs_water and not has_water_service(self._window.desk):
            return None
        if self._manual.page:
            handler = self._going_to(action) or (self.find if action == actions.FIND else None)
            return handler and partial(self._leave_manual_for, handler)
        if action in table_tools.ACTIONS:
            return table_tools.handler(action, self._navigator.current)
        return self._going_to(action) or self._of_the_window(action)

    def find(self) -> None:
        self._finder.box.setFocus()
        self._finder.box.selectAll()

    def _stop_work(self) -> None:
        self._window.work.stop()
        self._navigator.current.stopped()

    def _going_to(self, action: Action) -> Handler | None:
        account_id = self._navigator.current.account_id
        if action.opens is None:
            return None
        if action.opens is to.FileImport:
            return partial(self._go, to.FileImport(account_id))
        if not issubclass(action.opens, to.AccountDestination):
            return partial(self._go, action.opens())
        return partial(self._go, action.opens(account_id)) if account_id else partial(self._ask_for_account, action)

    def _go(self, destination: to.Destination) -> None:
        go = partial(self._window.go, destination)
        if router.is_loaded(kind := type(destination)):
            go()
        else:
            self._once_loaded(partial(router.screen_class, kind), go)

    def _once_loaded(self, load: Handler, then: Handler) -> None:
        """A first import can take longer than the window may be held."""
        self._window.work.load(None, "", load, lambda _: self._window.guard(then))

    def _of_the_window(self, action: Action) -> Handler | None:
        window, navigator = self._window, self._navigator
        has_tabs = len(navigator.tabs) > 1
        match action:
            case actions.FIND:
                return self.find
            case actions.COMMANDS:
                return self._open_palette
            case actions.BACK:
                return self._back
            case actions.NEXT_TAB if has_tabs:
                return partial(self._turn_tab, 1)
            case actions.PREVIOUS_TAB if has_tabs:
                return partial(self._turn_tab, -1)
            case actions.CLOSE_TAB if navigator.trail.destination != to.Today():
                return partial(navigator.close_tab, navigator.trail.tab)
            case actions.STOP if window.work.busy:
                return self._stop_work
            case actions.LOCK if window.desk.user:
                return self._gate.lock
        return None

    def _back(self) -> None:
        window, screen = self._window, self._navigator.current
        if table_tools.end_filter(screen):
            return
        if window.work.is_working_for(screen):  # Not a run or a print job, which goes on while the counter is served.
            window.work.stop_for(screen)
            screen.stopped()
        elif self._navigator.overlay or self._navigator.trail.places[-1] == to.Today():
            self._finder.box.clear()
            window.back()
            if window.is_showing(screen):
                screen.begin()
        elif self._finder.box.hasFocus():
            screen.begin()
        else:
            screen.leave()
            draft = window.drafts.forms.get(screen.draft_key)
            window.back()
            if draft and not window.is_showing(screen):
                window.say(f"What you typed under {draft.title} is not saved yet. It is kept, and listed on Today.")

    def _turn_tab(self, step: int) -> None:
        navigator = self._navigator
        tabs = navigator.tabs
        navigator.show(navigator.latest_in(tabs[(tabs.index(navigator.trail.tab) + step) % len(tabs)]))

    def _ask_for_account(self, action: Action) -> None:
        if not self._navigator.overlay:
            self._finder.box.clear()
        self._finder.asking_for = action
        self._navigator.lay_over(self._finder)
        self._frame.show_place()
        self._finder.refresh()
        self.find()

    def _show_matches(self) -> None:
        if not self._navigator.overlay:
            self._finder.asking_for = None
        if self._finder.box.text().strip() or self._finder.asking_for:
            self._navigator.lay_over(self._finder)
            self._finder.box.setFocus()
            self._finder.refresh()
        elif self._navigator.overlay:
            self._window.back()
            self._finder.box.setFocus()

    def _open_palette(self) -> None:
        from edmond_desk.ui.window.palette import Palette  # The window is ready before it is loaded.

        Palette(self._frame.window(), self._window).show()

    def _open_manual(self, topic: str = "") -> None:
        if self._reader is None:
            self._once_loaded(_read_manual, partial(self._show_manual, topic))
        elif topic or not self._manual.page:
            self._show_manual(topic)

    def _show_manual(self, topic: str) -> None:
        from edmond_desk.ui.manual.reader import ManualScreen

        if self._gate.page:
            topic = topic or router.SIGN_IN_TOPIC
        elif self._navigator.overlay:
            topic = topic or router.SEARCH_TOPIC
        self._reader = self._reader or ManualScreen(self._window, self._manual.put_away)
        self._manual.lay(self._reader)
        self._reader.open_at(topic or router.topic_of(self._navigator.trail.places[-1]))

    def _leave_manual_for(self, handler: Handler) -> None:
        self._manual.put_away()
        handler()
