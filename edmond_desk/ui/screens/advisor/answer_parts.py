"""What the advisor's screens share: the answer at the top, the views beneath it, and the page to take home."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtWidgets import QComboBox, QFrame, QScrollArea, QStackedWidget, QWidget

from edmond_desk.advice.what_if import Likely
from edmond_desk.desk.advisor.estimates import AccountPaper, KeepEstimates, keep_estimates, may_keep
from edmond_desk.desk.output.papers import document_of
from edmond_desk.ledger.papers import Paper
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.widgets.chart import BarChart, Series
from edmond_desk.ui.widgets.parts import Button, Look, column, label, row, show_text
from edmond_desk.values.figures import money
from edmond_desk.values.period import RevenueMonth


class AnswerCard(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("answer")
        self.sentence, self._reasons, self._cautions = label(role="answer"), label(), label(role="caution")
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

    def say(self, *paragraphs: str) -> None:
        self._text.setText("\n\n".join(paragraphs))


class Views(QFrame):
    """One view at a time. Each is filled only when it shows, so that a slider has one to redraw."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self.month, self._stack, self._tabs = QComboBox(), QStackedWidget(), row(spacing=2)
        self.month.setAccessibleName("Month")
        self.month.setFixedWidth(108)
        self.buttons: dict[str, Button] = {}
        self._views: dict[str, tuple[QWidget, Callable[[], object], bool]] = {}
        self.current = ""
        self._month_chosen = False
        self.month.activated.connect(lambda place: self.show_month(self.current, place))
        tabs = QWidget()
        tabs.setLayout(row(self._tabs, None, self.month))
        tabs.setFixedHeight(30)
        self.setLayout(column(tabs, self._stack, spacing=4, margin=8, grow=1))

    def add(self, title: str, view: QWidget, fill: Callable[[], object], by_month: bool = False) -> None:
        self.buttons[title] = button = Button(title, partial(self.show_view, title), Look.LINK)
        button.setCheckable(True)
        self._tabs.addWidget(button)
        self._stack.addWidget(view)
        self._views[title] = view, fill, by_month
        self.current = self.current or title

    def set_months(self, months: Sequence[RevenueMonth], suggested: int) -> None:
        """The clerk's own choice of month stands."""
        labels = [month.short for month in months]
        if labels != [self.month.itemText(place) for place in range(self.month.count())]:
            self.month.clear()
            self.month.addItems(labels)
            self._month_chosen = False
        if not self._month_chosen:
            self.month.setCurrentIndex(suggested)

    def show_month(self, title: str, place: int) -> None:
        self.month.setCurrentIndex(place)
        self._month_chosen = True
        self.show_view(title)

    def show_view(self, title: str) -> None:
        self.current = title
        self.fill()

    def fill(self) -> None:
        view, fill, by_month = self._views[self.current]
        for title, button in self.buttons.items():
            button.setChecked(title == self.current)
        self.month.setVisible(by_month)
        self._stack.setCurrentWidget(view)
        fill()


def plot_costs(chart: BarChart, months: Sequence[RevenueMonth], costs: Mapping[str, Sequence[Likely]]) -> None:
    series = (
        Series(name, [cost.typical for cost in monthly], [(cost.low, cost.high) for cost in monthly])
        for name, monthly in costs.items()
    )
    labels = [month.short[:3] if len(months) > 6 else month.short for month in months]
    dates = f"{months[0].short} to {months[-1].short}" if len(months) > 6 else "Each month"
    chart.plot(f"{dates}, $", labels, *series, write=money)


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
