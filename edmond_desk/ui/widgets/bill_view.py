"""A bill's lines, each with its working, and the small tables that explain it."""

from collections.abc import Iterable, Sequence
from html import escape

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QTextBrowser, QWidget

from edmond_desk.rating.bill import Bill, Panel
from edmond_desk.ui.widgets.chart import BarChart, Series
from edmond_desk.ui.widgets.parts import column
from edmond_desk.ui.widgets.table import Shown
from edmond_desk.ui.widgets.theme import colours
from edmond_desk.values.figures import money, number

_TABLE = '<table width="100%" cellspacing="0" cellpadding="0">{}</table>'


def _cell(text: str, style: str = "", span: int = 1, figure: bool = False, percent: int = 0) -> str:
    """The one place where text enters markup."""
    side = (' align="right"' if figure else "") + (f' width="{percent}%"' if percent else "")
    return f'<td colspan="{span}" class="{style}{" figure" * figure}"{side}>{escape(text)}</td>'


def _row(*cells: str) -> str:
    return f"<tr>{''.join(cells)}</tr>"


def _lines(bill: Bill) -> str:
    rows = []
    for line in bill.lines:
        product = _cell(f"{line.quantity_text} × {line.rate_text}", "line", figure=True, percent=40)
        amount = _cell(money(line.amount), "line strong", figure=True, percent=18)
        rows.append(_row(_cell(line.label, "line strong", percent=42), product, amount))
        rows.append(_row(_cell(f"{' '.join(line.working)} [{line.cite}]", "working", 3)))
    rows.append(_row(_cell("Total", "total", 2), _cell(money(bill.total), "total", figure=True)))
    return _TABLE.format("".join(rows))


def _panel(panel: Panel, first: bool) -> str:
    width = max((len(each) for each in panel.rows), default=1)
    style, headings = "title" if first else "title apart", panel.headings[1:]
    titles = (_cell(text, f"{style} heading", figure=True, percent=19) for text in headings)
    rest = 100 - 19 * len(headings) if headings else 0
    rows = [_row(_cell(panel.title, style, width - len(headings), percent=rest), *titles)]
    for place, (name, *figures) in enumerate(panel.rows, 1):
        style = "entry strong" if panel.totalled and place == len(panel.rows) else "entry"
        rows.append(_row(_cell(name, style), *(_cell(text, style, figure=True) for text in figures)))
    if panel.remark:
        rows.append(_row(_cell(panel.remark, "working", width)))
    return _TABLE.format("".join(rows))


def _for_export(bill: Bill | None, panels: Sequence[Panel]) -> Shown:
    rows: list[Sequence[str]] = []
    for line in bill.lines if bill else ():
        rows.append(
            (
                line.label,
                line.quantity_text,
                line.rate_text,
                money(line.amount),
                f"{' '.join(line.working)} [{line.cite}]",
            )
        )
    rows += [("Total", "", "", money(bill.total))] if bill else []
    for panel in panels:
        rows += [
            *[()] * bool(rows),
            (panel.title, *panel.headings[1:]),
            *panel.rows,
            *[(panel.remark,)] * bool(panel.remark),
        ]
    first = ("Charge", "Quantity", "Rate", "Amount", "Working") if bill else rows.pop(0) if rows else ()
    width = max(map(len, (first, *rows)))
    return Shown([*first, *[""] * (width - len(first))], [at > 0 for at in range(width)], rows)


class BillView(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.text, self.chart = QTextBrowser(), BarChart(132)
        self.text.setAccessibleName(name)
        self.text.setOpenLinks(False)
        self.text.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.text.document().setDocumentMargin(2)
        self._markup = ""
        self._subject: tuple[Bill | None, Sequence[Panel]] = None, ()
        self.setLayout(column(self.text, self.chart, spacing=6, grow=0))
        self.chart.hide()
        self._restyle()

    @property
    def shown(self) -> Shown:
        return _for_export(*self._subject)

    def show_bill(self, bill: Bill) -> None:
        self._subject = bill, bill.panels
        self._show(_lines(bill) + "".join(_panel(each, first=False) for each in bill.panels))
        self.chart.setVisible(bill.daily is not None)
        if daily := bill.daily:
            contract = daily.contract_kw
            self.chart.plot(
                "Daily maximum demand, kW",
                [f"{day.month}/{day.day}" for day in bill.period.dates()],
                Series("", daily.kw),
                level=None if contract is None else (f"Contract, {number(contract)} kW", contract),
            )
            self.chart.mark({day for day, kw in enumerate(daily.kw) if contract is not None and kw > contract})

    def show_panels(self, panels: Iterable[Panel]) -> None:
        self._subject = None, (panels := list(panels))
        self._show("".join(_panel(each, first=not place) for place, each in enumerate(panels)))
        self.chart.hide()

    def show_words(self, text: str) -> None:
        self._subject = None, ()
        self._show(_TABLE.format(_row(_cell(text, "muted"))))
        self.chart.hide()

    def _show(self, markup: str) -> None:
        if markup != self._markup:
            self._markup = markup
            self.text.setHtml(markup)

    def _restyle(self) -> None:
        own = colours()
        self.text.document().setDefaultStyleSheet(
            f"""
            .line {{ padding-top: 4px; border-top: 1px solid {own.line}; }}
            .entry {{ padding-top: 2px; padding-bottom: 2px; border-top: 1px solid {own.line}; }}
            .total {{ padding-top: 5px; border-top: 1px solid {own.edge}; font-size: 16px; font-weight: 600; }}
            .working {{ padding-bottom: 4px; font-size: 13px; color: {own.muted}; }}
            .title {{ padding-bottom: 3px; font-size: 15px; font-weight: 600; }}
            .heading {{ font-size: 13px; font-weight: 400; color: {own.muted}; }}
            .apart {{ padding-top: 14px; }}
            .figure {{ padding-left: 8px; }}
            .strong {{ font-weight: 600; }}
            .muted {{ color: {own.muted}; }}
            """
        )
        self.text.setHtml(self._markup)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._restyle()
