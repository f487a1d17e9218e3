"""An account's Ledger tab, and a statement of it."""

from functools import partial

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.money import by_service, statements
from edmond_desk.desk.money.cashiering.receipts import has_receipt
from edmond_desk.desk.money.cashiering.reversals import reversal_kinds
from edmond_desk.desk.money.statements import LedgerRow
from edmond_desk.desk.output import pdfs
from edmond_desk.ledger import aging
from edmond_desk.ledger.postings import EntryKind
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.account_form import AccountForm
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.money.adjustment import REVERSALS, ReversalScreen
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.parts import TextRole, Tile, card, label, restyle, row, show_text
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values.figures import dollars
from edmond_desk.values.refusal import Refusal


class LedgerScreen(Screen):
    account_id: int

    def __init__(self, shell: Shell, account_id: int, entry_id: int | None = None) -> None:
        super().__init__(shell, actions.LEDGER.title)
        self.account_id = account_id
        self._rows: list[LedgerRow] = []
        self._has_funds = False
        self.tiles = [Tile(aging.BUCKETS[0]), *(Tile(f"{bucket} past due") for bucket in aging.BUCKETS[1:])]
        self.table = Table(
            "Ledger entries",
            Column("Date", 110),
            Column("Description"),
            Column("Entered by", 130),
            *(Column(title, 120, figures=True) for title in ("Charges", "Credits", "Balance")),
            empty="Nothing has been billed or paid yet.",
        )
        self.body.addLayout(row(*self.tiles, stretch=(1,) * len(self.tiles)))
        self._owed, self._shares = label(), label(role=TextRole.MUTED)
        self.body.addWidget(card(self._owed, self.table, self._shares, margin=6), 1)
        self.offer(actions.ADJUSTMENT)
        self._reprint = self.offer(actions.PRINT, self._show_document, "Reprint")
        self._reversals = {kind: self.offer(title, partial(self._reverse, kind)) for kind, title in REVERSALS.items()}
        self.offer(actions.STATEMENT)
        self.table.chosen.connect(lambda: shell.guard(self._show_document))
        self.table.moved.connect(self._offer_what_applies)
        self._show(entry_id)

    @property
    def _chosen(self) -> LedgerRow:
        if self.table.current < 0:
            raise Refusal("Choose an entry in the ledger first.")
        return self._rows[self.table.current]

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        """The cursor stays where it was, unless there is something new to see."""
        unchanged = len(self.shell.overview(self.account_id).file.entries) == len(self._rows)
        self._show(self._chosen.entry.id if unchanged and self.table.current >= 0 else None)

    def _show(self, entry_id: int | None) -> None:
        overview = self.shell.overview(self.account_id)
        aged = aging.aged(overview.file.entries, overview.office.today)
        for tile, cents in zip(self.tiles, aged, strict=True):
            tile.show_figure(dollars(cents))
            if tile is not self.tiles[0]:
                restyle(tile.figure, "owed", cents > 0)
        self._has_funds = by_service.has_funds(overview.file)
        show_text(self._owed, by_service.owed_text(overview.file) if self._has_funds else "")
        self._rows = statements.ledger_rows(overview.file)[::-1]
        place = next((place for place, line in enumerate(self._rows) if line.entry.id == entry_id), 0)
        self.table.show_records(self._rows, _cells, place)
        self._offer_what_applies()

    def _offer_what_applies(self) -> None:
        line = self._chosen if self.table.current >= 0 else None
        show_text(self._shares, by_service.shares_text(line.entry) if line and self._has_funds else "")
        self._reprint.setEnabled(line is not None and (has_receipt(line.entry) or line.entry.kind == EntryKind.BILL))
        kinds = reversal_kinds(line.entry) if line and not line.is_reversed else []
        for kind, button in self._reversals.items():
            button.setEnabled(kind in kinds)

    def _reverse(self, kind: EntryKind) -> None:
        self.shell.push(ReversalScreen(self.shell, self.account_id, self._chosen.entry.id, kind))

    def _show_document(self) -> None:
        if has_receipt(entry := self._chosen.entry):
            self.shell.go(to.ReceiptView(entry.id, copy=True))
        elif entry.bill_id:
            self.shell.go(to.DocumentView(pdfs.issued_document(self.desk, entry.bill_id, copy=True)))
        else:
            raise Refusal("This entry has no bill or receipt. To give the customer a record of it, print a statement.")


def _cells(line: LedgerRow) -> tuple[str, ...]:
    cents = line.entry.cents()
    return (
        cells.day(line.entry.day),
        f"{line.text} (reversed)" if line.is_reversed else line.text,
        line.entry.who,
        dollars(cents) if cents > 0 else "",
        dollars(-cents) if cents < 0 else "",
        dollars(line.balance_cents),
    )


class StatementScreen(AccountForm):
    needs_intervals = False
    save_action, save_title = actions.PRINT, "Print Statement"

    def __init__(self, shell: Shell, account_id: int) -> None:
        columns = Column("Date", 110), Column("Description"), Column("Amount", 110, figures=True)
        self.table = Table("Entries on the statement", *columns, empty="There are no entries between these dates.")
        super().__init__(shell, account_id, actions.STATEMENT.title, card(self.table, margin=6))
        self.form.edited.connect(self._show)
        self.load({})
        self._show()

    def sections(self, form: Form) -> list[Section]:
        return statements.statement_sections(self.office.today)

    def unsaved(self) -> Form:
        """A statement stores nothing, so its dates are not unfinished work."""
        return {}

    def refresh(self) -> None:
        super().refresh()
        self._show()

    def _show(self) -> None:
        try:
            first, last = statements.read_dates(self.form.values())
        except Refusal:  # A date is still being typed.
            return
        lines = [line for line in statements.ledger_rows(self.file) if first <= line.entry.day <= last]
        self.table.show_records(lines, lambda line: (cells.day(line.entry.day), line.text, line.amount))

    def save(self, form: Form) -> None:
        document = statements.statement(self.desk, self.account_id, *statements.read_dates(form))
        self.shell.go(to.DocumentView(document), instead=True)
