"""The rows behind a table, in the order and with the filter that the clerk has chosen."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from PySide6.QtCore import (
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    QSignalBlocker,
    QSortFilterProxyModel,
    Qt,
)
from PySide6.QtGui import QStandardItemModel

from edmond_desk.ui.widgets.cells import sort_key
from edmond_desk.ui.widgets.parts import tool_tip
from edmond_desk.values.record import Record

T = TypeVar("T")
Index = QModelIndex | QPersistentModelIndex
_TEXT, _TIP = Qt.ItemDataRole.DisplayRole.value, Qt.ItemDataRole.ToolTipRole.value
_CHECKED = Qt.ItemDataRole.CheckStateRole.value
_ALIGNMENT, _WHOLE_ROW = Qt.ItemDataRole.TextAlignmentRole.value, Qt.ItemDataRole.UserRole.value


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


class RowModel(QStandardItemModel):
    """It holds no items. Its base keeps the counts, which the filter would otherwise ask Python for at every cell."""

    def __init__(self, parent: QObject, columns: Sequence[Column]) -> None:
        super().__init__(0, len(columns), parent)
        self.columns = columns
        self.rows: list[Sequence[str]] | LazyRows[Any] = []
        self.order: Sequence[int] = ()
        """For each of the model's rows, its place in `rows`."""
        self._sorted_by, self._descending = -1, False

    def reset(self, columns: Sequence[Column], rows: list[Sequence[str]] | LazyRows[Any]) -> None:
        self.beginResetModel()
        self.columns, self.rows, self.order = columns, rows, range(len(rows))
        if 0 <= (by := self._sorted_by) < len(columns):
            keys = [sort_key(rows[place][by], columns[by].figures) for place in self.order]
            self.order = sorted(self.order, key=keys.__getitem__, reverse=self._descending)
        with QSignalBlocker(self):
            self.setRowCount(len(rows))
            self.setColumnCount(len(columns))
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorted_by, self._descending = column, order == Qt.SortOrder.DescendingOrder
        self.reset(self.columns, self.rows)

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
        return "\t".join(self.rows[self.order[index.row()]]) if role == _WHOLE_ROW else None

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


class RowFilter(QSortFilterProxyModel):
    def __init__(self, model: RowModel) -> None:
        super().__init__(model)
        self.setSourceModel(model)
        self.setFilterRole(_WHOLE_ROW)
        self.setFilterCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """The model sorts itself. Qt would call into Python twice for each comparison, which takes seconds."""
        self.sourceModel().sort(column, order)
