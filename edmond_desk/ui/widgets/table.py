"""A read-only table of text, worked by the arrow keys and Enter."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from edmond_desk.ui.widgets.parts import is_enter, tool_tip

T = TypeVar("T")
Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_TEXT, _TIP = Qt.ItemDataRole.DisplayRole.value, Qt.ItemDataRole.ToolTipRole.value
_ALIGNMENT = Qt.ItemDataRole.TextAlignmentRole.value
ROW_HEIGHT = 29
_PADDING, _WIDEST = 22, 230


@dataclass(frozen=True)
class Column:
    """With no width, it shares what is left."""

    title: str
    width: int = 0
    figures: bool = False


class Shown(NamedTuple):
    """A table for export: its headings, which columns hold figures, and its rows."""

    headings: Sequence[str]
    figures: Sequence[bool]
    rows: Sequence[Sequence[str]]


class _Rows(Sequence[Sequence[str]], Generic[T]):
    """Each is put into words when it is first shown, so that a long list appears at once."""

    def __init__(self, records: Sequence[T], cells: Callable[[T], Sequence[str]]) -> None:
        self._records, self._cells = list(records), cells
        self._made: dict[int, Sequence[str]] = {}

    def __len__(self) -> int:
        return len(self._records)

    def __getitem__(self, place: Any) -> Any:
        if place not in self._made:
            self._made[place] = self._cells(self._records[place])
        return self._made[place]

    def __setitem__(self, place: int, cells: Sequence[str]) -> None:
        self._made[place] = cells


class _Model(QAbstractTableModel):
    def __init__(self, table: QTableView, columns: Sequence[Column]) -> None:
        super().__init__(table)
        self.sorted_by = -1
        self.set_columns(columns)

    def set_columns(self, columns: Sequence[Column]) -> None:
        self.columns = columns
        self.rows: list[Sequence[str]] | _Rows[Any] = []
        sides = (Qt.AlignmentFlag.AlignRight if each.figures else Qt.AlignmentFlag.AlignLeft for each in columns)
        self._alignments = [side | Qt.AlignmentFlag.AlignVCenter for side in sides]

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.columns)

    def data(self, index: Index, role: int = _TEXT) -> object:
        if role == _TEXT:
            return self.rows[index.row()][index.column()]
        if role == _TIP and (text := self.rows[index.row()][index.column()]):
            return tool_tip(text)
        return self._alignments[index.column()] if role == _ALIGNMENT else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _TEXT) -> object:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == _TEXT:
            return self.columns[section].title + " •" * (section == self.sorted_by)
        return self._alignments[section] if role == _ALIGNMENT else None


class Table(QTableView):
    moved = Signal(int)
    chosen = Signal(int)
    typed = Signal(str)

    def __init__(self, name: str, *columns: Column) -> None:
        super().__init__()
        self._model = _Model(self, columns)
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionsClickable(False)
        self._size_columns()
        self.selectionModel().currentRowChanged.connect(self._moved)
        self.doubleClicked.connect(lambda index: self.chosen.emit(index.row()))

    def _size_columns(self) -> None:
        header, modes = self.horizontalHeader(), QHeaderView.ResizeMode
        for index, each in enumerate(self._model.columns):
            header.setSectionResizeMode(index, modes.Interactive if each.width else modes.Stretch)
            if each.width:
                header.resizeSection(index, each.width)

    def show_fitted(self, columns: Sequence[Column], rows: Sequence[Sequence[str]]) -> None:
        """With other columns, each as wide as its first rows need. The widest of words takes any room that is left."""
        measured = zip([each.title for each in columns], *rows[:200], strict=True)
        widths = [min(max(map(self.fontMetrics().horizontalAdvance, cells)) + _PADDING, _WIDEST) for cells in measured]
        widest = max(range(len(columns)), key=lambda at: (not columns[at].figures, widths[at], at))
        if sum(widths) - widths[widest] < self.parentWidget().width() - 140:  # type: ignore[union-attr]
            widths[widest] = 0
        self._model.beginResetModel()
        self._model.set_columns(
            [Column(each.title, wide, each.figures) for each, wide in zip(columns, widths, strict=True)]
        )
        self._model.endResetModel()
        self._size_columns()
        self.show_rows(rows)

    @property
    def shown(self) -> Shown:
        columns = self._model.columns
        return Shown([each.title for each in columns], [each.figures for each in columns], self.rows)

    @property
    def rows(self) -> Sequence[Sequence[str]]:
        return self._model.rows

    @property
    def current(self) -> int:
        """−1 in an empty table."""
        return self.currentIndex().row()

    def show_rows(self, rows: Sequence[Sequence[str]], current: int = 0) -> None:
        self._reset(list(rows), current)

    def show_records(self, records: Sequence[T], cells: Callable[[T], Sequence[str]], current: int = 0) -> None:
        """For a list that grows with the utility."""
        self._reset(_Rows(records, cells), current)

    def _reset(self, rows: list[Sequence[str]] | _Rows[T], current: int) -> None:
        self._model.beginResetModel()
        self._model.rows = rows
        self._model.endResetModel()
        self.move_to(current)

    def mark_sorted(self, place: int) -> None:
        self._model.sorted_by = place
        self._model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self._model.columns) - 1)

    def replace_row(self, place: int, cells: Sequence[str]) -> None:
        self._model.rows[place] = cells
        self._model.dataChanged.emit(self._model.index(place, 0), self._model.index(place, len(cells) - 1))

    def move_to(self, place: int) -> None:
        if self.rows:
            self.setCurrentIndex(self._model.index(max(0, min(place, len(self.rows) - 1)), 0))

    def steer(self, event: QKeyEvent) -> bool:
        """Takes the arrow and page keys for a box that keeps the focus. False for any other key."""
        steps = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1, Qt.Key.Key_PageDown: 10, Qt.Key.Key_PageUp: -10}
        step = next((step for key, step in steps.items() if key == event.key()), 0)
        if step:
            self.move_to(self.current + step)
        return bool(step)

    def choose(self) -> None:
        if self.current >= 0:
            self.chosen.emit(self.current)

    def keyboardSearch(self, search: str) -> None:
        self.typed.emit(search)

    def _moved(self, index: QModelIndex) -> None:
        if index.isValid():
            self.moved.emit(index.row())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_enter(event):
            self.choose()
        elif event.key() in (Qt.Key.Key_Home, Qt.Key.Key_End):
            self.move_to(0 if event.key() == Qt.Key.Key_Home else len(self.rows))
        else:
            super().keyPressEvent(event)
