"""A read-only table of text that sorts and filters. A screen counts its rows in the order that it gave them."""

from collections.abc import Callable, Generator, Sequence
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QMetaMethod, QModelIndex, QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QLineEdit, QTableView

from edmond_desk.ui.widgets.cell_painter import CellPainter
from edmond_desk.ui.widgets.parts import is_enter
from edmond_desk.ui.widgets.table_model import Column, LazyRows, RowModel, arranging
from edmond_desk.values.record import Record

__all__ = ["ROW_HEIGHT", "Column", "Shown", "SteeringBox", "Table"]

T = TypeVar("T")
ROW_HEIGHT = 29
_PADDING, _WIDEST, _FILTER_WIDTH = 26, 230, 240
_STEPS = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1, Qt.Key.Key_PageDown: 10, Qt.Key.Key_PageUp: -10}


class Shown(Record, frozen=True):
    """A table for export: its headings, which columns hold figures, and its rows."""

    headings: Sequence[str]
    figures: Sequence[bool]
    rows: Sequence[Sequence[str]]


class Table(QTableView):
    moved = Signal(int)
    chosen = Signal(int)
    typed = Signal(str)
    """Where nothing is connected to it, typing filters the table."""

    def __init__(self, name: str, *columns: Column, empty: str = "", fixed_order: bool = False) -> None:
        """`empty` is said in place of no rows. A table of `fixed_order` neither sorts nor filters."""
        super().__init__()
        self.empty, self.fixed_order = empty, fixed_order
        self._model = RowModel(self, columns)
        self._pending: tuple[Generator[None, None, Sequence[int]], Callable[[], None]] | None = None
        """The sorting or filtering that is under way, and what follows it."""
        self._next_slice = QTimer(self, singleShot=True, interval=0)
        self._next_slice.timeout.connect(self._arrange_further)
        self.filter_box: SteeringBox | None = None
        self.setModel(self._model)
        self._cells = CellPainter(self, self._model)
        self.setItemDelegate(self._cells)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionsClickable(not fixed_order)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(not fixed_order)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(self._sort)
        self._size_columns()
        self.selectionModel().currentRowChanged.connect(self._moved)
        self.doubleClicked.connect(self.choose)

    @property
    def columns(self) -> Sequence[Column]:
        return self._model.columns

    @property
    def rows(self) -> Sequence[Sequence[str]]:
        return self._model.rows

    @property
    def places(self) -> list[int]:
        """Those of the rows that are showing, from the top."""
        self._finish_arranging()
        return list(self._model.order)

    @property
    def is_arranging(self) -> bool:
        """A long table is sorted and filtered a slice at a time, between the window's events."""
        return self._pending is not None

    @property
    def shown(self) -> Shown:
        return self.showing()()

    def showing(self) -> Callable[[], Shown]:
        """What is shown now, for a worker to put into words."""
        titles, figures = [column.title for column in self.columns], [column.figures for column in self.columns]
        rows, places = self.rows, self.places
        return lambda: Shown(titles, figures, [rows[place] for place in places])

    @property
    def current(self) -> int:
        """The selected row's place, or −1 where no row is showing."""
        return self._place_of(self.currentIndex())

    def show_rows(self, rows: Sequence[Sequence[str]], current: int = 0) -> None:
        self._reset(self._model.columns, list(rows), current)

    def show_records(self, records: Sequence[T], cells: Callable[[T], Sequence[str]], current: int = 0) -> None:
        """For a list that grows with the utility."""
        self._reset(self._model.columns, LazyRows(records, cells), current)

    def show_fitted(self, columns: Sequence[Column], rows: Sequence[Sequence[str]]) -> None:
        """With other columns, each as wide as its first rows need. The widest of words takes any room that is left."""
        measured = zip([column.title for column in columns], *rows[:200], strict=True)
        widths = [min(max(map(self.fontMetrics().horizontalAdvance, cells)) + _PADDING, _WIDEST) for cells in measured]
        widest = max(range(len(columns)), key=lambda at: (not columns[at].figures, widths[at], at))
        if sum(widths) - widths[widest] < self.parentWidget().width() - 140:  # type: ignore[union-attr]
            widths[widest] = 0
        if [column.title for column in columns] != [column.title for column in self._model.columns]:
            self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        fitted = [Column(column.title, width, column.figures) for column, width in zip(columns, widths, strict=True)]
        self._reset(fitted, list(rows), 0)
        self._size_columns()

    def replace_row(self, place: int, cells: Sequence[str]) -> None:
        self._model.rows[place] = cells
        if place in self._model.order:
            at = self._model.order.index(place)
            self._model.dataChanged.emit(self._model.index(at, 0), self._model.index(at, len(cells) - 1))

    def move_to(self, place: int) -> None:
        if self.rows:
            place, order = max(0, min(place, len(self.rows) - 1)), self._model.order
            self._move_down_to(order.index(place) if place in order else 0)

    def steer(self, event: QKeyEvent) -> bool:
        """Takes the arrow and page keys for a box that keeps the focus. False for any other key."""
        step = next((step for key, step in _STEPS.items() if key == event.key()), 0)
        if step:
            self._finish_arranging()
            self._move_down_to(self.currentIndex().row() + step)
        return bool(step)

    def choose(self) -> None:
        self._finish_arranging()
        if self.current >= 0:
            self.chosen.emit(self.current)

    def sort_by_next_column(self) -> None:
        """Up, then down, then on to the next column, and after the last back to the order given."""
        header = self.horizontalHeader()
        column = header.sortIndicatorSection()
        if column >= 0 and header.sortIndicatorOrder() == Qt.SortOrder.AscendingOrder:
            header.setSortIndicator(column, Qt.SortOrder.DescendingOrder)
        else:
            header.setSortIndicator(column + 1 if column + 1 < header.count() else -1, Qt.SortOrder.AscendingOrder)

    def start_over(self) -> None:
        """With no filter, and in the order given."""
        self.end_filter()
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)

    def start_filter(self, typed: str = "") -> None:
        if self.filter_box is None:
            self.filter_box = SteeringBox(self, "Filter this table")
            self.filter_box.setParent(self)
            self.filter_box.setObjectName("filter")
            self.filter_box.setClearButtonEnabled(True)
            self.filter_box.textChanged.connect(self._filter)
        self._place_filter()
        self.filter_box.show()
        self.filter_box.setFocus()
        self.filter_box.selectAll()
        if typed:
            self.filter_box.insert(typed)

    def end_filter(self) -> bool:
        """False if there was none."""
        if self.filter_box is None or self.filter_box.isHidden():
            return False
        self.filter_box.clear()
        self.setFocus()
        self.filter_box.hide()
        return True

    @property
    def _filter_text(self) -> str:
        return self.filter_box.text().strip() if self.filter_box else ""

    def _filter(self) -> None:
        self._arrange(partial(self._stay_on, self.current))

    def _stay_on(self, current: int) -> None:
        with QSignalBlocker(self):
            self.move_to(current)
        if self.current not in (current, -1):
            self.moved.emit(self.current)

    def _sort(self) -> None:
        self._arrange(partial(self._move_down_to, 0))

    def _reset(self, columns: Sequence[Column], rows: list[Sequence[str]] | LazyRows[Any], current: int) -> None:
        self._model.reset(columns, rows, ())
        self._arrange(partial(self.move_to, current))

    def _arrange(self, then: Callable[[], None]) -> None:
        header = self.horizontalHeader()
        by, descending = header.sortIndicatorSection(), header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        self._pending = arranging(self.columns, self.rows, self._filter_text, by, descending), then
        self._arrange_further()

    def _arrange_further(self) -> None:
        if self._take_step():
            self._next_slice.start()

    def _finish_arranging(self) -> None:
        """So that nothing is done to rows that the clerk has just filtered out."""
        while self._take_step():
            pass

    def _take_step(self) -> bool:
        """True if there are more."""
        if self._pending is None:
            return False
        steps, then = self._pending
        try:
            next(steps)
        except StopIteration as end:
            self._pending = None
            self._model.reset(self._model.columns, self._model.rows, end.value)
            then()
            return False
        return True

    def _place_of(self, index: QModelIndex) -> int:
        return self._model.order[index.row()] if index.isValid() else -1

    def _move_down_to(self, row: int) -> None:
        self.setCurrentIndex(self._model.index(max(0, min(row, len(self._model.order) - 1)), 0))

    def _moved(self, index: QModelIndex) -> None:
        if index.isValid():
            self.moved.emit(self._place_of(index))

    def _size_columns(self) -> None:
        header, modes = self.horizontalHeader(), QHeaderView.ResizeMode
        for index, column in enumerate(self._model.columns):
            header.setSectionResizeMode(index, modes.Interactive if column.width else modes.Stretch)
            if column.width:
                header.resizeSection(index, column.width)

    def _place_filter(self) -> None:
        if self.filter_box:
            width, height = min(_FILTER_WIDTH, self.width()), self.filter_box.sizeHint().height()
            self.filter_box.setGeometry(self.width() - width, 0, width, height)

    def keyboardSearch(self, search: str) -> None:
        if self.isSignalConnected(QMetaMethod.fromSignal(self.typed)):
            self.typed.emit(search)
        elif search.strip() and not self.fixed_order:
            self.start_filter(search)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_enter(event):
            self.choose()
        elif event.key() in (Qt.Key.Key_Home, Qt.Key.Key_End):
            self._move_down_to(0 if event.key() == Qt.Key.Key_Home else len(self.rows))
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_filter()

    def paintEvent(self, event: QPaintEvent) -> None:
        self._cells.begin()
        super().paintEvent(event)
        if not (self._model.order or self.is_arranging):
            painter = QPainter(self.viewport())
            painter.setPen(self.palette().color(QPalette.ColorRole.PlaceholderText))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            says = "No row matches the filter." if self.rows else self.empty
            painter.drawText(self.viewport().rect().adjusted(24, 0, -24, 0), flags, says)
            painter.end()


class SteeringBox(QLineEdit):
    """A text box that keeps the cursor while the arrow keys and Enter work a table."""

    def __init__(self, table: Table, name: str) -> None:
        super().__init__()
        self._table = table
        self.setAccessibleName(name)
        self.setPlaceholderText(name)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_enter(event):
            self._table.choose()
        elif not self._table.steer(event):
            super().keyPressEvent(event)
