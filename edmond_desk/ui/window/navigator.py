"""What is open, and the way from one screen to another.

Each destination that is open has a trail: its own screen, and the steps that were opened over it. The trails of one
account share a tab of the window, and any other trail has a tab to itself.
"""

from collections.abc import Hashable, Iterable

from msgspec.structs import asdict, fields, replace
from PySide6.QtCore import QObject, Signal

from edmond_desk.ui.base import actions
from edmond_desk.ui.base.destinations import (
    AccountDestination,
    AccountOverview,
    AccountPage,
    Destination,
    Step,
    Today,
)
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.window import router
from edmond_desk.values.refusal import Refusal

_MOST_TABS, _MOST_TASKS = 8, 3


class Trail:
    def __init__(self, destination: Destination) -> None:
        self.destination = destination
        self.account_id = destination.account_id if isinstance(destination, AccountDestination) else None
        self.screens: list[Screen] = []
        """Empty until it is first shown."""
        self.places: list[Destination] = []
        """For each screen, the destination that it was opened for, or else that of the screen beneath it."""
        self.opener: Trail | None = None
        """Where the clerk was on opening it, and returns to once it is done."""
        self.is_done = False
        """Its own screen has given way to a last step, such as a receipt."""
        self.stamp: object = None
        """How the records stood when it was last shown."""

    @property
    def tab(self) -> Hashable:
        return self if self.account_id is None else self.account_id

    @property
    def is_page(self) -> bool:
        return isinstance(self.destination, AccountPage)

    @property
    def stays(self) -> bool:
        """Its own screen never gives way to another."""
        return self.is_page or self.destination == Today()

    @property
    def title(self) -> str:
        return self.screens[0].title.text() if self.is_done else actions.opening(self.destination).title

    def is_for(self, destination: Destination) -> bool:
        same_account = self.account_id is None or self.account_id == getattr(destination, "account_id", None)
        return type(destination) is type(self.destination) and same_account and not self.is_done


def _asks_for_more(destination: Destination) -> bool:
    """Than just to be there, as for one month or one bill."""
    return any(getattr(destination, field.name) != field.default for field in fields(destination) if not field.required)


