"""The first start, and changing to another utility. The demo has a database of its own."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFileDialog, QFrame

from edmond_desk.desk.core import shipped
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.widgets.parts import Button, card, column, label, row
from edmond_desk.ui.window import sidebar
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Damaged

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


def _choice(title: str, about: str, *buttons: Button) -> QFrame:
    choice = card(label(title, "figure"), label(about, "muted"), None, row(*buttons, None), spacing=8, margin=18)
    choice.setFixedSize(372, 200)
    return choice


class WelcomeScreen(Screen):
    menu_key = "Ctrl+O"

    def __init__(self, shell: Window) -> None:
        super().__init__(shell, "")
        self._demo = self.button("Open the demo", "Enter", self._open_demo, primary=True)
        afresh = [self.button("Make it afresh", "Ctrl+R", self._make_demo)] if shipped.demo_database().exists() else []
        made = shipped.utility_database().exists()
        own = self.button("Open it" if made else "Set it up", "Ctrl+G", self._own_utility)
        demo = _choice(
            "Try the demo",
            "A made-up utility with two years of bills on every schedule. It is kept apart from real records.",
            self._demo,
            *afresh,
        )
        real = _choice(
            "Your utility" if made else "Start a new utility",
            f"Its records are kept in {shipped.data_folder()}.",
            own,
            self.button("Open another file", "Ctrl+B", self._open_file),
        )
        restore = [] if made else [self.button("Restore", "Ctrl+W", self._restore)]
        shared = _choice(
            "Records kept elsewhere",
            "Several counters share one PostgreSQL server."
            + " Or bring a utility here from its backup." * bool(restore),
            self.button("Shared server", "Ctrl+T", self._server),
            *restore,
        )
        if not shell.has_desk and (last := shipped.last_opened()):
            self.action("Back to the last utility", "Esc", lambda: shell.start(last))
        icon = label(wrap=False)
        icon.setPixmap(QIcon(str(shipped.resource("icon.svg"))).pixmap(64, 64))
        heading = (
            icon,
            label("Edmond Desk", "banner"),
            label("Find the account, enter a read, explain the bill. F1 opens the manual.", "muted"),
        )
        for each in heading:
            each.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self.body.addLayout(
            column(
                None,
                column(*heading, spacing=4),
                row(None, demo, real, shared, None, spacing=12),
                None,
                None,
                spacing=28,
            )
        )

    def begin(self) -> None:
        self._demo.setFocus()

    def _open_demo(self) -> None:
        if shipped.demo_database().exists():
            self._open(shipped.demo_database())
        else:
            self._make_demo()

    def _make_demo(self) -> None:
        shell, path = self.shell, shipped.demo_database()
        month = RevenueMonth.of(shell.clock().date())
        if shell.work.busy:
            return
        if shell.has_desk and shell.desk.location == path:
            shell.close_database()

        def make(progress: Progress) -> None:
            from edmond_desk.desk.demo.builder import replace_demo

            replace_demo(path, month, progress)

        shell.work.run("Billing two years of the demo", make, lambda _: shell.open_database(path))

    def _own_utility(self) -> None:
        from edmond_desk.ui.screens.admin.new_utility import NewUtilityScreen

        if shipped.utility_database().exists():
            self._open(shipped.utility_database())
        else:
            self.shell.go(NewUtilityScreen(self.shell, shipped.utility_database()))

    def _open_file(self) -> None:
        kinds = "Edmond Desk databases (*.db);;All files (*)"
        if path := QFileDialog.getOpenFileName(self, "Open a database", str(shipped.data_folder()), kinds)[0]:
            self._open(Path(path))

    def _open(self, path: Path) -> None:
        try:
            self.shell.open_database(path)
        except Damaged as refusal:  # Not the open utility's fault, as the window would take it to be.
            sidebar.mend(self.shell, path, refusal)
            self.shell.current.refuse(refusal)

    def _server(self) -> None:
        from edmond_desk.ui.screens.admin.server import ServerScreen

        self.shell.go(ServerScreen(self.shell))

    def _restore(self) -> None:
        from edmond_desk.ui.screens.admin.backups import RecoveryScreen

        self.shell.go(RecoveryScreen(self.shell, shipped.utility_database()))
