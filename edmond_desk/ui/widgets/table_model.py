"""The rows behind a table, in the order and with the filter that the clerk has chosen."""

from collections.abc import Callable, Generator, Sequence
from heapq import merge
from itertools import islice
from operator import itemgetter
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QModelIndex, QObject, QPersistentModelIndex, QSignalBlocker, Qt
from PySide6.QtGui import QStandardItemModel

from edmond_desk.ui.widgets.cells import sort_key
from edmond_desk.ui.widgets.parts import tool_tip
from edmond_desk.values.record import Record

T = TypeVar("T")
Index = QModelIndex | QPersistentModelIndex
_TEXT, _TIP = Qt.ItemDataRole.DisplayRole.value, Qt.ItemDataRole.ToolTipRole.value
_CHECKED = Qt.ItemDataRole.CheckStateRole.value
_ALIGNMENT = Qt.ItemDataRole.TextAlignmentRole.value
_SLICE = 1000


class Column(Record, frozen=True):
    """With no width, it shares what is left."""

    title: str
    width: int = 0
    figures: bool = False
    ticks: bool = False
    """It shows a check box, which is checked where the cell has any text."""


class LazyRows(Sequence[Sequence[str]], Generic[T]):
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


def arranging(
    columns: Sequence[Column], rows: Sequence[Sequence[str]], wanted: str, by: int, descending: bool
) -> Generator[None, None, Sequence[int]]:
    """Returns the places of the rows that have the text, in that column's order. It pauses after each slice of rows."""
    is_sorted, wanted = 0 <= by < len(columns), wanted.casefold()
    if not (is_sorted or wanted):
        return range(len(rows))
    key, backward, slices = itemgetter(0), is_sorted and descending, []
    for start in range(0, len(rows), _SLICE):
        if start:
            yield
        places = range(len(rows))[start : start + _SLICE]
        kept = [place for place in places if wanted in "\t".join(rows[place]).casefold()]
        keyed = [(sort_key(rows[place][by], columns[by].figures) if is_sorted else place, place) for place in kept]
        slices.append(sorted(keyed, key=key, reverse=backward))
    merged, order = merge(*slices, key=key, reverse=backward), list[int]()
    while part := [place for _, place in islice(merged, _SLICE)]:
        if order:
            yield
        order += part
    return order


class RowModel(QStandardItemModel):
    """It holds no items. Its base keeps the counts, which Qt would otherwise ask Python for at every cell."""

    def __init__(self, parent: QObject, columns: Sequence[Column]) -> None:
        super().__init__(0, len(columns), parent)
        self.columns = columns
        self.rows: list[Sequence[str]] | LazyRows[Any] = []
        self.order: Sequence[int] = ()
        """For each of the model's rows, its place in `rows`."""

    def reset(self, columns: Sequence[Column], rows: list[Sequence[str]] | LazyRows[Any], order: Sequence[int]) -> None:
        self.beginResetModel()
        self.columns, self.rows, self.order = columns, rows, order
        with QSignalBlocker(self):
            self.setRowCount(len(order))
            self.setColumnCount(len(columns))
        self.endResetModel()

    def data(self, index: Index, role: int = _TEXT) -> object:
        if role == _TEXT:
            return str(self.rows[self.order[index.row()]][index.column()])
        if role == _ALIGNMENT:
            return self._alignment(index.column())
        if role == _CHECKED and self.columns[index.column()].ticks:
            is_ticked = self.rows[self.order[index.row()]][index.column()]
            return (Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked).value
        if role == _TIP and (text := self.rows[self.order[index.row()]][index.column()]):
            return tool_tip(text)
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _TEXT) -> object:
        if orientation != Qt.Orientation.Horizontal or not 0 <= section < len(self.columns):
            return None
        if role == _TEXT:
            return self.columns[section].title
        return self._alignment(section) if role == _ALIGNMENT else None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        return _RIGHT if self.columns[column].figures else _LEFT


_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
