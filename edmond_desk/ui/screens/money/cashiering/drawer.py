"""The cash drawer: a blind count first, and then its receipts and closing it."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from edmond_desk.desk.core.forms import YES, Form, Reader, Section
from edmond_desk.desk.money.cashiering import drawer_form
from edmond_desk.desk.money.cashiering.drawer import (
    Drawer,
    DrawerClosed,
    DrawerItem,
    close_drawer,
    count_drawer,
    open_drawers,
    verdict,
)
from edmond_desk.desk.money.cashiering.drawer_papers import closing_papers, described
from edmond_desk.ledger.tender import Tender
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.money.side_panels import KeyFigure
from edmond_desk.ui.widgets.parts import Level, Tile, card, column, row
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.cashiering import BlindCount
from edmond_desk.values.refusal import Refusal

_TICK = "tick."
"""With an entry's id, the draft's key for a receipt that has been checked off."""


class DrawerScreen(FormScreen):
    def __init__(self, shell: Shell) -> None:
        self._drawers, self._recounting = open_drawers(shell.desk), False
        self._items: list[DrawerItem] = []
        self._ticks: set[str] = set()
        self._step: tuple[str, bool] | None = None
        self.key_figure, self.tiles = KeyFigure(), {name: Tile(name) for name in (*drawer_form.GROUPS, "Total")}
        self.table = Table(
            "Receipt journal",
            *(Column("Found", 72, ticks=True), Column("Receipt", 80), Column("Name"), Column("Paid by", 160)),
            Column("Amount", 100, figures=True),
            empty="Nothing has gone through this drawer since it closed.",
        )
        self._totals, self._journal, self._beside = QWidget(), card(self.table, margin=6), QWidget()
        self._totals.setLayout(row(*self.tiles.values(), stretch=(1, 1, 1, 1)))
        self._beside.setLayout(column(self.key_figure, self._journal, grow=1))
        super().__init__(shell, actions.CASH_DRAWER.title, beside=self._beside)
        self.body.insertWidget(0, self._totals)
        self.body.setStretch(1, 1)
        self._reviewing = [
            self._totals,
            self._journal,
            self.offer("Check Off", self._tick),
            self.offer("Open Account", self._open),
            self.offer("Count Again", self._recount),
        ]
        self._finish = self.offer("Open Unposted Payment", lambda: shell.go(self._unposted()[0]))
        self._counting = [
            self.offer(actions.CHECK_BATCH),
            self.offer(actions.PRINT, self._reprint, "Last Deposit Slip"),
        ]
        self.form.edited.connect(self._show)
        self.table.chosen.connect(lambda _: shell.guard(self._tick))
        self.table.clicked.connect(lambda cell: shell.guard(self._tick) if cell.column() == 0 else None)
        self._show()
        self._warn()

    @property
    def _drawer(self) -> Drawer:
        return drawer_form.chosen_drawer(self._drawers, self.form.values())

    def _is_counted(self, form: Form) -> bool:
        return bool(drawer_form.chosen_drawer(self._drawers, form).counts) and not self._recounting

    def sections(self, form: Form) -> list[Section]:
        if self._is_counted(form):
            return drawer_form.closing_sections(self._drawers, form)
        return drawer_form.count_sections(self._drawers)

    def unsaved(self) -> Form:
        typed = {key: text for key, text in super().unsaved().items() if key not in ("clerk", "show")}
        return typed | dict.fromkeys(sorted(self._ticks), YES)

    def clear(self) -> None:
        super().clear()
        self._ticks.clear()

    def refresh(self) -> None:
        self._drawers = open_drawers(self.desk)
        self.form.redraw()
        self._show()
        self._warn()

    def _unposted(self) -> list[to.Payment]:
        """The counter payments that this clerk has keyed and not posted."""
        places = (draft.destination for draft in self.shell.unfinished if self._drawer.clerk == self.desk.who)
        return [place for place in places if isinstance(place, to.Payment)]

    def _unposted_text(self) -> str:
        names = words.series(self.shell.drafts.name_of(payment.account_id) for payment in self._unposted())
        return f"A payment for {names} is entered but not posted. Post it or clear it before you close the drawer."

    def _warn(self) -> None:
        warnings = [self._unposted_text()] if self._unposted() else []
        if any(isinstance(draft.destination, to.CheckBatch) for draft in self.shell.unfinished):
            warnings.append("A check batch is entered but not posted, so its checks are not in this drawer.")
        self.notices.show_all((Level.WARNING, text) for text in warnings)

    def _show(self) -> None:
        drawer, counted = self._drawer, self._is_counted(self.form.values())
        if self._step != (drawer.clerk, counted):  # Each drawer and step has a draft of its own.
            self._step, self.draft_key = (drawer.clerk, counted), ""
            self.load(drawer_form.count_form(drawer), drawer.clerk, drawer.closings, counted)
            self._ticks = {key for key in self.draft() if key.startswith(_TICK)}
        since = f", open since {words.day(drawer.items[0].first.posted)}" if drawer.items else ""
        step = "Step 2 of 2: check the receipts" if counted else "Step 1 of 2: count the cash"
        self.name(actions.CASH_DRAWER.title, f"{step}. Drawer for {drawer.clerk}{since}.")
        self.save_button.rename("Close Drawer" if counted else "Finish Count")
        self._finish.setVisible(bool(self._unposted()))
        for widget in (*self._reviewing, *self._counting):
            widget.setVisible(counted == (widget in self._reviewing))
        self.columns.setStretch(0, 2 if counted else 3)
        self.columns.setStretch(1, 3 if counted else 2)
        self.columns.setAlignment(self._beside, Qt.AlignmentFlag(0) if counted else Qt.AlignmentFlag.AlignTop)
        if counted:
            self._show_receipts(drawer)
        else:
            self._show_count(drawer)

    def _show_count(self, drawer: Drawer) -> None:
        typed = drawer_form.typed_count(Reader(self.form.values()), drawer.clerk)
        cents = BlindCount(drawer.clerk, self.desk.today(), 0, dict(typed.pieces), typed.other_cents).cents
        fund = "No change fund is set. A supervisor sets it in Settings."
        if drawer.fund_cents:
            fund = f"Count all the cash, including the change fund of {dollars(drawer.fund_cents)}."
        blind = "" if drawer.counts else " What the drawer should hold shows once you finish."
        self.key_figure.show_figure("Counted so far", dollars(cents), fund + blind)

    def _show_receipts(self, drawer: Drawer) -> None:
        for name, tile in self.tiles.items():
            items = drawer.of_tender(*drawer_form.GROUPS.get(name, Tender))
            tile.show_figure(dollars(sum(item.cents for item in items)), words.count(len(items), "item"))
        self._items = drawer_form.shown_items(drawer, self.form.values())
        self.table.show_records(self._items, self._cells, max(self.table.current, 0))
        over, expected = drawer.over_cents, drawer.cents(Tender.CASH) + drawer.fund_cents
        detail = f"You counted {dollars(drawer.counts[-1].cents)}. It should hold {dollars(expected)}"
        detail += f", including the change fund of {dollars(drawer.fund_cents)}." if drawer.fund_cents else "."
        alike = (item for item in drawer.items if over and item.cents == abs(over) and not item.void)
        if suspect := next((item for item in alike if (item.first.tender == Tender.CASH) == (over < 0)), None):
            detail += f" Receipt {suspect.receipt:07} is for the same amount, so check how it was really paid."
        figure = f"{dollars(abs(over))} {'over' if over > 0 else 'short'}" if over else "Balanced"
        found = sum(_key(item) in self._ticks for item in drawer.items)
        self.key_figure.show_figure(f"Drawer · {found:,} of {len(drawer.items):,} checked off", figure, detail)

    def _cells(self, item: DrawerItem) -> tuple[str, ...]:
        found = "Yes" if _key(item) in self._ticks else ""
        return found, f"{item.receipt:07}", item.name, described(item), dollars(item.cents)

    def _chosen(self) -> DrawerItem:
        if self.table.current < 0:
            raise Refusal("Choose a receipt in the list first.")
        return self._items[self.table.current]

    def _tick(self) -> None:
        self._ticks ^= {_key(self._chosen())}
        self._show()
        self.table.move_to(min(self.table.current + 1, len(self._items) - 1))
        self.keep_draft()

    def _open(self) -> None:
        if account_id := (entry := self._chosen().first).account_id:
            self.shell.go(to.AccountLedger(account_id, entry.id))

    def _recount(self) -> None:
        self._recounting = True
        self._show()
        self.form.focus()

    def _reprint(self) -> None:
        self.shell.go(to.DocumentView(closing_papers(self.desk, self._drawer.clerk)))

    def save(self, form: Form) -> None:
        if self._unposted():
            raise Refusal(self._unposted_text())
        if self._is_counted(form):
            closing = drawer_form.read_closing(form, self._drawer, self.request)
            self.write(partial(close_drawer, self.desk, closing), self._closed)
        else:
            count = drawer_form.read_count(form, self._drawer.clerk, self.request)
            self.write(partial(count_drawer, self.desk, count), self._counted)

    def _counted(self, _: BlindCount) -> None:
        self.saved()
        self._recounting = False
        self.refresh()
        self.table.setFocus()

    def _closed(self, closed: DrawerClosed) -> None:
        self.saved()
        self.shell.back_up_the_day()
        papers = to.DocumentView(closing_papers(self.desk, self._drawer.clerk))
        self.shell.go(papers, f"{verdict(closed.over_cents)} It is now closed.", instead=True)


def _key(item: DrawerItem) -> str:
    return f"{_TICK}{item.first.id}"
