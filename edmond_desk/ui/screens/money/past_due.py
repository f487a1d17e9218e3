"""Accounts that are past due: their notices, the cutoff list, and its orders."""

from collections.abc import Sequence
from functools import partial

from edmond_desk.desk.accounts.arrears import arrears_report, list_arrears, status_of
from edmond_desk.desk.accounts.notices import RecordNotices, WrittenNotices, record_notices, write_notices
from edmond_desk.desk.money.past_due import Arrears, CollectionStage
from edmond_desk.desk.output import papers
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.parts import Tile, card, row
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.refusal import Refusal

_TILES = {
    CollectionStage.NOTICE_DUE: "No notice yet",
    CollectionStage.NOTIFIED: "Notified",
    CollectionStage.CUTOFF: "On the cutoff list",
}


class PastDueScreen(Screen):
    def __init__(self, shell: Shell, cutoff_only: bool = False) -> None:
        super().__init__(shell, actions.PAST_DUE.title)
        self._cutoff_only = cutoff_only
        self._all: list[Arrears] = []
        self._listed: list[Arrears] = []
        self._total, self.tiles = Tile("Total past due"), {stage: Tile(title) for stage, title in _TILES.items()}
        self.table = Table(
            "Past-due accounts",
            Column("Account", 90),
            Column("Name"),
            Column("Service address", 190),
            Column("Route", 70),
            Column("Past due", 110, figures=True),
            Column("Since", 110),
            Column("Status", 340),
        )
        self.body.addLayout(row(self._total, *self.tiles.values(), stretch=(1, 1, 1, 1)))
        self.body.addWidget(card(self.table, margin=6), 1)
        self._notices = self.offer("Print Notices", lambda: self._write_notices(self._listed), primary=True)
        self._batch = self.offer("Order Cutoffs", lambda: shell.go(to.CutoffBatch(self._to_cut_off())))
        self._view = self.offer("Show Cutoff List", self._switch_view)
        self._print = self.offer(actions.PRINT, self._print_list, "Print List")
        self.offer(actions.LATE_CHARGES)
        self._notice = self.offer_more("Print This Notice", lambda: self._write_notices([self._chosen]))
        self.offer_more("Make a Payment Plan", lambda: shell.go(to.PaymentPlanEntry(self._chosen.account.id)))
        self._order = self.offer_more("Disconnect", lambda: shell.go(to.Disconnection(self._chosen.account.id)))
        self.offer_more("Open Account", self._open)
        self.table.chosen.connect(lambda: shell.guard(self._open))
        self.table.moved.connect(self._offer_what_applies)
        self._offer_what_applies()
        self.refresh()

    @property
    def _chosen(self) -> Arrears:
        if self.table.current < 0:
            raise Refusal("Choose an account in the list first.")
        return self._listed[self.table.current]

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        self.run("Finding past-due accounts", partial(list_arrears, self.desk), self._show)

    def _show(self, found: list[Arrears]) -> None:
        chosen = self._chosen.account.id if self.table.current >= 0 else None
        self._all = self._listed = found
        _show_sum(self._total, [arrears for arrears in found if arrears.past_due_cents])
        for stage, tile in self.tiles.items():
            _show_sum(tile, [arrears for arrears in found if arrears.stage == stage])
        if self._cutoff_only:
            self._listed = [arrears for arrears in found if arrears.stage == CollectionStage.CUTOFF]
            about = "The cutoff list, in route order: accounts whose notice has expired unpaid, and that have no hold."
            self.table.empty = "No account is on the cutoff list."
        else:
            about = "Every account that is past due or disconnected, with the cutoff list first."
            self.table.empty = "Nothing is past due."
        self.name(actions.PAST_DUE.title, about)
        place = next((place for place, arrears in enumerate(self._listed) if arrears.account.id == chosen), 0)
        self.table.show_records(self._listed, _cells, place)
        self._offer_what_applies()

    def _offer_what_applies(self) -> None:
        stage = self._chosen.stage if self.table.current >= 0 else None
        self._notices.setEnabled(any(arrears.stage == CollectionStage.NOTICE_DUE for arrears in self._listed))
        self._notice.setEnabled(stage == CollectionStage.NOTICE_DUE)
        self._order.setEnabled(stage is not None)
        self._order.rename(f"{'Reconnect' if stage == CollectionStage.DISCONNECTED else 'Cut Off'} This Account")
        self._batch.setEnabled(any(arrears.awaits_order for arrears in self._listed))
        self._view.rename("Show All Past Due" if self._cutoff_only else "Show Cutoff List")
        self._print.setEnabled(bool(self._listed))

    def _to_cut_off(self) -> list[Arrears]:
        """Those that the filter leaves showing, in route order."""
        showing = (self._listed[place] for place in sorted(self.table.places))
        if not (listed := [arrears for arrears in showing if arrears.awaits_order]):
            raise Refusal(
                "None of the accounts that are showing needs a cutoff order. Clear the filter to see them all."
            )
        return listed

    def _switch_view(self) -> None:
        self._cutoff_only = not self._cutoff_only
        self._show(self._all)

    def _open(self) -> None:
        self.shell.go(to.AccountOverview(self._chosen.account.id))

    def _write_notices(self, listed: Sequence[Arrears]) -> None:
        ids = [arrears.account.id for arrears in listed if arrears.stage == CollectionStage.NOTICE_DUE]
        self.run("Preparing notices", partial(write_notices, self.desk, ids), self._show_notices)

    def _show_notices(self, written: WrittenNotices) -> None:
        shell, desk = self.shell, self.desk

        def record(pieces: Sequence[int]) -> None:  # This screen may have been closed by then.
            command = RecordNotices(tuple(written.notices[piece] for piece in pieces))
            shell.work.write(lambda: record_notices(desk, command), lambda _: None)

        shell.go(to.DocumentView(written.document, record), "A notice counts as given once you print it or save it.")

    def _print_list(self) -> None:
        desk, title = self.desk, "Cutoff list" if self._cutoff_only else "Past-due accounts"
        listed = [self._listed[place] for place in self.table.places]
        report = partial(arrears_report, title, listed, desk.today(), with_meters=self._cutoff_only)
        self.run(
            "Preparing the list",
            lambda progress: papers.report_document(desk, report(), progress),
            lambda document: self.shell.go(to.DocumentView(document)),
        )


def _show_sum(tile: Tile, listed: Sequence[Arrears]) -> None:
    tile.show_figure(dollars(sum(arrears.past_due_cents for arrears in listed)), words.count(len(listed), "account"))


def _cells(arrears: Arrears) -> tuple[str, ...]:
    return (
        arrears.account.number,
        arrears.name,
        arrears.address,
        cells.TableCell(arrears.account.route_and_stop, arrears.account.route_order),
        dollars(arrears.past_due_cents),
        cells.day(arrears.since),
        status_of(arrears),
    )
