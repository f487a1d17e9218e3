"""Who the account is and where it stands, above whichever of its tabs is showing."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from edmond_desk.ui.base import actions
from edmond_desk.ui.widgets.parts import Button, Level, Look, Notices, TextRole, column, label, restyle, row
from edmond_desk.ui.window.tab_bars import TabBar
from edmond_desk.values.figures import dollars
from edmond_desk.values.matches import AccountStatus

if TYPE_CHECKING:
    from edmond_desk.desk.counter.overview import Overview


class AccountHeader(QFrame):
    def __init__(self, tabs: TabBar, take_payment: Callable[[], object]) -> None:
        super().__init__()
        self.setObjectName("account")
        self.tabs = tabs
        self.name, self.status = label(role=TextRole.TITLE, wrap=False), label(role=TextRole.STATUS, wrap=False)
        self.about = label(role=TextRole.MUTED)
        self.name.setMinimumWidth(1)
        self.about.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.about.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._balance_title = label("Balance", TextRole.HINT, wrap=False)
        self.balance, self.past_due = label(role=TextRole.AMOUNT, wrap=False), label(role=TextRole.AMOUNT, wrap=False)
        self.balance.setAccessibleDescription("Balance")
        self.past_due.setAccessibleDescription("Past due")
        self._due_title = label("Amount due", TextRole.HINT, wrap=False)
        self.amount_due = label(role=TextRole.AMOUNT, wrap=False)
        self.amount_due.setAccessibleDescription("Amount due")
        self.alerts = Notices()
        payment = actions.TAKE_PAYMENT
        self.payment = Button(payment.title, take_payment, Look.PRIMARY, payment.keys)
        self.payment.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        title = row(self.name, self.status, None)
        title.setAlignment(self.status, Qt.AlignmentFlag.AlignVCenter)
        top = row(
            column(title, self.about, spacing=0),
            column(self._balance_title, self.balance, None, spacing=0),
            column(self._due_title, self.amount_due, None, spacing=0),
            column(label("Past due", TextRole.HINT, wrap=False), self.past_due, None, spacing=0),
            self.payment,
            spacing=26,
            stretch=(1,),
        )
        layout = column(top, self.alerts, tabs, spacing=4)
        layout.setContentsMargins(18, 8, 18, 0)
        self.setLayout(layout)

    def show_account(self, overview: Overview) -> None:
        file = overview.file
        self.name.setText(file.customer.name)
        self.status.setText(overview.status.label)
        restyle(self.status, "active", overview.status == AccountStatus.ACTIVE)
        about = f"Account {file.account.number}", file.premise.address, file.customer.phone
        self.about.setText("  ·  ".join(filter(None, about)))
        self._balance_title.setText("Credit balance" if file.balance < 0 else "Balance")
        self.balance.setText(dollars(abs(file.balance)))
        due = overview.amount_due_cents
        self.amount_due.setText(dollars(max(due, 0)))
        for widget in (self._due_title, self.amount_due):
            widget.setVisible(due != file.balance)
        self.past_due.setText(dollars(overview.past_due_cents))
        restyle(self.past_due, "owed", overview.past_due_cents > 0)
        self.alerts.say("   •   ".join(overview.alerts), Level.ALERT)
