"""What every screen has: a title, a place for messages, a body, and its actions along the foot."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtWidgets import QMenu, QWidget

from edmond_desk.desk.core.session import Desk, at_the_counter
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.actions import Action
from edmond_desk.ui.base.destinations import Destination, Today
from edmond_desk.ui.base.offers import Offer, add_offers
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.parts import Button, Level, Look, Notices, TextRole, column, label, row, show_text
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Refusal

T = TypeVar("T")
Handler = Callable[[], object]


def _let_go(attributes: dict[str, object], names: Sequence[str], _: object = None) -> None:
    for name in names:
        attributes.pop(name, None)


class Screen(QWidget):
    account_id: int | None = None
    """Whose screen it is."""

    destination: Destination = Today()
    """The tab that it is in, which the window sets. A draft leads back there."""

    reusable = False
    """Once closed, it is kept for the next account, since building it takes longer than filling it."""

    draft_key = ""
    """Under which its unsaved typing is kept."""

    bulky: tuple[str, ...] = ()
    """Attributes to drop once it is destroyed. Its handlers keep the rest until a full collection, which is rare."""

    def __init__(self, shell: Shell, title: str, subtitle: str = "") -> None:
        super().__init__(shell.stack)  # Its last parent from the first, or it would be styled twice.
        self.destroyed.connect(partial(_let_go, vars(self), self.bulky))
        self.shell = shell
        self.offers: list[Offer] = []
        self.title, self.subtitle, self.notices = label(role=TextRole.TITLE), label(role=TextRole.MUTED), Notices()
        self.body = column(spacing=10)
        self._titled = True
        self._buttons, self._last_buttons = row(spacing=8), row(spacing=8)
        self._more: Button | None = None
        self._unplaced = QWidget(self)
        self._unplaced.hide()
        heading = column(self.title, self.subtitle, spacing=0)
        layout = column(heading, self.notices, self.body, row(self._buttons, None, self._last_buttons), grow=2)
        layout.setContentsMargins(18, 12, 18, 12)
        self.setLayout(layout)
        self.name(title, subtitle)

    @staticmethod
    def prepare() -> None:
        """Fills any cache that the first such screen would wait for. It is called once, perhaps on a worker."""

    @property
    def desk(self) -> Desk:
        return self.shell.desk

    def name(self, title: str, subtitle: str = "") -> None:
        self.title.setText(title)
        self.title.setVisible(self._titled and bool(title))
        show_text(self.subtitle, subtitle)
        self.setAccessibleName(title)

    def hide_title(self) -> None:
        """Where a tab just above it says the same."""
        self._titled = False
        self.title.hide()

    def button(
        self, action: Action | str, handler: Handler | None = None, title: str = "", primary: bool = False
    ) -> Button:
        """Offers an action, with a button for the screen to place. It is offered while the button is visible.

        A listed action needs no handler, and may be given a more exact title. Plain words make one of the screen's own.
        """
        action = Action(action) if isinstance(action, str) else action
        clicked = partial(self._clicked, handler or partial(self.shell.perform, action))
        button = Button(title or action.title, clicked, Look.PRIMARY if primary else Look.PLAIN, action.keys)
        button.stray_click.connect(self.begin)
        self.offers.append(Offer(action, handler, button, self))
        return button

    def offer(
        self, action: Action | str, handler: Handler | None = None, title: str = "", primary: bool = False
    ) -> Button:
        """With its button at the foot."""
        button = self.button(action, handler, title, primary)
        end = self._buttons.count()
        self._buttons.insertWidget(end - 1 if self._more else end, button)  # More stays last.
        return button

    def offer_more(self, action: Action | str, handler: Handler | None = None, title: str = "") -> Button:
        """For what is seldom needed: it is listed under More. Hide the returned button to take it off."""
        if self._more is None:
            self._more = Button("More", lambda: None, Look.MORE)
            self._more.setMenu(menu := QMenu(self._more))
            menu.aboutToShow.connect(partial(self._list_more, menu))
            self._buttons.addWidget(self._more)
        button = self.button(action, handler, title)
        button.setParent(self._unplaced)
        button.show()
        self.offers[-1] = Offer(self.offers[-1].action, handler, button, self._unplaced)
        return button

    def offer_last(self, action: Action | str, handler: Handler | None = None, title: str = "") -> Button:
        """At the right of the foot, for the ways out of a screen."""
        self._last_buttons.addWidget(button := self.button(action, handler, title))
        return button

    def offer_way_back(self, title: str) -> None:
        if not any(offer.action == actions.BACK for offer in self.offers):
            self.offer_last(actions.BACK, title=title)

    def available(self) -> list[Offer]:
        return [offer for offer in self.offers if offer.is_available]

    def run(self, title: str, work: Callable[[Progress], T], then: Callable[[T], object], stores: bool = False) -> None:
        """Long work for this screen, in place of any that it had going. With no title, no progress is shown.

        It goes on behind another tab, and `then` waits until the screen is showing. Closing the screen stops it.
        """
        self.shell.work.start(self, title, work, then, stores)

    def write(self, work: Callable[[], T], then: Callable[[T], object]) -> None:
        """Stores something, off the window's thread. No key or click takes effect until `then` has been called."""
        self.shell.work.write(at_the_counter()(work), then)

    def fetch(self, title: str, work: Callable[[], T], then: Callable[[T], object]) -> None:
        """Reads what the next key needs, where that grows with the utility. Keys wait, as they do for `write`."""
        self.shell.work.load(self, title, work, then)

    def _clicked(self, handler: Handler) -> None:
        if self.isVisible():  # The second half of a double click may come after the screen has gone.
            self.shell.guard(handler)

    def _list_more(self, menu: QMenu) -> None:
        menu.clear()
        add_offers(menu, [offer for offer in self.available() if offer.within is self._unplaced])

    def reopen(self, **fields: Any) -> None:
        """For a `reusable` screen: forgets its last account, and starts on the destination with those fields."""
        raise NotImplementedError

    def stopped(self) -> None:
        """Called when the clerk stops long work."""
        self.notices.say("The work was stopped.")

    def begin(self) -> None:
        """Puts the cursor where the work starts."""

    def refresh(self) -> None:
        """Called on coming back, since something may have been stored meanwhile."""

    def leave(self) -> None:
        """Called before another screen shows, and before this one is closed."""

    def take_files(self, paths: Sequence[Path]) -> bool:
        """True if the screen has a use of its own for files dropped on it."""
        return False

    def done(self, message: str) -> None:
        self.shell.back(message)

    def refuse(self, refusal: Refusal) -> None:
        self.notices.say(refusal.message, Level.ERROR)
