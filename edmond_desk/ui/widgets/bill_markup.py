"""A bill's lines and the small tables that explain it, as rich text and as rows to export."""

from collections.abc import Iterator, Sequence
from html import escape

from edmond_desk.ledger.issued import ServiceSection
from edmond_desk.rating.bill import Bill, Line, Panel
from edmond_desk.ui.widgets.table import Shown
from edmond_desk.ui.widgets.theme import Colors
from edmond_desk.values.figures import money

_TABLE = '<table width="100%" cellspacing="0" cellpadding="0">{}</table>'
_FIGURE_PERCENT = 19


def style_sheet(colors: Colors) -> str:
    return f"""
        .line {{ padding-top: 5px; padding-bottom: 5px; border-top: 1px solid {colors.line}; }}
        .worked {{ padding-top: 5px; border-top: 1px solid {colors.line}; }}
        .entry {{ padding-top: 3px; padding-bottom: 3px; border-top: 1px solid {colors.line}; }}
        .total {{ padding-top: 5px; border-top: 1px solid {colors.edge}; font-size: 16px; font-weight: 600; }}
        .working {{ padding-bottom: 5px; font-size: 13px; color: {colors.muted}; }}
        .title {{ padding-bottom: 3px; font-size: 15px; font-weight: 600; }}
        .heading {{ font-size: 13px; font-weight: 400; color: {colors.muted}; }}
        .apart {{ padding-top: 16px; }}
        .figure {{ padding-left: 8px; }}
        .strong {{ font-weight: 600; }}
        .muted {{ color: {colors.muted}; }}
    """


def _cell(text: str, style: str = "", span: int = 1, figure: bool = False, percent: int = 0) -> str:
    """The one place where text enters markup."""
    attributes = f'class="{style} figure" align="right"' if figure else f'class="{style}"'
    if percent:
        attributes += f' width="{percent}%"'
    return f'<td colspan="{span}" {attributes}>{escape(text)}</td>'


def _row(*cells: str) -> str:
    return f"<tr>{''.join(cells)}</tr>"


def _working(line: Line) -> str:
    return f"{' '.join(line.working)} [{line.cite}]"


def words_markup(text: str) -> str:
    return _TABLE.format(_row(_cell(text, "muted")))


def _in_sections(bill: Bill, sections: Sequence[ServiceSection]) -> Iterator[ServiceSection | Line]:
    """A bill for one service needs no heading."""
    if not sections[1:]:
        yield from bill.lines
        return
    for section in sections:
        yield section
        yield from (line for line in bill.lines if line.service == section.service)


def _about(section: ServiceSection) -> str:
    period = section.period
    return f"{section.schedule} · {period.label} · {period.days} {'day' if period.days == 1 else 'days'}"


def lines_markup(bill: Bill, sections: Sequence[ServiceSection], with_working: bool) -> str:
    rows: list[str] = []
    style = "worked" if with_working else "entry" if sections[1:] else "line"
    for item in _in_sections(bill, sections):
        if isinstance(item, ServiceSection):
            title = "title apart" if rows else "title"
            rows.append(_row(_cell(item.label, title, 2), _cell(money(item.subtotal), title, figure=True)))
            if with_working or item.period != bill.period:
                rows.append(_row(_cell(_about(item), "working", 3)))
            continue
        product = _cell(f"{item.quantity_text} × {item.rate_text}", f"{style} muted", figure=True, percent=40)
        amount = _cell(money(item.amount), style if sections[1:] else f"{style} strong", figure=True, percent=18)
        rows.append(_row(_cell(item.label, style, percent=42), product, amount))
        if with_working:
            rows.append(_row(_cell(_working(item), "working", 3)))
    rows.append(_row(_cell("Total", "total", 2), _cell(money(bill.total), "total", figure=True)))
    return _TABLE.format("".join(rows))


def panel_markup(panel: Panel, first: bool) -> str:
    width = max(map(len, panel.rows), default=1)
    style, headings = "title" if first else "title apart", panel.headings[1:]
    titles = (_cell(text, f"{style} heading", figure=True, percent=_FIGURE_PERCENT) for text in headings)
    rest = 100 - _FIGURE_PERCENT * len(headings) if headings else 0
    rows = [_row(_cell(panel.title, style, width - len(headings), percent=rest), *titles)]
    for place, (name, *figures) in enumerate(panel.rows, 1):
        style = "entry strong" if panel.totalled and place == len(panel.rows) else "entry"
        rows.append(_row(_cell(name, style), *(_cell(text, style, figure=True) for text in figures)))
    if panel.remark:
        rows.append(_row(_cell(panel.remark, "working", width)))
    return _TABLE.format("".join(rows))


def for_export(bill: Bill | None, sections: Sequence[ServiceSection], panels: Sequence[Panel]) -> Shown:
    rows: list[Sequence[str]] = []
    if bill:
        rows.append(("Charge", "Quantity", "Rate", "Amount", "Calculation"))
        for item in _in_sections(bill, sections):
            if isinstance(item, ServiceSection):  # Not under Amount, so that the column still adds up to the total.
                rows.append((f"{item.label}, subtotal {money(item.subtotal)}", "", "", "", _about(item)))
            else:
                rows.append((item.label, item.quantity_text, item.rate_text, money(item.amount), _working(item)))
        rows.append(("Total", "", "", money(bill.total)))
    for panel in panels:
        if rows:
            rows.append(())
        rows += [(panel.title, *panel.headings[1:]), *panel.rows]
        if panel.remark:
            rows.append((panel.remark,))
    headings, *body = rows or [()]
    width = max(map(len, (headings, *body)))
    return Shown([*headings, *[""] * (width - len(headings))], [column > 0 for column in range(width)], body)
