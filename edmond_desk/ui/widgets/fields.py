"""One field of a form: its label, its box, and what stands under it."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QBoxLayout, QCheckBox, QComboBox, QFileDialog, QLabel, QLineEdit, QPlainTextEdit, QWidget

from edmond_desk.desk.core.forms import YES, Field, FieldKind, yes_no
from edmond_desk.ui.widgets import pickers
from edmond_desk.ui.widgets.parts import (
    Button,
    TextRole,
    column,
    is_enter,
    label,
    menu_text,
    restyle,
    row,
    set_role,
    show_text,
)
from edmond_desk.values import words
from edmond_desk.values.matches import Match
from edmond_desk.values.office.contacts import last_four

_LABEL_WIDTH = 150
_SHORT_WIDTH = 132
_PARAGRAPHS_HEIGHT = 130
_FIGURES = (FieldKind.NUMBER, FieldKind.MONEY, FieldKind.FIXED)
_SHORT = (*_FIGURES, FieldKind.SHORT, FieldKind.DATE, FieldKind.MONTH, FieldKind.LAST_FOUR)

FindAccounts = Callable[[str], list[Match]]


class _Remark:
    """A label that is made only once it has something to say, since most fields' never do."""

    def __init__(self, parent: QWidget, place: Callable[[QLabel], object]) -> None:
        self._parent, self._place = parent, place
        self._label: QLabel | None = None

    def say(self, text: str, role: TextRole) -> None:
        if text and self._label is None:
            self._label = label(role=role, parent=self._parent)
            self._place(self._label)
        if self._label:
            set_role(self._label, role)
            show_text(self._label, text)


