"""What stands around the screens: the sidebar, the search box, the tabs and the account's header."""

from collections.abc import Hashable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from edmond_desk.ui.base import actions
from edmond_desk.ui.base.actions import Action
from edmond_desk.ui.base.destinations import AccountDestination, Destination, Payment, Today, Welcome
from edmond_desk.ui.base.drafts import RecentAccount
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.counter.find import FindScreen
from edmond_desk.ui.widgets.parts import column, frame, row
from edmond_desk.ui.window.account_header import AccountHeader
from edmond_desk.ui.window.housekeeping import Housekeeping
from edmond_desk.ui.window.navigator import Navigator, Trail
from edmond_desk.ui.window.sidebar import Sidebar
from edmond_desk.ui.window.tab_bars import Tab, TabBar
from edmond_desk.values.refusal import Refusal

_SEARCH_WIDTH, _LEAST_HEIGHT, _MOST_ROOMY_TABS = 330, 400, 5


class Frame(QWidget):
    def __init__(self, shell: Shell, navigator: Navigator) -> None:
        super().__init__()
        self._shell, self._navigator = shell, navigator
        self._header: AccountHeader | None = None

    def build(self) -> None:
        """Once it has its place in the window, since a widget that changes parent has its whole tree styled again."""
        shell = self._shell
        self.sidebar, self.housekeeping = Sidebar(self._perform), Housekeeping(shell)
        self.tabs = TabBar("Open tabs", shell.guard)
        # Or the window would grow until the account's header fit over the tallest screen of any other tab.
        shell.stack.setMinimumHeight(_LEAST_HEIGHT)
        self._top = frame("top", top := row(spacing=14))
        self._screens = column(self._top, self.housekeeping, shell.work, shell.stack, spacing=0, grow=3)
        self.setLayout(row(self.sidebar, self._screens, spacing=0))
        self.finder = FindScreen(shell)
        shell.stack.addWidget(self.finder)
        self.finder.box.setFixedWidth(_SEARCH_WIDTH)
        top.setContentsMargins(18, 0, 10, 0)
        top.addWidget(self.finder.box)
        top.addWidget(self.tabs, 1, Qt.AlignmentFlag.AlignBottom)

    @property
    def header(self) -> AccountHeader:
        """It is made when the first account is opened, so that the window shows sooner."""
        if self._header is None:
            tabs = TabBar("The account's tabs", self._shell.guard)
            self._header = AccountHeader(tabs, partial(self._perform, actions.TAKE_PAYMENT))
            self._screens.insertWidget(self._screens.indexOf(self._shell.work), self._header)
        return self._header

    def show_place(self) -> None:
        """Where the clerk now is."""
        shell, navigator = self._shell, self._navigator
        self.sidebar.setVisible(shell.has_desk)
        self._top.setVisible(shell.has_desk)
        if (account_id := navigator.account_id) is not None:
            self._show_account(account_id)
        elif self._header:
            self._header.hide()
        if shell.has_desk and navigator.trails:
            if navigator.overlay:
                self.sidebar.mark(self.finder.asking_for or actions.FIND)
            else:
                self.sidebar.mark(actions.opening(navigator.trail.destination))
            self.show_tabs()
            places = (trail.destination for trail in navigator.visited if not trail.is_done)
            shell.drafts.note_tabs([place for place in places if place != Welcome()])

    def show_tabs(self) -> None:
        navigator = self._navigator
        if not navigator.trails:
            return
        self.tabs.show_tabs([self._window_tab(tab) for tab in navigator.tabs])
        if (account_id := navigator.account_id) is not None:
            self.header.tabs.show_tabs(self._account_tabs(account_id))

    def _show_account(self, account_id: int) -> None:
        try:
            overview = self._shell.overview(account_id)
        except Refusal:  # The server is away. The last account's header must not pass for this one's.
            self.header.hide()
            return
        file = overview.file
        self._shell.drafts.note_visit(
            RecentAccount(account_id, file.account.number, file.customer.name, file.premise.street)
        )
        self.header.show_account(overview)
        trail = self._navigator.trail
        self.header.payment.setVisible(not trail.is_for(Payment(account_id)))
        self.header.show()

    def _window_tab(self, tab: Hashable) -> Tab:
        navigator = self._navigator
        trail = navigator.latest_in(tab)
        close = None if trail.destination == Today() else partial(navigator.close_tab, tab)
        show, is_current = partial(navigator.show, trail), tab == navigator.trail.tab
        is_compact = not is_current and len(navigator.tabs) > _MOST_ROOMY_TABS
        title, icon = trail.title, ""
        if trail.account_id is not None:
            title, icon = self._shell.drafts.name_of(trail.account_id), "account"
        return Tab(title, show, close, is_current, navigator.is_unfinished(tab), icon, is_compact)

    def _account_tabs(self, account_id: int) -> list[Tab]:
        """Its pages, its open tasks, and the tasks that were closed unfinished."""
        shell, navigator = self._shell, self._navigator
        unfinished = [draft.destination for draft in shell.unfinished if _is_about(draft.destination, account_id)]
        tasks = [trail for trail in navigator.trails if trail.account_id == account_id and not trail.is_page]
        tabs = []
        for action in actions.ACCOUNT_PAGES:
            assert action.opens
            is_current = isinstance(navigator.trail.destination, action.opens)
            has_draft = any(isinstance(destination, action.opens) for destination in unfinished)
            tabs.append(Tab(action.title, partial(shell.go, action.opens(account_id)), None, is_current, has_draft))
        for task in tasks:
            show, close = partial(navigator.show, task), partial(navigator.close, [task])
            tabs.append(Tab(task.title, show, close, task is navigator.trail, any(map(task.is_for, unfinished))))
        for closed in {type(destination): Trail(destination) for destination in unfinished}.values():
            if not (closed.is_page or any(task.is_for(closed.destination) for task in tasks)):
                tabs.append(Tab(closed.title, partial(shell.go, closed.destination), is_unfinished=True))
        return tabs

    def _perform(self, action: Action) -> None:
        self._shell.guard(partial(self._shell.perform, action))


def _is_about(destination: Destination, account_id: int) -> bool:
    return isinstance(destination, AccountDestination) and destination.account_id == account_id
