"""What the window does unasked: the day's backup, and a look at where the records are kept."""

from functools import partial

from PySide6.QtCore import QTimer

from edmond_desk.desk.core.session import Desk
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.parts import Level, Notices
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Damaged, Refusal

_FIRST_MS, _EVERY_MS = 5_000, 30 * 60_000


def _look_after(desk: Desk, again: bool, progress: Progress) -> dict[str, str]:
    from edmond_desk.desk.admin import backups, server  # The window is ready before they are loaded.

    found = {"share": server.share_warning(desk.location)}
    try:
        if backups.is_due(desk, again):
            backups.back_up(desk, progress)
        else:
            backups.copy_latest(desk.location)
        found["backup"] = ""
    except Damaged:
        raise
    except Refusal as refusal:
        found["backup"] = f"Today's backup needs attention. {refusal.message}"
    return found


class Housekeeping(Notices):
    """Its warnings stand above every screen, until their cause has gone."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        self._warnings: dict[str, str] = {}
        self.timer = QTimer(self, singleShot=True)
        self.timer.timeout.connect(self._on_time)
        self.setContentsMargins(18, 8, 18, 0)

    def start(self) -> None:
        self.timer.start(_FIRST_MS)

    def stop(self) -> None:
        self.timer.stop()
        self.warn(dict.fromkeys(self._warnings, ""))

    def warn(self, by_cause: dict[str, str]) -> None:
        self._warnings |= by_cause
        self.show_all((Level.WARNING, text) for text in self._warnings.values())

    def _on_time(self) -> None:
        self.timer.start(_EVERY_MS)
        self._shell.work.start_lasting("", partial(_look_after, self._shell.desk, False), self.warn)

    def back_up_the_day(self) -> None:
        """The morning's backup holds none of the day's work."""
        self._shell.work.start_lasting("", partial(_look_after, self._shell.desk, True), self.warn)
