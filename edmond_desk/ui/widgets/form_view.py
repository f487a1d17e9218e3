"""Draws the sections that the desk describes, and hands back what was typed."""

from collections.abc import Callable, Mapping
from itertools import pairwise

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QLayout, QLineEdit, QScrollArea, QWidget

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Section
from edmond_desk.ui.widgets.fields import FieldRow, FindAccounts
from edmond_desk.ui.widgets.parts import TextRole, column, label, row

Describe = Callable[[Form], list[Section]]
_MOST_PASSES, _NARROWEST = 6, 480


class FormView(QScrollArea):
    """`describe` is asked again at each keystroke, so that fields come and go with what they depend on."""

    editing = Signal(str)
    """Before the form is described again."""
    edited = Signal(str)
    entered = Signal(str)
    """Before the cursor moves on, so that a field can still be added for it to move to."""
    finished = Signal()
    focused = Signal(str)

    def __init__(self, describe: Describe, split: int = 0, find: FindAccounts | None = None) -> None:
        """With `split`, the sections from that one on go in a second column. `find` serves account fields."""
        super().__init__()
        self._describe, self._split, self._find = describe, split, find
        self._initial: dict[str, str] = {}
        self._typed: dict[str, str] = {}
        self._ever_shown: set[str] = set()
        self._shape: list[object] = []
        self.rows: dict[str, FieldRow] = {}
        self._headings: list[QLabel] = []
        self._columns = [column(spacing=6) for _ in range(2 if split else 1)]
        self._holder = QWidget()
        self._holder.setObjectName("holder")
        self._holder.setLayout(row(*self._columns, spacing=36, margin=6, stretch=(1, 1)))
        self.setWidget(self._holder)
        self.setWidgetResizable(True)
        self.verticalScrollBar().rangeChanged.connect(self._keep_cursor_in_view)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def load(self, initial: Form, typed: Form | None = None) -> None:
        self._initial, self._typed, self._ever_shown = dict(initial), dict(typed or {}), set()
        self.show_errors({})
        self.redraw(self._initial | self._typed)

    def values(self) -> dict[str, str]:
        """A field that has gone from view is left out. What was never a field, such as a version, is kept."""
        hidden = {key: value for key, value in self._initial.items() if key not in self._ever_shown}
        return hidden | {key: line.value for key, line in self.rows.items() if line.editor}

    def changes(self) -> dict[str, str]:
        """But for passwords, which are never kept."""
        return {
            key: value
            for key, value in self._typed.items()
            if (line := self.rows.get(key))
            and line.field.kind != FieldKind.SECRET
            and value != self._initial.get(key, line.field.default)
        }

    def put(self, key: str, value: str) -> None:
        """As if the clerk had typed it."""
        self.rows[key].set_value(value)
        self._edited(key)

    def forget(self, key: str) -> None:
        """What was typed there does not come back with the field."""
        self._typed.pop(key, None)
        self.redraw()

    def fit(self) -> None:
        """For a small form that should take just the height that it needs."""
        holder, width = self._holder, max(self.width(), _NARROWEST)
        self.setFixedHeight(holder.heightForWidth(width) if holder.hasHeightForWidth() else holder.sizeHint().height())

    def redraw(self, form: Form | None = None) -> None:
        form = self.values() if form is None else form
        # A default can bring in a further field, with a default of its own.
        for _ in range(_MOST_PASSES):
            self._make_rows(sections := self._describe(form))
            before, form = form, self.values()
            if _filled_in(before) == _filled_in(form):
                break
        shape: list[object] = [(part.title, [self.rows[field.key] for field in part.fields]) for part in sections]
        if shape != self._shape:
            self._shape = shape
            self._arrange(sections)

    def _make_rows(self, sections: list[Section]) -> None:
        old, self.rows = self.rows, {}
        for section in sections:
            for field in section.fields:
                self.rows[field.key] = self._row_for(field, old, bool(section.grid))
        for gone in old.values():
            gone.hide()
            gone.deleteLater()

    def _row_for(self, field: Field, old: dict[str, FieldRow], in_grid: bool) -> FieldRow:
        if field.key in old and old[field.key].field.kind == field.kind:
            line = old.pop(field.key)
            if line.field != field:
                line.describe(field)
        else:
            line = FieldRow(field, self._holder, in_grid, self._find)
            line.edited.connect(self._edited)
            line.entered.connect(self._advance)
            line.focused.connect(self._focused)
        line.set_value(self._typed.get(field.key, self._initial.get(field.key, field.default)))
        self._ever_shown.add(field.key)
        return line

    def _arrange(self, sections: list[Section]) -> None:
        """Rows keep their parent, so that the one being typed in keeps the cursor."""
        for side in self._columns:
            _empty(side)
        for heading in self._headings:
            heading.hide()
            heading.deleteLater()
        self._headings = []
        for index, section in enumerate(sections):
            if not section.fields:  # It still counts toward the split, or others would change columns as it fills.
                continue
            side = self._columns[-1 if index >= self._split else 0]
            side.addSpacing(8 if side.count() else 0)
            if section.title:
                self._headings.append(label(section.title, TextRole.HEADING, parent=self._holder))
                side.addWidget(self._headings[-1])
            rows = [self.rows[field.key] for field in section.fields]
            if section.grid:
                side.addLayout(grid := QGridLayout())
                for place, cell in enumerate(rows):
                    grid.addWidget(cell, *divmod(place, section.grid))
                    grid.setColumnStretch(place % section.grid, 1)
            else:
                for line in rows:
                    side.addWidget(line)
        for side in self._columns:
            side.addStretch(1)
        for widget in (*self._headings, *self.rows.values()):
            widget.show()
        for first, second in pairwise([self, *(line.editor for line in self._keyed() if line.editor)]):
            self.setTabOrder(first, second)

    def _keyed(self) -> list[FieldRow]:
        return [line for line in self.rows.values() if line.takes_keys]

    def _edited(self, key: str) -> None:
        self._typed[key] = self.rows[key].value
        self.editing.emit(key)
        self.redraw()
        self.edited.emit(key)

    def _advance(self, key: str) -> None:
        self.entered.emit(key)
        keys = [line.field.key for line in self._keyed()]
        if key == keys[-1]:
            self.finished.emit()
        else:
            self.focus(keys[keys.index(key) + 1])

    def _focused(self, key: str) -> None:
        QTimer.singleShot(0, self, lambda: self._reveal(key))  # Once any new rows have their places.
        self.focused.emit(key)

    def _keep_cursor_in_view(self) -> None:
        """A warning that appears above it can push it out."""
        self._reveal(next((key for key, line in self.rows.items() if line.editor and line.editor.hasFocus()), ""))

    def _reveal(self, key: str) -> None:
        if key in self.rows:
            self.ensureWidgetVisible(self.rows[key], 0, 40)

    def focus(self, key: str = "") -> None:
        """On that field, or else the first."""
        target = self.rows.get(key) or next(iter(self._keyed()), None)
        if target and target.editor:
            target.editor.setFocus(Qt.FocusReason.TabFocusReason)
            if isinstance(target.editor, QLineEdit):
                target.editor.selectAll()

    def show_errors(self, errors: Mapping[str, str]) -> list[str]:
        """Returns the messages that have no place beside a field."""
        for key, line in self.rows.items():
            if line.error != errors.get(key, ""):
                line.show_error(errors.get(key, ""))
        homeless = [message for key, message in errors.items() if key not in self.rows]
        cells = [f"{line.field.label}: {line.error}" for line in self.rows.values() if line.in_grid and line.error]
        return [*homeless, *cells]

    def first_fault(self) -> str:
        return next((key for key, line in self.rows.items() if line.error), "")


def _filled_in(form: Form) -> dict[str, str]:
    return {key: value for key, value in form.items() if value}


def _empty(layout: QLayout) -> None:
    while item := layout.itemAt(0):
        if widget := item.widget():
            layout.removeWidget(widget)  # Unlike takeAt, this drops the height that Qt had cached for it.
        elif inner := item.layout():
            _empty(inner)
            layout.takeAt(0)
            inner.deleteLater()
        else:
            layout.takeAt(0)
