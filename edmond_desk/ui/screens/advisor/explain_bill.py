"""Explain Bill: why it differs from earlier ones, beside the page that the customer holds."""

from edmond_desk.desk.advisor import bill_difference
from edmond_desk.desk.advisor.bill_difference import BillComparison
from edmond_desk.desk.output.pdfs import issued_document
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.page_view import PageView
from edmond_desk.ui.widgets.parts import TextRole, Tile, card, column, label, row
from edmond_desk.values.figures import signed


def _tile(title: str, comparison: BillComparison | None) -> Tile:
    tile = Tile(title)
    if comparison:
        tile.show_figure(signed(comparison.change), comparison.earlier.revenue_month.short)
    else:
        tile.show_figure("No bill")
    return tile


class ExplainBillScreen(Screen):
    def __init__(self, shell: Shell, account_id: int, bill_id: int | None = None) -> None:
        self.explained = explained = bill_difference.explain_bill(shell.desk, account_id, bill_id)
        super().__init__(shell, actions.EXPLAIN_BILL.title)
        self.account_id, self.view = account_id, BillView("The causes")
        self.document = issued_document(self.desk, explained.bill_id, copy=False)
        self.page = PageView(self, self.document)
        bill = explained.page.bill
        self.view.show_panels(bill_difference.cause_panel(comparison, bill) for comparison in explained.comparisons)
        answer = f"{bill_difference.summary(explained)} {bill_difference.balance_note(explained.page)}".strip()
        tiles = row(_tile("From the previous bill", explained.last_bill), _tile("From a year ago", explained.last_year))
        causes = column(tiles, card(label(answer, TextRole.STRONG), self.view, spacing=10, grow=1), grow=1)
        self.body.addLayout(row(causes, self.page, stretch=(1, 1)))
        self.offer(actions.PRINT, self._print, "Print for Customer", primary=True).setVisible(
            bool(explained.comparisons)
        )
        self.offer(actions.COMPARE_RATES)

    def begin(self) -> None:
        self.page.setFocus()

    def _print(self) -> None:
        self.shell.go(to.DocumentView(bill_difference.explanation_document(self.desk, self.explained)))
