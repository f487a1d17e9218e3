"""Route Reads: a whole route by keypad and Enter. Each read is saved as it is keyed."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.cycle.route_sheet import route_sheet
from edmond_desk.desk.reads import route_form, route_reads
from edmond_desk.desk.reads.route_form import REASONS
from edmond_desk.desk.reads.route_reads import Route, RouteReadResult, Stop
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import (
    Button,
    Level,
    Look,
    Notices,
    TextRole,
    card,
    column,
    is_enter,
    label,
    row,
    show_text,
)
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import typed, words
from edmond_desk.values.figures import quantity
from edmond_desk.values.measures import measure
from edmond_desk.values.refusal import Conflict, Refusal

_KEYS = (
    "Press Enter to save the read and go to the next. With nothing typed, it skips this one. The minus key goes back."
)
_ROLLED_OVER = "Yes, the dials rolled over"
_COLUMNS = (
    Column("Customer"),
    Column("Meter", 92),
    Column("Register", 124),
    Column("Reading", 86, figures=True),
    Column("Usage", 112, figures=True),
)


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
    def __init__(self, shell: Shell, route: str | None = None) -> None:
        super().__init__(shell, "Route Reads")
        self._routes = route_reads.route_names(self.desk)
        self._stops: list[Stop] = []
        self._question: RouteReadResult | None = None
        self._dials, self._rollover = "", False
        nothing = "No meter is read on this route. To put an account on a route, use Edit Account."
        self.table = Table("The route's registers", *_COLUMNS, empty=nothing, fixed_order=True)
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.form, self.keypad, self.message = FormView(self._sections), _Keypad(self.table), Notices()
        self.form.setFixedHeight(82)
        self._name, self._place, self._last = (
            label(role=TextRole.FIGURE),
            label(role=TextRole.MUTED),
            label(role=TextRole.MUTED),
        )
        self._register, self._keys = label(role=TextRole.HEADING), label(_KEYS, TextRole.HINT)
        self._answers = [Button("", partial(self._answer, place), Look.LINK) for place in range(1, len(REASONS) + 1)]
        for button in self._answers:
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        answers = column(*(row(button, None) for button in self._answers), spacing=0)
        entry = column(self._register, self._last, self.keypad, self.message, answers, None, self._keys, spacing=6)
        entry.insertSpacing(0, 8)
        self._entry = card(self._name, self._place, entry, spacing=2, margin=16, grow=2)
        left = column(card(self.form, margin=8), self._entry, None, grow=1)
        left.setStretch(1, 1000)
        self.body.addLayout(row(left, card(self.table, margin=6), stretch=(5, 6)))
        self._save = self.offer(actions.SAVE, self._entered, "Save and Next", primary=True)
        self._open = self.offer("Open This Account", self._open_account)
        self._reread = self.offer("Order a Re-Read", self._order_reread)
        self.offer(actions.PRINT, self._sheet, "Print Route Sheet")
        self.form.edited.connect(lambda key: shell.guard(partial(self._edited, key)))
        self.form.finished.connect(lambda: shell.guard(self._to_keypad))
        self.table.moved.connect(lambda: shell.guard(self._show_stop))
        self.table.clicked.connect(lambda: shell.guard(self._to_keypad))
        self.keypad.entered.connect(lambda: shell.guard(self._entered))
        names = [name for name, _ in self._routes]
        self.form.load({"route": route if route in names else next(iter(names), "")})
        self._edited("route")

    def _sections(self, form: Form) -> list[Section]:
        routes = tuple((name, f"{name or 'No route'}  ({words.count(size, 'account')})") for name, size in self._routes)
        fields = Field("route", "Route", FieldKind.CHOICE, routes), Field("day", "Read date", FieldKind.DATE)
        return [Section("", fields)]

    def begin(self) -> None:
        self.form.focus()

    def refresh(self) -> None:
        """A read that was being typed, or asked about, is still in the box if its register has not changed."""
        was, place = list(self._stops), self.table.current
        text = self._dials if self._question else self.keypad.text()

        def put_back() -> None:
            if place >= 0 and self._stops[place : place + 1] == [was[place]] and text != self.keypad.text():
                self.keypad.setText(text)

        self._reload(put_back)

    def _reload(self, then: Callable[[], None]) -> None:
        place, self._routes = self.table.current, route_reads.route_names(self.desk)
        self._load(self.form.values()["route"], self.form.values()["day"], place, then)

    def _edited(self, key: str) -> None:
        if key == "route":
            self._load(self.form.values()["route"])

    def _load(self, name: str, day: str = "", place: int = -1, then: Callable[[], None] = lambda: None) -> None:
        """At that place, or else at the first register still to be read. One route may hold every account."""

        def show(route: Route) -> None:
            self._show_route(route, name, day, place)
            then()

        read_on = Reader({"day": day}).optional("day", typed.parse_date)
        self.fetch("Loading the route", partial(route_reads.load_route, self.desk, name, read_on), show)

    def _show_route(self, route: Route, name: str, day: str, place: int) -> None:
        self._stops, self._day, self._route_day = route.stops, day or typed.date_text(route.day), route.day
        self.form.load({"route": name, "day": self._day})
        for part in (self._entry, self._save, self._open, self._reread):
            part.setVisible(bool(route.stops))
        unread = (at for at, stop in enumerate(route.stops) if stop.value is None)
        self.table.show_records(route.stops, _row, place if place >= 0 else next(unread, 0))
        self._count()

    def _to_keypad(self) -> None:
        if (form := self.form.values())["day"] != self._day:
            self._load(form["route"], form["day"], then=self._to_keypad)
        elif self._stops:
            self.keypad.setFocus()
            self._show_stop()

    def _count(self) -> None:
        keyed = sum(stop.value is not None for stop in self._stops)
        self.name("Route Reads", f"{keyed:,} of {len(self._stops):,} reads entered." if self._stops else "")

    def _show_stop(self) -> None:
        stop = self._stops[self.table.current]
        register = words.capital(measure(stop.measure).label)
        self._name.setText(stop.name)
        self._place.setText(f"{stop.street} · Account {stop.account}")
        self._register.setText(f"Meter {stop.meter} · {register}")
        self.keypad.setAccessibleName(f"{register} read of meter {stop.meter}")
        self._ask(None, route_form.shown_read(stop))
        details = route_reads.stop_details(self.desk, stop, self._route_day)
        self._last.setText(route_form.describe_stop(stop, details, self._route_day))

    def _ask(self, question: RouteReadResult | None, text: str = "") -> None:
        """With no question, the box takes a read."""
        self._question = question
        self.keypad.setText(text)
        self.keypad.selectAll()
        answers: tuple[str, ...] = ()
        if question is None:
            self._rollover = False
            self.message.say("")
            show_text(self._keys, _KEYS)
        else:
            answers = (_ROLLED_OVER,) if question.rollover else REASONS
            self.message.say(f"{question.rollover or question.doubt} You entered {self._dials}.", Level.WARNING)
            own_words = "" if question.rollover else ", or type a reason"
            show_text(self._keys, f"Click an answer or type its number{own_words}. To retype the read, press Enter.")
            QApplication.beep()
        for place, button in enumerate(self._answers):
            button.setVisible(place < len(answers))
            if place < len(answers):
                button.rename(f"+{place + 1}   {answers[place]}")

    def _answer(self, number: int) -> None:
        self.keypad.setText(f"+{number}")
        self.shell.guard(self._entered)

    def _entered(self) -> None:
        text, question = self.keypad.text().strip(), self._question
        self.keypad.setFocus()
        if question is None:
            if text and text != route_form.shown_read(self._stops[self.table.current]):
                self._dials = text
                self._store()
            else:
                self._go_on()
        elif not text:
            self._ask(None)
        elif question.rollover and text == "+1":
            self._rollover = True
            self._store()
        elif question.doubt and (reason := route_form.reason_for(text)):
            self._store(reason)
        else:  # Most likely the next read, keyed without looking up.
            self._ask(question)
            self.message.show_all([*self.message.shown, (Level.ERROR, f"{text} was not saved. Answer this first.")])

    def _store(self, reason: str = "") -> None:
        desk, place, day = self.desk, self.table.current, self.form.values()["day"]
        command = route_form.read_route_entry(self._stops[place], day, self._dials, self._rollover, reason)
        self.write(lambda: route_reads.enter_route_read(desk, command), partial(self._stored, place))

    def _stored(self, place: int, result: RouteReadResult) -> None:
        if result.stop is None:
            self._ask(result)
            return
        self._stops[place] = result.stop
        usage = "" if result.usage is None else quantity(result.usage, measure(result.stop.measure).unit)
        self.table.replace_row(place, _row(result.stop, usage))
        self._count()
        self._go_on()

    def _go_on(self) -> None:
        if self.table.current + 1 < len(self._stops):
            self.table.move_to(self.table.current + 1)
            return
        self._show_stop()
        if missing := sum(stop.value is None for stop in self._stops):
            self.message.say(f"That is the end of the route, with {words.count(missing, 'read')} missing.")
        else:
            self.message.say("The route is complete.")

    def refuse(self, refusal: Refusal) -> None:
        QApplication.beep()
        if isinstance(refusal, Conflict):
            self._reload(partial(self._say_refused, refusal))
        else:
            self._say_refused(refusal)

    def _say_refused(self, refusal: Refusal) -> None:
        self._ask(None, self._dials if self._question else self.keypad.text())
        if "day" in refusal.fields:
            self.form.focus("day")
        (self.message if self._stops else self.notices).say(refusal.message, Level.ERROR)

    def _sheet(self) -> None:
        shell, desk, route = self.shell, self.desk, self.form.values()["route"]
        self.run(
            "Making the route sheet", lambda _: route_sheet(desk, route), lambda sheet: shell.go(to.DocumentView(sheet))
        )

    def _order_reread(self) -> None:
        self.shell.go(to.OrderEntry(self._stops[self.table.current].account_id))

    def _open_account(self) -> None:
        self.shell.go(to.AccountReads(self._stops[self.table.current].account_id))


def _row(stop: Stop, usage: str = "") -> tuple[str, ...]:
    return stop.name, stop.meter, words.capital(measure(stop.measure).label), route_form.shown_read(stop), usage
