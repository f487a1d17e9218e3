"""What a closed drawer prints: the deposit slip for the bank, and the drawer report for the office."""

from collections.abc import Iterator, Sequence

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.cashiering.drawer import CHECKS, Drawer, DrawerItem, last_closed, verdict
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document, draw_mail
from edmond_desk.ledger.papers import Paper
from edmond_desk.ledger.tender import Tender, tendered
from edmond_desk.rating.bill import Panel
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.cashiering import BILLS, COINS
from edmond_desk.values.office.utility import DrawerCount


def described(item: DrawerItem) -> str:
    what = tendered(item.first.tender, item.first.reference)
    if item.first.reverses:
        return f"Reversal, {words.lower(what)}"
    return f"{what} (reversed)" if item.void else f"Refund, {words.lower(what)}" if item.cents < 0 else what


def closing_papers(desk: Desk, clerk: str) -> Document:
    office, (drawer, closing) = current_office(desk), last_closed(desk, clerk)

    def paper(title: str, headline: str, panels: Iterator[Panel], *small_print: str) -> Paper:
        about = f"Drawer of {clerk} · Closing {drawer.closings + 1:,}"
        return Paper(
            office.letterhead,
            title,
            closing.day,
            about,
            headline,
            (),
            tuple(panels),
            small_print=small_print,
            marks=papers.marks_of(office),
        )

    checks = [item for item in drawer.of_tender(*CHECKS) if item.cents > 0]
    deposit = max(closing.counted_cents, 0) + sum(item.cents for item in checks)
    over = verdict(closing.counted_cents - closing.expected_cents)
    signed = "Counted by ______________________________      Checked by ______________________________"
    both = [
        paper("Deposit slip", f"Total deposit: {dollars(deposit)}", _deposit(closing, checks, deposit), signed),
        paper(
            "Drawer report",
            f"{over} Reason: {closing.reason}" if closing.reason else over,
            _report(drawer, closing),
            signed,
        ),
    ]
    pdf = draw_mail(desk, "Deposit slip", office.utility.name, both)
    return Document("Deposit slip and drawer report", f"drawer-{closing.day}.pdf", pdf.data, pdf.piece_pages)


def _listing(title: str, items: Sequence[DrawerItem]) -> Panel:
    rows = [
        (f"{item.name} · {item.accounts}", f"{item.receipt:07}", described(item), dollars(item.cents)) for item in items
    ]
    total = (f"Total of {words.count(len(items), 'item')}", "", "", dollars(sum(item.cents for item in items)))
    return Panel(title, (*rows, total), ("", "Receipt", "Paid by", "Amount"), totalled=True)


def _deposit(closing: DrawerCount, checks: Sequence[DrawerItem], deposit: int) -> Iterator[Panel]:
    rows = (
        ("Cash", dollars(max(closing.counted_cents, 0))),
        (f"Checks and money orders ({len(checks):,})", dollars(sum(item.cents for item in checks))),
        ("Total deposit", dollars(deposit)),
    )
    remark = f"The change fund is {dollars(-closing.counted_cents)} low." if closing.counted_cents < 0 else ""
    yield Panel("Deposit", rows, totalled=True, remark=remark)
    if checks:
        yield _listing("Check listing", checks)


def _report(drawer: Drawer, closing: DrawerCount) -> Iterator[Panel]:
    rows: list[tuple[str, ...]] = []
    for count in drawer.counts[-1:]:
        names = BILLS | COINS
        rows += [(f"{names[value]} × {many:,}", dollars(value * many)) for value, many in count.pieces.items()]
        rows += [("Other cash", dollars(count.other_cents))] if count.other_cents else []
    rows += [
        ("Cash counted", dollars(closing.counted_cents + closing.fund_cents)),
        ("Less the change fund", dollars(-closing.fund_cents)),
        ("Less the cash receipts", dollars(-closing.expected_cents)),
        ("Over or short", dollars(closing.counted_cents - closing.expected_cents)),
    ]
    earlier = words.series(dollars(count.cents) for count in drawer.counts[:-1])
    yield Panel(
        "Cash", tuple(rows), totalled=True, remark=earlier and f"Earlier counts, starting with the first: {earlier}."
    )
    if cards := drawer.of_tender(Tender.CARD):
        yield _listing("Card totals", cards)
    yield _listing("Receipt journal", drawer.items)
