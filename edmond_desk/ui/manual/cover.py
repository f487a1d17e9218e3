"""The manual, laid over the desk."""

from __future__ import annotations

from typing import TYPE_CHECKING

from edmond_desk.ui.manual.topics import topic
from edmond_desk.ui.widgets.cover import Cover

if TYPE_CHECKING:
    from edmond_desk.ui.manual.reader import ManualScreen


class ManualCover(Cover):
    reader: ManualScreen | None = None

    def open(self) -> None:
        from edmond_desk.ui.manual.reader import ManualScreen  # The window is ready before it is loaded.

        if self.is_on:
            return
        shell = self._shell
        self.reader = self.reader or ManualScreen(shell, self.put_away)
        self.lay(self.reader, self.reader.page)
        self.reader.open_at(topic(type(shell.gate.page or shell.current)), shell.search.isVisibleTo(self._beneath))
