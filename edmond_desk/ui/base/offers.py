"""An action as one screen offers it."""

from collections.abc import Callable, Iterable

from PySide6.QtWidgets import QMenu, QWidget

from edmond_desk.ui.base.actions import Action
from edmond_desk.ui.widgets.parts import Button, key_text, menu_text
from edmond_desk.values.record import Record


class Offer(Record, frozen=True, gc=True):
    """Its button holds its title, and whether it can be done just now."""

    action: Action
    handler: Callable[[], object] | None
    """With none, it does what the action always does."""
    button: Button
    within: QWidget

    @property
    def title(self) -> str:
        return self.button.accessibleName()

    @property
    def is_available(self) -> bool:
        return self.button.isVisibleTo(self.within) and self.button.isEnabledTo(self.within)


def add_offers(menu: QMenu, offers: Iterable[Offer]) -> None:
    """Their keys are only shown here. The menu bar's own entries answer to them."""
    for offer in offers:
        entry = menu.addAction(f"{menu_text(offer.title)}\t{key_text(offer.action.keys)}".rstrip())
        entry.triggered.connect(offer.button.click)