class Navigator(QObject):
    moved = Signal()

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        self.trails: list[Trail] = []
        """In the order of their tabs."""
        self.visited: list[Trail] = []
        """The same, with the one that is showing last."""
        self._spares: dict[type[Screen], Screen] = {}
        self.overlay: Screen | None = None
        """The search's matches, which lie over any trail."""

    @property
    def trail(self) -> Trail:
        return self.visited[-1]

    @property
    def current(self) -> Screen:
        return self.overlay or self.trail.screens[-1]

    @property
    def account_id(self) -> int | None:
        """Whose header is showing."""
        return None if self.overlay or not self.visited else self.trail.account_id

    @property
    def tabs(self) -> list[Hashable]:
        return list(dict.fromkeys(trail.tab for trail in self.trails))

    def latest_in(self, tab: Hashable) -> Trail:
        return next(trail for trail in reversed(self.visited) if trail.tab == tab)

    def is_unfinished(self, tab: Hashable) -> bool:
        drafted = (draft.destination for draft in self._shell.unfinished)
        if isinstance(tab, Trail):
            return any(map(tab.is_for, drafted))
        return any(isinstance(place, AccountDestination) and place.account_id == tab for place in drafted)

    def go(self, destination: Destination, instead: bool = False) -> None:
        if isinstance(destination, Step):
            self.push(self._screen_for(destination), instead, destination)
            return
        left = self.trail if self.visited else None
        trail = next((trail for trail in self.trails if trail.is_for(destination)), None) or Trail(destination)
        is_new = not trail.screens or (_asks_for_more(destination) and destination != trail.destination)
        screen = self._screen_for(destination) if is_new else None  # If it refuses, nothing has changed.
        self._leave()
        if screen:
            self._cut(trail, 0)
            trail.destination = destination
            self._add(trail, screen, destination)
        elif trail is left and not self.overlay:
            self._cut(trail, 1)
        if trail not in self.trails:
            self._open(trail)
        if left and trail is not left:
            trail.opener = left
            if instead and not self._pop(left):
                trail.opener = left.opener
        self._show(trail, begins=is_new or trail is left)

    def push(self, screen: Screen, instead: bool = False, place: Destination | None = None) -> None:
        self._leave()
        trail = self.trail
        place = place or trail.places[-1]
        if instead and (len(trail.screens) > 1 or not trail.stays):
            self._cut(trail, len(trail.screens) - 1)
            trail.is_done = trail.is_done or not trail.screens
        self._add(trail, screen, place)
        self._show(trail, begins=True)

    def back(self) -> None:
        """One step, or from a tab's own screen to where the clerk was before it."""
        trail = self.trail
        if self.overlay:
            self.show(trail)
        elif len(trail.screens) > 1:
            self._pop(trail)
            self._return_to(trail)
        elif not trail.is_page:
            self.close([trail])
        elif others := [other for other in self.visited if other.tab == trail.tab and not other.is_page]:
            self.show(others[-1])
        elif (overview := self._overview_of(trail.tab)) and overview is not trail:
            self.show(overview)
        else:
            self.close_tab(trail.tab)

    def show(self, trail: Trail) -> None:
        """As it was left."""
        if not trail.screens:
            try:
                screen = self._screen_for(trail.destination)
            except Refusal:
                self._discard([trail])
                if not self.trail.screens or self._shell.stack.currentWidget() is not self.current:
                    self.go(Today())
                raise
            self._leave()
            self._add(trail, screen, trail.destination)
            self._show(trail, begins=True)
        else:
            self._leave()
            self._show(trail, begins=False)

    def lay_over(self, screen: Screen) -> None:
        if self.overlay is not screen:
            self._leave()
            self.overlay = screen
            self._shell.stack.setCurrentWidget(screen)
            self.moved.emit()

    def close_tab(self, tab: Hashable) -> None:
        self.close([trail for trail in self.trails if trail.tab == tab])

    def close(self, trails: list[Trail]) -> None:
        """Today stays, and so does the last that is open."""
        trails = [trail for trail in trails if trail.destination != Today()]
        if len(trails) == len(self.trails):
            return
        was = self.trail
        self._discard(trails)
        if was not in trails:
            self.moved.emit()
        elif was.opener in self.trails and not was.is_page:
            self._return_to(was.opener)
        else:
            self._return_to(self.latest_in(was.tab) if was.tab in self.tabs else self.trail)

    def start_over(self, first: Destination, reopened: Iterable[Destination] = ()) -> None:
        """The `reopened` are drawn only when they are first shown."""
        self.close_all()
        self.go(first)
        opened = self.trail
        for destination in reopened:
            trail = next((trail for trail in self.trails if trail.is_for(destination)), None) or Trail(destination)
            if trail not in self.trails:
                self._open(trail)
            self.visited.remove(trail)
            self.visited.append(trail)
        if self.trail is opened:  # Showing it again would take the cursor from where it has just begun.
            self.moved.emit()
        else:
            self.show(self.trail)

    def close_others(self) -> None:
        self._discard(self.visited[:-1])

    def close_all(self) -> None:
        self.overlay = None
        self._discard(list(self.trails))

    def _screen_for(self, destination: Destination) -> Screen:
        if (kind := router.screen_class(type(destination))) not in self._spares:
            return router.screen_for(self._shell, destination)
        self._spares[kind].reopen(**asdict(destination))
        return self._spares.pop(kind)

    def _overview_of(self, tab: Hashable) -> Trail | None:
        trails = (trail for trail in self.trails if trail.tab == tab)
        return next((trail for trail in trails if isinstance(trail.destination, AccountOverview)), None)

    def _open(self, trail: Trail) -> None:
        """The tabs that were used longest ago make room, and those with unfinished work last. Drafts are kept."""
        if trail.account_id is not None and not trail.is_page:
            tasks = [other for other in self.visited if other.tab == trail.tab and not other.is_page]
            self._discard([other for other in tasks if other.is_done or other in tasks[: 1 - _MOST_TASKS]])
        if trail.tab not in self.tabs and len(self.tabs) >= _MOST_TABS:
            latest_first = list(dict.fromkeys(other.tab for other in reversed(self.visited)))
            others = [tab for tab in reversed(latest_first[1:]) if tab != self.trails[0].tab]
            oldest = min(others, key=self.is_unfinished)
            self._discard([other for other in self.trails if other.tab == oldest])
        self.trails.append(trail)
        self.visited.insert(0, trail)

    def _add(self, trail: Trail, screen: Screen, place: Destination) -> None:
        screen.destination = trail.destination
        if draft := self._shell.drafts.forms.get(screen.draft_key):  # A form that opens filled in knew no tab yet.
            self._shell.drafts.keep(screen.draft_key, replace(draft, destination=trail.destination))
        if trail.account_id is not None:
            screen.account_id = screen.account_id or trail.account_id
            if not trail.screens:
                screen.hide_title()
        if trail.screens:
            screen.offer_way_back("Back")
        elif not trail.stays and self.trails:
            screen.offer_way_back("Close")
        trail.screens.append(screen)
        trail.places.append(place)
        trail.stamp = None
        self._shell.stack.addWidget(screen)

    def _pop(self, trail: Trail) -> bool:
        """False if that closed it."""
        if len(trail.screens) > 1:
            self._cut(trail, len(trail.screens) - 1)
        elif not trail.stays:
            self._discard([trail])
        return trail in self.trails

    def _discard(self, trails: list[Trail]) -> None:
        for trail in trails:
            self._cut(trail, 0)
        self.trails = [trail for trail in self.trails if trail not in trails]
        self.visited = [trail for trail in self.visited if trail not in trails]

    def _cut(self, trail: Trail, keep: int) -> None:
        while len(trail.screens) > keep:
            screen = trail.screens.pop()
            trail.places.pop()
            screen.leave()
            self._shell.work.stop_for(screen)
            is_spare = screen.reusable and trail.account_id is not None and not trail.screens
            if not (is_spare and self._spares.setdefault(type(screen), screen) is screen):
                screen.deleteLater()  # Taken off the stack now, it would bring another screen to the top.

    def _stamp(self) -> object:
        try:
            return self._shell.desk.stamp()
        except Refusal:  # No utility is open, or its server is away. Neither must keep the clerk on a screen.
            return object()

    def _leave(self) -> None:
        if self.visited and self.trail.screens:
            self.current.leave()

    def _return_to(self, trail: Trail) -> None:
        if trail.screens:
            trail.screens[-1].notices.say("")
            trail.stamp = object()
        self.show(trail)

    def _show(self, trail: Trail, begins: bool) -> None:
        self.overlay = None
        self.visited.remove(trail)
        self.visited.append(trail)
        screen, seen, trail.stamp = self.current, trail.stamp, self._stamp()
        cursor = screen.focusWidget()
        self._shell.stack.setCurrentWidget(screen)
        self.moved.emit()
        if seen not in (None, trail.stamp):
            screen.refresh()
        if begins or cursor is None or not cursor.isVisibleTo(screen):
            screen.begin()
        else:
            cursor.setFocus()
        self._shell.work.report()
