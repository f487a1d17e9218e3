"""The whole book: who would surely save, and who no longer qualifies."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from edmond_desk.desk.advisor import book
from edmond_desk.desk.advisor.book import Finding, Review
from edmond_desk.desk.advisor.comparison import cost_text
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.screens.advisor.compare import compare
from edmond_desk.ui.screens.output.document import DocumentScreen
from edmond_desk.ui.widgets.parts import card, label
from edmond_desk.ui.widgets.save_dialog import ask_where
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window

_ORDERS: dict[Column, Callable[[Finding], Any]] = {
    Column("Account", 96): lambda each: each.account,
    Column("Name"): lambda each: each.name.casefold(),
    Column("Schedule", 130): lambda each: each.schedule,
    Column("Qualifies", 92): lambda each: not each.outside,
    Column("Cheaper on", 130): lambda each: (not each.better, each.better),
    Column("Saves", 196, True): lambda each: -each.saves[0] if each.saves else 0,
    Column("Costs the utility", 196, True): lambda each: -each.costs[0] if each.costs else 0,
}
_BY_SAVING = 5


class ReviewScreen(Screen):
    menu_key = "F11"

    def __init__(self, shell: Window) -> None:
        super().__init__(
            shell, "Rate review", "Each account's past year on every schedule that it could take. It posts nothing."
        )
        self.findings: list[Finding] = []
        self._order, self._reversed = _BY_SAVING, False
        self.table, self._note = (
            Table("Findings", *_ORDERS),
            label("Nothing has been reviewed yet. Ctrl+R starts.", "muted"),
        )
        self.body.addWidget(card(self.table, self._note, margin=8, grow=0))
        self.action("Compare rates", "Enter", self.table.choose, primary=True)
        self.action("This letter", "Ctrl+P", lambda: self._letters(self.findings[self.table.current :][:1]))
        self.action("All the letters", "Ctrl+L", lambda: self._letters(self.findings))
        self.action("Export", "Ctrl+S", self._export)
        self.action("Sort by the next column", "Ctrl+T", lambda: self._sort((self._order + 1) % len(_ORDERS)))
        self.action("Review again", "Ctrl+R", self._review)
        self.table.horizontalHeader().setSectionsClickable(True)
        self.table.horizontalHeader().sectionClicked.connect(self._sort)
        self.table.moved.connect(lambda place: self._note.setText(self.findings[place].note))
        self.table.chosen.connect(lambda place: compare(shell, self.findings[place].account_id, billed_only=True))
        self._review()

    def begin(self) -> None:
        self.table.setFocus()

    def _review(self) -> None:
        desk = self.desk

        def review(progress: Progress) -> tuple[Review, str]:
            return (found := book.review_book(desk, progress)), found.summary

        self.work_soon("Reviewing every account", review, lambda done: self._show(*done))

    def _show(self, review: Review, summary: str) -> None:
        self.findings = review.findings
        self.notices.say("")
        self.name("Rate review", summary)
        self._note.setText("Nobody would surely save, and everyone qualifies.")
        self._list()

    def _sort(self, order: int) -> None:
        self._order, self._reversed = order, order == self._order and not self._reversed
        self._list()

    def _list(self) -> None:
        self.findings.sort(key=list(_ORDERS.values())[self._order], reverse=self._reversed)
        self.table.mark_sorted(self._order)
        self.table.show_records(
            self.findings,
            lambda each: (
                *(each.account, each.name, each.schedule, "No" if each.outside else "Yes", each.better),
                *(cost_text(*ends) if ends else "" for ends in (each.saves, each.costs)),
            ),
        )

    def _letters(self, findings: list[Finding]) -> None:
        if not findings:
            raise Refusal("Nobody is listed, so there is no letter to write.")
        shell, desk, listed = self.shell, self.desk, list(findings)
        shell.work.run(
            "Writing letters",
            lambda progress: book.letters(desk, listed, progress),
            lambda pages: shell.go(DocumentScreen(shell, pages)),
        )

    def _export(self) -> None:
        if path := ask_where(self, f"rate-review-{self.desk.today()}", "xlsx", "csv"):
            listed = list(self.findings)
            self.shell.work.run(
                "Exporting", lambda _: book.export(listed, path), lambda _: self.notices.say(f"Saved as {path}.")
            )
