"""What stands beside a money form: the figure that matters, and the account's unpaid charges."""

from datetime import date

from PySide6.QtWidgets import QFrame, QWidget

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.ledger import aging
from edmond_desk.ledger.debts import Debt
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.parts import TextRole, card, column, label, show_text
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import dollars


class KeyFigure(QFrame):
    def __init__(self, role: TextRole = TextRole.BANNER) -> None:
        super().__init__()
        self.setObjectName("card")
        self._title, self._detail = label(role=TextRole.HEADING), label(role=TextRole.MUTED)
        self.figure = label(role=role, wrap=False)
        self.setLayout(column(self._title, self.figure, self._detail, spacing=0, margin=14))

    def show_figure(self, title: str, figure: str, detail: str = "") -> None:
        self._title.setText(title)
        self.figure.setText(figure)
        self.figure.setAccessibleDescription(title)
        show_text(self._detail, detail)


class FigureAndTable(QWidget):
    def __init__(self, name: str, *columns: Column, empty: str = "") -> None:
        super().__init__()
        self.key_figure, self.table = KeyFigure(), Table(name, *columns, empty=empty, fixed_order=True)
        self.setLayout(column(self.key_figure, card(self.table), grow=1))

    def show_figure(self, title: str, figure: str, detail: str) -> None:
        self.key_figure.show_figure(title, figure, detail)
        self.key_figure.figure.setVisible(bool(figure))


class AccountStanding(QWidget):
    def __init__(self, role: TextRole = TextRole.BANNER) -> None:
        super().__init__()
        self.key_figure, self._deposit = KeyFigure(role), label(role=TextRole.MUTED)
        columns = Column("Due date", 120), Column("Status"), Column("Unpaid", 120, figures=True)
        self._debts = Table("Unpaid charges", *columns, empty="Nothing is unpaid.", fixed_order=True)
        self.setLayout(
            column(self.key_figure, card(label("Unpaid charges", TextRole.HEADING), self._debts, self._deposit), grow=1)
        )

    def show_account(self, file: AccountFile, today: date) -> None:
        debts = aging.unpaid(file.entries, today)
        self._debts.show_rows([(cells.day(debt.due_on), _age(debt, today), dollars(debt.cents)) for debt in debts])
        show_text(self._deposit, f"A deposit of {dollars(file.deposit)} is held." if file.deposit else "")

    def show_balance(self, title: str, cents: int) -> None:
        self.key_figure.show_figure(title, f"{dollars(-cents)} credit" if cents < 0 else dollars(cents))


def _age(debt: Debt, today: date) -> str:
    days = (today - debt.due_on).days
    if days > 0:
        return f"{words.count(days, 'day')} past due"
    return f"Installment {debt.installment}" if debt.installment else "Current"
