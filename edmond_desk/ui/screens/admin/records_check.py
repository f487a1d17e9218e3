"""Verifies the records, and lists what it found."""

from functools import partial

from edmond_desk.desk.bills.verification import Verification, verify
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.parts import TextRole, card, label, show_text
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.refusal import Refusal

_ABOUT = "Checks that no bill or payment was changed outside Edmond Desk, and recomputes every bill and balance."
_REMEDY = (
    "Show this list to a supervisor before you bill again. A backup made before the change has the right records, "
    "and can be restored under Backups."
)
_SEALS = "Each should be the same as the seal printed at the foot of that month's closed reports."


class RecordsCheckScreen(Screen):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, actions.CHECK_RECORDS.title, _ABOUT)
        self._found: tuple[str, ...] = ()
        self._verdict, self._detail, self._selected = label(role=TextRole.BANNER), label(), label(role=TextRole.STRONG)
        self.table = Table("Differences", Column("Difference"))
        self.table.moved.connect(self._show_in_full)
        self._seals = Table("Seals", Column("Closed month", 150), Column("Seal"))
        self._differences_card = card(self.table, self._selected, margin=8, grow=0)
        self._seals_card = card(
            label("Seals of closed months", TextRole.HEADING), label(_SEALS, TextRole.HINT), self._seals, grow=2
        )
        self.body.addWidget(card(self._verdict, self._detail, spacing=2, margin=16))
        self.body.addWidget(self._differences_card, 1)
        self.body.addWidget(self._seals_card, 1)
        self._again = self.offer("Verify Again", self._verify, primary=True)
        self._verify()

    def begin(self) -> None:
        (self.table if self._found else self._again).setFocus()

    def stopped(self) -> None:
        self._say("Not verified", "The check was stopped before it finished.")

    def refuse(self, refusal: Refusal) -> None:
        self._say("Not verified", "")
        super().refuse(refusal)

    def _say(self, verdict: str, detail: str) -> None:
        self._verdict.setText(verdict)
        show_text(self._detail, detail)

    def _verify(self) -> None:
        self.notices.say("")
        self._say("Checking…", "You can work in another tab while it runs.")
        self._differences_card.hide()
        self._seals.empty = "The seals are listed once the check has finished."
        self._seals.show_rows([])
        self.run("Verifying the records", partial(verify, self.desk), self._show)

    def _show(self, result: Verification) -> None:
        self._found = result.differences
        checked = f"Checked on {words.moment(self.desk.clock())}."
        if self._found:
            self._say(f"{words.count(len(self._found), 'difference')} found", f"{checked} {_REMEDY}")
        else:
            self._say("No differences found", f"{checked} {result.summary}")
        self._differences_card.setVisible(bool(self._found))
        self._seals_card.setVisible(bool(result.closing_seals) or not self._found)
        self.table.show_rows([(difference,) for difference in self._found])
        self._seals.empty = "No month has been closed with a seal yet."
        seals = reversed(result.closing_seals.items())
        self._seals.show_rows([(cells.month(month), words.seal(seal)) for month, seal in seals])
        self.begin()

    def _show_in_full(self, place: int) -> None:
        show_text(self._selected, self._found[place] if place >= 0 else "")
