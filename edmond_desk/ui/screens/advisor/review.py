"""The whole book: who would likely save, by how much and how surely, and who no longer qualifies."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QComboBox

from edmond_desk.desk.advisor import phrases
from edmond_desk.desk.advisor.review import Confidence, Finding, Review, review_book
from edmond_desk.desk.advisor.review_export import export_findings
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.advisor.answer_parts import show_papers
from edmond_desk.ui.widgets.cells import TableCell
from edmond_desk.ui.widgets.parts import TextRole, Tile, card, label, row
from edmond_desk.ui.widgets.save_dialog import ask_where
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import rounded, short_money, total
from edmond_desk.values.refusal import Refusal

_SURE = (Confidence.CERTAIN, Confidence.LIKELY)
_MEANING = {
    Confidence.CERTAIN: "The saving holds for any usage that the reads allow.",
    Confidence.LIKELY: "The saving holds over the whole likely range.",
    Confidence.POSSIBLE: "The best estimate is a saving, but the likely range includes a loss.",
}
_LISTS: dict[str, Callable[[Finding], bool]] = {
    "Would likely save, or no longer qualifies": lambda one: not one.qualifies or _saves(one, *_SURE),
    "Certain to save": lambda one: _saves(one, Confidence.CERTAIN),
    "Might save": lambda one: _saves(one, Confidence.POSSIBLE),
    "No longer qualifies": lambda one: not one.qualifies,
}


def _saves(finding: Finding, *confidences: Confidence) -> bool:
    return finding.switch is not None and finding.switch.confidence in confidences


def _cells(finding: Finding) -> tuple[str, ...]:
    who = (finding.account, finding.name, finding.schedule, "Yes" if finding.qualifies else "No")
    if (switch := finding.switch) is None:
        return (*who, "", "", "", "")
    return (
        *who,
        switch.code,
        TableCell(phrases.figure_text(switch.saving), switch.saving.typical),
        TableCell(phrases.range_text(switch.saving), switch.saving.low),
        TableCell(switch.confidence.capitalize(), list(Confidence).index(switch.confidence)),
    )


class ReviewScreen(Screen):
    def __init__(self, shell: Shell) -> None:
        about = "Each account's billed year on every schedule open to it, at today's rates. Nothing is posted."
        super().__init__(shell, actions.RATE_REVIEW.title, about)
        self.review = Review([], 0, [])
        self.listed: list[Finding] = []
        titles = ("Accounts compared", "Would likely save", "Revenue lost if they all switch", "No longer qualify")
        self.tiles = [Tile(title) for title in titles]
        self.table = Table(
            "Findings",
            *(Column("Account", 90), Column("Name"), Column("Schedule", 168), Column("Qualifies", 80)),
            *(Column("Cheaper on", 168), Column("Saving", 104, True), Column("Likely range", 160, True)),
            Column("How sure", 90),
            empty="The accounts have not been reviewed yet.",
        )
        self.skipped = Table("Not compared", Column("Account", 90), Column("Name", 260), Column("Reason"))
        self.which, self._note = QComboBox(), label(role=TextRole.MUTED)
        self.which.setAccessibleName("Show")
        self.which.addItems([*_LISTS, "Could not be compared"])
        self.body.addLayout(row(*self.tiles))
        chooser = row(label("Show", wrap=False), self.which, None)
        self.body.addWidget(card(chooser, self.table, self.skipped, self._note, margin=8), 1)
        self._needing_rows = (
            self.offer(actions.PRINT, self._print_all, "Print All Letters", primary=True),
            self.offer("Print This Letter", self._print_one),
            self.offer(actions.COMPARE_RATES, self.table.choose),
            self.offer("Export Findings", self._export),
        )
        self.offer("Review Again", self._start)
        self.which.activated.connect(self._list)
        self.table.moved.connect(self._show_note)
        self.table.chosen.connect(lambda place: self._compare(self.listed[place].account_id))
        self.skipped.chosen.connect(lambda place: self._compare(self.review.skipped[place].account_id))
        self._list()
        self._start()

    def begin(self) -> None:
        self.table.setFocus()

    def _start(self) -> None:
        self.notices.say("")
        self.run("Reviewing every account", partial(review_book, self.desk), self._show)

    def _show(self, review: Review) -> None:
        self.review, switches = review, review.switches(*_SURE)
        compared, savers, revenue, outside = self.tiles
        compared.show_figure(f"{review.compared:,}", f"{len(review.skipped):,} not compared" if review.skipped else "")
        savers.show_figure(f"{len(switches):,}", f"{len(review.switches(Confidence.CERTAIN)):,} for certain")
        revenue.show_figure(short_money(rounded(total(switch.revenue_lost for switch in switches), 0)))
        outside.show_figure(f"{sum(not finding.qualifies for finding in review.findings):,}")
        self.table.empty = self.skipped.empty = "No account is on this list."
        self.skipped.show_records(review.skipped, lambda one: (one.account, one.name, one.why))
        self._list()

    def _list(self) -> None:
        belongs = _LISTS.get(self.which.currentText())
        self.listed = list(filter(belongs, self.review.findings)) if belongs else []
        self.table.setVisible(belongs is not None)
        self.skipped.setVisible(belongs is None)
        self._note.setText("")
        self.table.show_records(self.listed, _cells)
        for button in self._needing_rows:
            button.setEnabled(bool(self.listed))

    def _show_note(self, place: int) -> None:
        finding = self.listed[place]
        meaning = [_MEANING[finding.switch.confidence]] if finding.switch else []
        self._note.setText(" ".join((*meaning, *finding.notes)))

    def _compare(self, account_id: int) -> None:
        self.shell.guard(lambda: self.shell.go(to.RateComparison(account_id, billed_only=True)))

    def _print_all(self) -> None:
        self._print(self.table.places)

    def _print_one(self) -> None:
        self._print([self.table.current] if self.table.current >= 0 else [])

    def _print(self, places: list[int]) -> None:
        if not places:
            raise Refusal("No account matches the filter, so there is no letter to print.")
        letters = [(self.listed[place].account_id, self.listed[place].letter) for place in places]
        show_papers(self, letters, "A rate review letter")

    def _export(self) -> None:
        if path := ask_where(self, f"rate-review-{self.desk.today()}", "xlsx", "csv"):
            findings = [self.listed[place] for place in self.table.places]
            saved = f"{words.count(len(findings), 'account')} saved as {path}."
            self.run("Exporting", lambda _: export_findings(findings, path), lambda _: self.notices.say(saved))
