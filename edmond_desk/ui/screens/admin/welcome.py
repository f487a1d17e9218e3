"""The first start, and changing to another utility. The demo has a database of its own."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QFrame

from edmond_desk.desk.core import shipped
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.admin.masthead import masthead
from edmond_desk.ui.widgets.icons import icon
from edmond_desk.ui.widgets.parts import Button, Level, TextRole, card, column, label, row
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Damaged


def _choice(picture: str, title: str, about: str, *buttons: Button) -> QFrame:
    mark = label(wrap=False)
    mark.setPixmap(icon(picture).pixmap(26, 26))
    heading = row(mark, label(title, TextRole.FIGURE, wrap=False), None)
    choice = card(heading, label(about, TextRole.MUTED), None, row(*buttons, None, spacing=8), spacing=10, margin=18)
    choice.setFixedSize(356, 190)
    return choice


class WelcomeScreen(Screen):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, "")
        self.setAccessibleName("Welcome")
        has_utility = shipped.utility_database().exists()
        demo_buttons = [self.button("Open the Demo", self._open_demo, primary=not has_utility)]
        if shipped.demo_database().exists():
            demo_buttons.append(self.button("Reset the Demo", self._make_demo))
        utility_button = self.button(
            "Open Your Utility" if has_utility else "New Utility", self._open_utility, primary=has_utility
        )
        other_buttons = [self.button("Open a File…", self._open_file), self.button(actions.SERVER)]
        utility_buttons = [utility_button]
        if not has_utility:
            utility_buttons.append(self.button("Restore a Backup", self._restore))
        self._first = utility_button if has_utility else demo_buttons[0]
        choices = (
            _choice(
                "today",
                "Try the demo",
                "Practice on a made-up utility with two years of bills. It is kept apart from your real records.",
                *demo_buttons,
            ),
            _choice(
                "new",
                "Your utility",
                "Its records are kept on this computer."
                if has_utility
                else "Start with your utility's name and rate schedules, or bring its records here from a backup.",
                *utility_buttons,
            ),
            _choice(
                "import",
                "Records elsewhere",
                "Open another utility's file, or connect to the server that your other counters share.",
                *other_buttons,
            ),
        )
        if not shell.has_desk and (last := shipped.last_opened()):
            self.offer_last(actions.BACK, lambda: shell.start(last), "Back to the Last Utility")
        heading = masthead("Edmond Desk", "Billing for the counter of a small utility.")
        self.body.addLayout(column(None, heading, row(None, *choices, None, spacing=12), None, None, spacing=28))

    def begin(self) -> None:
        self._first.setFocus()

    def _open_demo(self) -> None:
        if shipped.demo_database().exists():
            self._open(shipped.demo_database())
        else:
            self._make_demo()

    def _make_demo(self) -> None:
        shell, path = self.shell, shipped.demo_database()
        month = RevenueMonth.of(shell.clock().date())
        shell.work.refuse_if_busy()
        if shell.has_desk and shell.desk.location == path:
            shell.close_database()

        def make(progress: Progress) -> None:
            from edmond_desk.desk.demo.builder import replace_demo  # The window is ready before it is loaded.

            replace_demo(path, month, progress)

        self.run("Billing two years for the demo", make, lambda _: shell.open_database(path))

    def _open_utility(self) -> None:
        if shipped.utility_database().exists():
            self._open(shipped.utility_database())
        else:
            from edmond_desk.ui.screens.admin.new_utility import NewUtilityScreen  # It loads the tariffs.

            self.shell.push(NewUtilityScreen(self.shell, shipped.utility_database()))

    def _open_file(self) -> None:
        kinds = "Edmond Desk databases (*.db);;All files (*)"
        if path := QFileDialog.getOpenFileName(self, "Open a File", str(shipped.data_folder()), kinds)[0]:
            self._open(Path(path))

    def _open(self, path: Path) -> None:
        try:
            self.shell.open_database(path)
        except Damaged as refusal:  # Not the open utility's fault, as the window would take it to be.
            self.shell.go(to.BackupRecovery(path))
            self.shell.say(refusal.message, Level.ERROR)

    def _restore(self) -> None:
        self.shell.go(to.BackupRecovery(shipped.utility_database()))
