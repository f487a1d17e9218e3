"""The day's main actions, in groups, down the side of the window."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame

from edmond_desk.ui.base import actions
from edmond_desk.ui.base.actions import Action
from edmond_desk.ui.widgets.icons import icon
from edmond_desk.ui.widgets.parts import Button, Look, TextRole, column, label, row
from edmond_desk.values.office.utility import Utility

_WIDTH, _ICON_COLOR = 184, "#b9cfdd"


class Sidebar(QFrame):
    def __init__(self, perform: Callable[[Action], None]) -> None:
        super().__init__()
        self._perform, self._marked = perform, actions.TODAY
        self.buttons: dict[Action, Button] = {}
        self.setObjectName("sidebar")
        self.setFixedWidth(_WIDTH)
        self.utility, self._demo = label(role=TextRole.BRAND), label("Demo with made-up data", TextRole.TAG, wrap=False)
        heading = column(self.utility, row(self._demo, None), spacing=4)
        heading.setContentsMargins(10, 4, 0, 0)
        layout = column(heading, spacing=0, margin=8)
        for title, group in actions.SIDEBAR.items():
            layout.addWidget(label(title.upper(), TextRole.GROUP, wrap=False))
            for action in group:
                layout.addWidget(self._button(action))
        layout.addStretch(1)
        for action in (actions.COMMANDS, actions.MANUAL, actions.LOCK):
            layout.addWidget(self._button(action))
        self.setLayout(layout)

    def show_utility(self, utility: Utility) -> None:
        self.utility.setText(utility.name)
        self._demo.setVisible(utility.is_demo)

    def show_user(self, name: str) -> None:
        """With none, sign-in is off."""
        self.buttons[actions.LOCK].rename(f"Lock ({name[:14]})")
        self.buttons[actions.LOCK].setVisible(bool(name))

    def mark(self, current: Action) -> None:
        self._marked = current
        for action, button in self.buttons.items():
            button.setChecked(action == current)

    def _button(self, action: Action) -> Button:
        self.buttons[action] = button = Button(action.title, partial(self._clicked, action), Look.SIDEBAR, action.keys)
        button.setIcon(icon(action.icon, _ICON_COLOR, gap=8))
        button.setIconSize(QSize(24, 18))
        button.setCheckable(True)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        return button

    def _clicked(self, action: Action) -> None:
        self.mark(self._marked)  # Qt has toggled the button, but only the screen that opens may move the mark.
        self._perform(action)
