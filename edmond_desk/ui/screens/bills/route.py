"""A whole route's reads, by keypad and Enter. Each read is stored as it is keyed."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from edmond_desk.desk.core.forms import Field, Form, Reader, Section
from edmond_desk.desk.cycle.cycles import route_sheet
from edmond_desk.desk.reads import route_reads
from edmond_desk.desk.reads.route_reads import REASONS, Outcome, Stop
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.screens.output.document import DocumentScreen
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import Notices, card, column, is_enter, label, row, show_text
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import typed, words
from edmond_desk.values.measures import measure
from edmond_desk.values.refusal import Conflict, Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window

_KEYS = "Enter stores the read and goes on. With nothing typed it skips. The minus key goes back one."
_RETYPE = "Enter alone: key the read again"


class _Keypad(QLineEdit):
    entered = Signal()

    def __init__(self, table: Table) -> None:
        super().__init__()
        self._table = table
        self.setObjectName("keypad")
        self.setAlignment(Qt.AlignmentFlag.AlignRight)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_enter(event):
            self.entered.emit()
        elif event.key() == Qt.Key.Key_Minus and (not self.text() or self.selectedText() == self.text()):
            self._table.move_to(self._table.current - 1)
        elif not self._table.steer(event):
            super().keyPressEvent(event)


class RouteScreen(Screen):
    menu_key = "F4"

    def __init__(self, shell: Window) -> None:
        super().__init__(shell, "Route reads")
        self._routes = route_reads.route_names(self.desk)
        self._stops: list[Stop] = []
        self._asked: Outcome | None = None
        self._read, self._rollover = "", False
        self.table = Table(
            "The route's registers",
            Column("Customer"),
            Column("Meter", 92),
            Column("Register", 150),
            Column("Read", 86, True),
            Column("Usage", 118, True),
        )
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.form, self.keypad, self.message = FormView(self._sections), _Keypad(self.table), Notices()
        self.form.setFixedHeight(76)
        self._name, self._place, self._last = label(role="figure"), label(role="muted"), label(role="muted")
        self._register, self.answers = label(role="heading"), label()
        entry = (self._register, self._last, self.keypad, self.message, self.answers, None, label(_KEYS, "hint"))
        self._entry = card(self._name, self._place, column(*entry, spacing=6), spacing=2, margin=16, grow=2)
        left = column(card(self.form, margin=8), self._entry, grow=1)
        self.body.addLayout(row(left, card(self.table, margin=6), stretch=(2, 3)))
        self.action("Open this account", "Ctrl+G", self._open_account)
        self.action("Another route or date", "Ctrl+R", self.form.focus)
        self.action("Route sheet", "Ctrl+P", self._sheet)
        self.form.edited.connect(self._edited)
        self.form.finished.connect(lambda: shell.guard(self._to_keypad))
        self.table.moved.connect(lambda: shell.guard(self._show_stop))
        self.table.clicked.connect(lambda: shell.guard(self._to_keypad))
        self.keypad.entered.connect(lambda: shell.guard(self._entered))
        names = [name for name, _ in self._routes]
        self._load(shell.last_route if shell.last_route in names else next(iter(names), ""))

    def _sections(self, form: Form) -> list[Section]:
        choices = tuple(
            (name, f"{name or 'No route'}  ({words.count(count, 'account')})") for name, count in self._routes
        )
        return [Section("", (Field("route", "Route", "choice", choices), Field("day", "Read on", "short")))]

    def begin(self) -> None:
        self.form.focus()

    def refresh(self) -> None:
        self._load(self.form.values()["route"], self.form.values()["day"])

    def _edited(self, key: str) -> None:
        if key == "route":
            self._load(self.form.values()["route"])

    def _load(self, name: str, day: str = "") -> None:
        route = route_reads.load_route(self.desk, name, Reader({"day": day}).optional("day", typed.parse_date))
        self._day = day or typed.date_text(route.day)
        self._stops, self.shell.last_route = route.stops, name
        self.form.load({"route": name, "day": self._day})
        self._entry.setVisible(bool(route.stops))
        unread = (place for place, stop in enumerate(route.stops) if stop.value is None)
        self.table.show_records(route.stops, _row, next(unread, 0))
        self._count()

    def _to_keypad(self) -> None:
        if self.form.values()["day"] != self._day:
            self.refresh()
        if self._stops:
            self.keypad.setFocus()
            self._show_stop()

    def _count(self) -> None:
        keyed = sum(stop.value is not None for stop in self._stops)
        nothing = "There are no registers to read here. An account is given its route when it is opened or edited."
        self.name("Route reads", f"{keyed:,} of {len(self._stops):,} reads keyed." if self._stops else nothing)

    def _show_stop(self) -> None:
        stop = self._stops[self.table.current]
        register = words.capital(measure(stop.measure).label)
        self._name.setText(stop.name)
        self._place.setText(f"{stop.street} · Account {stop.account}\n")
        self._register.setText(f"Meter {stop.meter} · {register}")
        self.keypad.setAccessibleName(f"{register} read of meter {stop.meter}")
        self._ask(None, route_reads.shown_read(stop))
        self._last.setText(route_reads.describe_stop(self.desk, stop, self.form.values()["day"]))

    def _ask(self, question: Outcome | None, text: str = "") -> None:
        """With no question, the box takes a read."""
        self._asked = question
        self.keypad.setText(text)
        self.keypad.selectAll()
        if question is None:
            self._rollover = False
            self.message.say("")
            show_text(self.answers, "")
            return
        answers = ["Yes, the dials rolled over"] if question.rollover else REASONS
        listed = [f"+{number}   {answer}" for number, answer in enumerate(answers, 1)]
        self.message.say(f"You keyed {self._read}. {question.rollover or question.doubt}", "warning")
        show_text(self.answers, "\n".join([*listed, *([] if question.rollover else ["Or type a reason"]), _RETYPE]))
        QApplication.beep()

    def _entered(self) -> None:
        text, asked = self.keypad.text().strip(), self._asked
        if asked is None:
            if text and text != route_reads.shown_read(self._stops[self.table.current]):
                self._read = text
                self._store()
            else:
                self._go_on()
        elif not text:
            self._ask(None)
        elif asked.rollover and text == "+1":
            self._rollover = True
            self._store()
        elif asked.doubt and (reason := route_reads.reason_for(text)):
            self._store(reason)
        else:  # Most likely the next read, keyed without looking up.
            self._ask(asked)
            self.message.show_all([*self.message.shown, ("error", f"{text} is not stored. Answer this first.")])

    def _store(self, reason: str = "") -> None:
        place, day = self.table.current, self.form.values()["day"]
        outcome = route_reads.key_read(self.desk, self._stops[place], day, self._read, self._rollover, reason)
        if outcome.stop is None:
            self._ask(outcome)
            return
        self._stops[place] = outcome.stop
        self.table.replace_row(place, _row(outcome.stop, outcome.usage))
        self._count()
        self._go_on()

    def _go_on(self) -> None:
        if self.table.current + 1 < len(self._stops):
            self.table.move_to(self.table.current + 1)
            return
        self._show_stop()
        left = sum(stop.value is None for stop in self._stops)
        self.message.say(
            f"That is the end of the route, with {words.count(left, 'read')} missing."
            if left
            else "The route is complete."
        )

    def refuse(self, refusal: Refusal) -> None:
        QApplication.beep()
        if isinstance(refusal, Conflict):
            place = self.table.current
            self.refresh()
            self.table.move_to(place)
        self._ask(None, self._read if self._asked else self.keypad.text())
        if "day" in refusal.fields:
            self.form.focus("day")
        self.message.say(refusal.message, "error")

    def _sheet(self) -> None:
        shell, desk, route = self.shell, self.desk, self.form.values()["route"]
        shell.work.run(
            "Making the sheet", lambda _: route_sheet(desk, route), lambda sheet: shell.go(DocumentScreen(shell, sheet))
        )

    def _open_account(self) -> None:
        if self._stops:
            self.shell.open_account(self._stops[self.table.current].account_id)


def _row(stop: Stop, usage: str = "") -> tuple[str, ...]:
    return stop.name, stop.meter, words.capital(measure(stop.measure).label), route_reads.shown_read(stop), usage
