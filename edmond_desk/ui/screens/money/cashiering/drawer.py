"""The cash drawer: what has gone through it, and closing it."""

from PySide6.QtWidgets import QWidget

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.money.cashiering.drawer import Drawer, DrawerClosed, close_drawer, open_drawers, payers, verdict
from edmond_desk.desk.money.cashiering.drawer_form import chosen_drawer, drawer_sections, over_cents, read_drawer_count
from edmond_desk.desk.output.papers import report_document
from edmond_desk.desk.reports import catalog
from edmond_desk.ledger.postings import Book, balance
from edmond_desk.ledger.tender import TENDERS, Tender
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.money.side_panels import KeyFigure
from edmond_desk.ui.widgets.parts import Level, Tile, card, column, row
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.refusal import Refusal


class DrawerScreen(FormScreen):
    save_title = "Close Drawer"

    def __init__(self, shell: Shell) -> None:
        self._drawers, self._listed = open_drawers(shell.desk), Drawer("", [], 0)
        self.key_figure, self._total = KeyFigure(), Tile("Total")
        self.tiles = {tender: Tile(name) for tender, name in TENDERS.items()}
        columns = Column("Account", 84), Column("Name"), Column("Description", 170), Column("Amount", 100, figures=True)
        self.table = Table("Drawer entries", *columns, empty="Nothing has gone through this drawer since it closed.")
        beside = QWidget()
        beside.setLayout(column(self.key_figure, card(self.table, margin=6), grow=1))
        super().__init__(shell, actions.CASH_DRAWER.title, beside=beside)
        self.body.insertLayout(0, row(*self.tiles.values(), self._total, stretch=(1, 1, 1, 1)))
        self._finish = self.offer("Open Unposted Payment", lambda: shell.go(self._unposted()[0]))
        self.offer(actions.CHECK_BATCH)
        self.offer(actions.PRINT, lambda: shell.go(self._report()), "Print Today's Report")
        self.form.edited.connect(self._show)
        self.table.chosen.connect(lambda place: shell.guard(lambda: self._open(place)))
        self.load({})
        self._show()
        self._warn()

    @property
    def _drawer(self) -> Drawer:
        return chosen_drawer(self._drawers, self.form.values())

    def sections(self, form: Form) -> list[Section]:
        return drawer_sections(self._drawers, form)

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
        drawer = self._drawer
        if drawer != self._listed:
            self._list(drawer)
        self._finish.setVisible(bool(self._unposted()))
        over = over_cents(drawer, self.form.values())
        expected = f"It should hold {dollars(drawer.cents(Tender.CASH))} in cash, plus the change fund."
        if self._unposted():
            self.key_figure.show_figure("Drawer", "Not ready", "A payment is entered but not posted.")
        elif over is None:
            self.key_figure.show_figure("Drawer", "Not counted", "Count the cash to see whether the drawer balances.")
        elif over:
            figure = f"{dollars(abs(over))} {'over' if over > 0 else 'short'}"
            self.key_figure.show_figure("Drawer", figure, f"{expected} Closing it posts the difference.")
        else:
            self.key_figure.show_figure("Drawer", "Balanced", expected)

    def _list(self, drawer: Drawer) -> None:
        self._listed, names = drawer, payers(self.desk, drawer)
        since = f", open since {words.day(drawer.entries[0].posted)}" if drawer.entries else ""
        self.name(actions.CASH_DRAWER.title, f"Drawer for {drawer.clerk}{since}")
        for tender, tile in self.tiles.items():
            tile.show_figure(dollars(drawer.cents(tender)), words.count(len(drawer.of_tender(tender)), "item"))
        self._total.show_figure(dollars(balance(drawer.entries, Book.CASH)), words.count(len(drawer.entries), "item"))
        self.table.show_records(
            drawer.entries,
            lambda entry: (*names.get(entry.account_id, ("", "")), entry.memo, dollars(entry.cents(Book.CASH))),
        )

    def _open(self, place: int) -> None:
        if account_id := (entry := self._listed.entries[place]).account_id:
            self.shell.go(to.AccountLedger(account_id, entry.id))

    def _report(self) -> to.DocumentView:
        return to.DocumentView(report_document(self.desk, catalog.day_report(self.desk, self.desk.today())))

    def save(self, form: Form) -> None:
        if self._unposted():
            raise Refusal(self._unposted_text())
        desk, command = self.desk, read_drawer_count(form, self._drawer, self.request)
        self.write(lambda: close_drawer(desk, command), self._closed)

    def _closed(self, closed: DrawerClosed) -> None:
        self.saved()
        self.shell.back_up_the_day()
        self.shell.go(self._report(), f"{verdict(closed.over_cents)} It is now closed.", instead=True)