class FieldRow(QWidget):
    """Its parts are given their parent as they are made. A change of parent would have each styled again."""

    edited = Signal(str)
    entered = Signal(str)
    focused = Signal(str)

    def __init__(self, field: Field, parent: QWidget, in_grid: bool, find: FindAccounts | None) -> None:
        super().__init__(parent)
        self._find = find
        self.field, self.in_grid, self.error = field, in_grid, ""
        role = TextRole.HINT if in_grid else TextRole.MUTED if field.kind == FieldKind.NOTE else TextRole.PLAIN
        self._label = label(role=role, parent=self)
        self.editor = self._editor_for(field)
        if self.editor:
            self.editor.installEventFilter(self)
        self._arrange()
        self.describe(field)

    def _editor_for(self, field: Field) -> QWidget | None:
        if field.kind == FieldKind.NOTE:
            return None
        if field.kind == FieldKind.YES_NO:
            box = QCheckBox(self)
            box.clicked.connect(self._edited)
            return box
        if field.kind == FieldKind.CHOICE:
            choice = QComboBox(self)
            choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            choice.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            choice.setMaxVisibleItems(14)
            choice.activated.connect(self._edited)
            return choice
        if field.kind == FieldKind.PARAGRAPHS:
            page = QPlainTextEdit(self, tabChangesFocus=True)
            page.setFixedHeight(_PARAGRAPHS_HEIGHT)
            page.textChanged.connect(self._edited)
            return page
        line = QLineEdit(self)
        if field.kind == FieldKind.LAST_FOUR:
            line.textEdited.connect(lambda text: line.setText(last_four(text)))
        line.textEdited.connect(self._edited)
        line.setAcceptDrops(False)
        if field.kind in _FIGURES:
            line.setAlignment(Qt.AlignmentFlag.AlignRight)
        if field.kind == FieldKind.SECRET:
            line.setEchoMode(QLineEdit.EchoMode.Password)
        if field.kind == FieldKind.FIXED:
            line.setReadOnly(True)
            line.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        if field.kind == FieldKind.DATE:
            pickers.add_calendar(line, self._pick)
        if field.kind == FieldKind.ACCOUNT and self._find:
            pickers.add_account_search(line, self._find, self._pick_account)
        return line

    def _arrange(self) -> None:
        kind, editor = self.field.kind, self.editor
        hinted: QBoxLayout
        if self.in_grid or editor is None:
            self.setLayout(boxes := column(self._label, *filter(None, [editor]), spacing=1))
            hinted, hint_place, hint_share = boxes, boxes.count(), 0
        elif kind == FieldKind.YES_NO:
            self._label.hide()
            self.setLayout(boxes := column(row(editor, None), spacing=1))
            hinted, hint_place, hint_share = boxes, 1, 0
        else:
            self._label.setFixedWidth(_LABEL_WIDTH)
            self._label.setMinimumHeight(28)
            if kind in _SHORT:
                editor.setFixedWidth(_SHORT_WIDTH)
                boxes = column(hinted := row(editor, None), spacing=1)
                hint_place, hint_share = 1, 1000
            else:
                beside = [Button("Browse…", self._browse)] if kind in (FieldKind.FILE, FieldKind.FOLDER) else []
                boxes = column(row(editor, *beside, stretch=(1,)), spacing=1)
                hinted, hint_place, hint_share = boxes, 1, 0
            self.setLayout(layout := row(self._label, boxes, stretch=(0, 1)))
            layout.setAlignment(self._label, Qt.AlignmentFlag.AlignTop)
        self._hint = _Remark(self, lambda hint: hinted.insertWidget(hint_place, hint, hint_share))
        self._message = _Remark(self, boxes.addWidget)

    @property
    def takes_keys(self) -> bool:
        return self.field.kind not in (FieldKind.NOTE, FieldKind.FIXED)

    @property
    def value(self) -> str:
        if isinstance(self.editor, QCheckBox):
            return yes_no(self.editor.isChecked())
        if isinstance(self.editor, QComboBox):
            return str(self.editor.currentData() or "")
        if isinstance(self.editor, QPlainTextEdit):
            return self.editor.toPlainText()
        return self.editor.text() if isinstance(self.editor, QLineEdit) else ""

    def set_value(self, value: str) -> None:
        if isinstance(self.editor, QCheckBox):
            self.editor.setChecked(value == YES)
        elif isinstance(self.editor, QComboBox):
            self.editor.setCurrentIndex(max(self.editor.findData(value), 0))
        elif isinstance(self.editor, QLineEdit) and self.editor.text() != value:
            self.editor.setText(value)
            self.editor.setCursorPosition(0)
        elif isinstance(self.editor, QPlainTextEdit) and self.value != value:
            with QSignalBlocker(self.editor):
                self.editor.setPlainText(value)

    def describe(self, field: Field) -> None:
        """The same field, perhaps with other words or choices."""
        if isinstance(self.editor, QComboBox) and (field.choices != self.field.choices or not self.editor.count()):
            self.editor.clear()
            for value, text in field.choices:
                self.editor.addItem(text, value)
        self.field = field
        if self.in_grid:
            show_text(self._label, field.label if field.caption is None else field.caption)
        elif isinstance(self.editor, QCheckBox):
            self.editor.setText(menu_text(field.label))
        else:
            self._label.setText(field.label)
            if self.editor:  # Qt sets a label that may wrap several times over, to find its height.
                self._label.setWordWrap(self._label.fontMetrics().horizontalAdvance(field.label) > _LABEL_WIDTH - 4)
        if self.editor:
            self.editor.setAccessibleName(field.label)
        self._hint.say(field.hint, TextRole.HINT)
        self.show_error(self.error)

    def show_error(self, message: str) -> None:
        self.error, says = message, message or words.warning(self.field.warning)
        if message and self.field.kind == FieldKind.YES_NO:  # Its warning is the reason that it must be checked.
            says = f"{self.field.warning} {message}".strip()
        self._message.say("" if self.in_grid else says, TextRole.ERROR if message else TextRole.WARNING)
        if self.editor:
            restyle(self.editor, "faulty", bool(message))
            self.editor.setAccessibleDescription(says or self.field.hint)

    def _edited(self) -> None:
        self.show_error("")
        self.edited.emit(self.field.key)

    def _browse(self) -> None:
        if self.field.kind == FieldKind.FOLDER:
            path = QFileDialog.getExistingDirectory(self, self.field.label)
        else:
            path = QFileDialog.getOpenFileName(self, self.field.label)[0]
        if path:
            self._pick(path)

    def _pick(self, value: str) -> None:
        self.set_value(value)
        if isinstance(self.editor, QLineEdit):
            self.editor.selectAll()  # Or the next keys would be put in front of it.
        self._edited()

    def _pick_account(self, number: str) -> None:
        self._pick(number)
        self.entered.emit(self.field.key)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.FocusIn:
            self.focused.emit(self.field.key)
        elif kind == QEvent.Type.Wheel and isinstance(watched, QComboBox):
            event.ignore()  # Scrolling the form must not change a choice on the way.
            return True
        elif kind == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and is_enter(event):
            if isinstance(watched, QPlainTextEdit):
                return False
            self.entered.emit(self.field.key)
            return True
        return False
