"""A bill on screen: its total, what is due and when, and its lines. The calculation is one click away."""

from collections.abc import Callable, Iterable, Sequence

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QTextBrowser, QWidget

from edmond_desk.ledger.amounts_due import amounts_due, disconnection_notice, is_paid_by_draft, summary_rows
from edmond_desk.ledger.issued import BillKind, Page, ServiceSection
from edmond_desk.rating.bill import Bill, Panel
from edmond_desk.ui.widgets import bill_markup
from edmond_desk.ui.widgets.chart import BarChart, Series
from edmond_desk.ui.widgets.parts import Button, Look, TextRole, column, label, row, set_role, show_text
from edmond_desk.ui.widgets.table import Shown
from edmond_desk.ui.widgets.theme import colors
from edmond_desk.values import words
from edmond_desk.values.figures import from_cents, money, number

_MOST_AMOUNTS = 8


class _Headline(QWidget):
    """The bill's own charges, large, beside what it asked the customer to pay."""

    def __init__(self) -> None:
        super().__init__()
        self._caption, self.total = label(role=TextRole.HINT, wrap=False), label(role=TextRole.BANNER, wrap=False)
        self._amounts = [(label(wrap=False), label(wrap=False)) for _ in range(_MOST_AMOUNTS)]
        self._disconnection = label(role=TextRole.ERROR)
        amounts = column(None, *(row(name, None, figure) for name, figure in self._amounts), spacing=0)
        figures = row(column(self._caption, self.total, None, spacing=0), None, amounts)
        self.setLayout(column(figures, self._disconnection, spacing=2))

    def show_page(self, page: Page) -> None:
        self._caption.setText("This statement" if page.kind == BillKind.PURCHASE else "New charges")
        self.total.setText(money(page.bill.total))
        amounts = [
            (part.label, part.amount, TextRole.ERROR if part.is_past_due else TextRole.PLAIN)
            for part in amounts_due(page)
        ]
        if amounts:
            last = "Total amount due"
        elif page.due_on and is_paid_by_draft(page):
            last = f"To be drafted on {words.day(page.due_on)}"
        elif page.due_on:
            last = f"Amount due by {words.day(page.due_on)}"
        elif page.summary.amount_due >= 0:
            last = "Amount due"
        else:
            last = "Owed to the producer" if page.kind == BillKind.PURCHASE else "Credit balance"
        if page.budget and not page.budget.settles:
            amounts.insert(0, ("Budget amount", from_cents(page.budget.asked_cents), TextRole.PLAIN))
        amounts.append((last, abs(page.summary.amount_due), TextRole.STRONG))
        for place, labels in enumerate(self._amounts):
            for widget in labels:
                widget.setVisible(place < len(amounts))
        for (name, figure), (text, amount, role) in zip(self._amounts, amounts, strict=False):
            name.setText(text)
            figure.setText(money(amount))
            set_role(name, role)
            set_role(figure, role)
        notice = disconnection_notice(page)
        show_text(self._disconnection, notice and f"The bill says: {notice}")


def _balance_panel(page: Page) -> Panel:
    summary = page.summary
    rows = summary_rows(page, "This statement" if page.kind == BillKind.PURCHASE else "New charges")
    rows.append(("Amount due" if summary.deferred else f"Balance on {words.day(page.issued_on)}", summary.amount_due))
    return Panel("Account summary", tuple((name, money(amount)) for name, amount in rows), totalled=True)


class BillView(QWidget):
    def __init__(
        self, name: str, button: Callable[[str, Callable[[], object]], Button] = Button, with_working: bool = False
    ) -> None:
        """Given a screen's own `button`, Show Calculation is in that screen's menu too."""
        super().__init__()
        self.headline, self.text, self.chart = _Headline(), QTextBrowser(), BarChart(132)
        self.text.setAccessibleName(name)
        self.text.setOpenLinks(False)
        self.text.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.text.document().setDocumentMargin(2)
        self._markup, self._with_working = "", with_working
        self._bill: Bill | None = None
        self._panels: Sequence[Panel] = ()
        self._sections: Sequence[ServiceSection] = ()
        self._toggle = button("Show Calculation", self._toggle_working)
        self._toggle.setProperty("look", str(Look.LINK))
        self.setLayout(column(self.headline, self.text, self.chart, row(self._toggle, None), spacing=6, grow=1))
        self._show(None, (), "")
        self._restyle()

    @property
    def shown(self) -> Shown:
        return bill_markup.for_export(self._bill, self._sections, self._panels)

    def show_page(self, page: Page) -> None:
        """An issued bill, or the preview of one."""
        self.headline.show_page(page)
        self._sections = page.sections
        self._show_bill(page.bill, (*page.bill.panels, _balance_panel(page)), with_headline=True)

    def show_bill(self, bill: Bill) -> None:
        """Charges that belong to no account's balance, as in an estimate."""
        self._sections = ()
        self._show_bill(bill, bill.panels, with_headline=False)

    def show_panels(self, panels: Iterable[Panel]) -> None:
        panels = list(panels)
        markup = (bill_markup.panel_markup(panel, first=not place) for place, panel in enumerate(panels))
        self._show(None, panels, "".join(markup))

    def show_words(self, text: str) -> None:
        self._show(None, (), bill_markup.words_markup(text))

    def _show_bill(self, bill: Bill, panels: Sequence[Panel], with_headline: bool) -> None:
        tables = "".join(bill_markup.panel_markup(panel, first=False) for panel in panels)
        lines = bill_markup.lines_markup(bill, self._sections, self._with_working)
        self._show(bill, panels, lines + tables, with_headline)
        self._toggle.rename("Hide Calculation" if self._with_working else "Show Calculation")
        if daily := bill.daily:
            contract = daily.contract_kw
            self.chart.plot(
                "Daily maximum demand, kW",
                [f"{day.month}/{day.day}" for day in bill.period.dates()],
                Series("", daily.kw),
                level=None if contract is None else (f"Contract, {number(contract)} kW", contract),
            )
            self.chart.mark({day for day, kw in enumerate(daily.kw) if contract is not None and kw > contract})

    def _show(self, bill: Bill | None, panels: Sequence[Panel], markup: str, with_headline: bool = False) -> None:
        self._bill, self._panels = bill, panels
        self.headline.setVisible(with_headline)
        self._toggle.setVisible(bill is not None)
        self.chart.setVisible(bill is not None and bill.daily is not None and self._with_working)
        if markup != self._markup:
            self._markup = markup
            self.text.setHtml(markup)

    def _toggle_working(self) -> None:
        self._with_working = not self._with_working
        if self._bill:
            self._show_bill(self._bill, self._panels, not self.headline.isHidden())

    def _restyle(self) -> None:
        self.text.document().setDefaultStyleSheet(bill_markup.style_sheet(colors()))
        self.text.setHtml(self._markup)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._restyle()
