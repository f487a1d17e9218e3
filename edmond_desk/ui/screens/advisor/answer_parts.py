"""What the advisor's screens share: the answer at the top, the views beneath it, and the page to take home."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Self

from PySide6.QtWidgets import QComboBox, QFrame, QScrollArea, QStackedWidget, QWidget

from edmond_desk.advice.what_if import Likely
from edmond_desk.desk.advisor.estimates import AccountPaper, KeepEstimates, keep_estimates, may_keep
from edmond_desk.desk.output.papers import document_of
from edmond_desk.ledger.papers import Paper
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.widgets.chart import BarChart, Series
from edmond_desk.ui.widgets.parts import Button, Look, TextRole, column, label, row, show_text
from edmond_desk.values.figures import money
from edmond_desk.values.period import RevenueMonth


class AnswerCard(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("answer")
        self.sentence, self._reasons, self._cautions = (
            label(role=TextRole.ANSWER),
            label(),
            label(role=TextRole.CAUTION),
        )
        self.setLayout(layout := column(self.sentence, self._reasons, self._cautions, None, spacing=1))
        layout.setContentsMargins(14, 7, 14, 8)
        self.setMinimumHeight(76)  # Room for most answers, so that the table beneath does not move under the mouse.
        self.say("")

    def say(self, sentence: str, reasons: Sequence[str] = (), cautions: Sequence[str] = ()) -> None:
        self.sentence.setText(sentence)
        show_text(self._reasons, " ".join(reasons))
        show_text(self._cautions, " ".join(cautions))


class Paragraphs(QScrollArea):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._text, holder = label(), QWidget()
        holder.setObjectName("holder")
        holder.setLayout(column(self._text, None, margin=4))
        self.setAccessibleName(name)
        self.setWidget(holder)
        self.setWidgetResizable(True)

    def saying(self, *paragraphs: str) -> Self:
        self._text.setText("\n\n".join(paragraphs))
        return self


class Views(QFrame):
    """One view at a time. Each is made and filled only when it shows, so that the answer and a slider wait for one."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self.current, self._month_chosen = "", False
        self.month, self._stack, self._tabs = QComboBox(), QStackedWidget(), row(spacing=2)
        self.month.setAccessibleName("Month")
        self.month.setFixedWidth(108)
        self.month.hide()
        self.month.activated.connect(lambda place: self.show_month(self.current, place))
        self.buttons: dict[str, Button] = {}
        self._fills: dict[str, Callable[[], QWidget]] = {}
        self._by_month: set[str] = set()
        self._suggested_month: Callable[[], int | None] = lambda: None
        tabs = QWidget()
        tabs.setLayout(row(self._tabs, None, self.month))
        tabs.setFixedHeight(30)
        self.setLayout(column(tabs, self._stack, spacing=4, margin=8, grow=1))

    def add(self, title: str, fill: Callable[[], QWidget], by_month: bool = False) -> None:
        """`fill` brings the view up to date, and returns it."""
        self.buttons[title] = button = Button(title, partial(self.show_view, title), Look.LINK)
        button.setCheckable(True)
        self._tabs.addWidget(button)
        self._fills[title] = fill
        if by_month:
            self._by_month.add(title)
        self.current = self.current or title

    def start_over(self) -> None:
        self.current, self._month_chosen = next(iter(self.buttons)), False

    def set_months(self, months: Sequence[RevenueMonth], suggested: Callable[[], int | None] = lambda: None) -> None:
        """Until the clerk chooses one, a view shows the suggested month, or else the latest."""
        labels, self._suggested_month = [month.short for month in months], suggested
        if labels != [self.month.itemText(place) for place in range(self.month.count())]:
            self.month.clear()
            self.month.addItems(labels)
            self._month_chosen = False

    def show_month(self, title: str, place: int) -> None:
        self.month.setCurrentIndex(place)
        self._month_chosen = True
        self.show_view(title)

    def show_view(self, title: str) -> None:
        self.current = title
        self.fill()

    def fill(self) -> None:
        for title, button in self.buttons.items():
            button.setChecked(title == self.current)
        self.month.setVisible(by_month := self.current in self._by_month)
        if by_month and not self._month_chosen:
            place = self._suggested_month()
            self.month.setCurrentIndex(self.month.count() - 1 if place is None else place)
        view = self._fills[self.current]()
        if self._stack.indexOf(view) < 0:
            self._stack.addWidget(view)
        self._stack.setCurrentWidget(view)


def plot_costs(chart: BarChart, months: Sequence[RevenueMonth], costs: Mapping[str, Sequence[Likely]]) -> BarChart:
    series = (
        Series(name, [cost.typical for cost in monthly], [(cost.low, cost.high) for cost in monthly])
        for name, monthly in costs.items()
    )
    labels = [month.short[:3] if len(months) > 6 else month.short for month in months]
    dates = f"{months[0].short} to {months[-1].short}" if len(months) > 6 else "Each month"
    chart.plot(f"{dates}, $", labels, *series, write=money)
    return chart


def show_papers(screen: Screen, papers: Sequence[tuple[int | None, Paper]], why: str) -> None:
    """Each is kept on its account, if it has one, once it has been printed or saved."""
    shell, desk = screen.shell, screen.desk

    def keep(pieces: Sequence[int]) -> None:
        given = (papers[piece] for piece in pieces)
        kept = tuple(AccountPaper(account_id, paper) for account_id, paper in given if account_id is not None)
        if kept and may_keep(desk):
            shell.work.write(partial(keep_estimates, desk, KeepEstimates(kept, why)), lambda _: None)

    screen.run(
        "Preparing the pages",
        partial(document_of, desk, [paper for _, paper in papers]),
        lambda document: shell.go(to.DocumentView(document, keep)),
    )
