"""Paints a table's ordinary cells, just as the style sheet would but sooner."""

from typing import cast

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QTableView

from edmond_desk.ui.widgets import theme
from edmond_desk.ui.widgets.table_model import RowModel

_PADDING = 8
"""The style sheet's, and Qt's own margin."""
_LEFT, _RIGHT = (
    (side | Qt.AlignmentFlag.AlignVCenter).value for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)
_ELIDED = Qt.TextElideMode.ElideRight


class CellPainter(QStyledItemDelegate):
    """A selected row, a check box and anything else that is unusual are left to the style sheet."""

    def __init__(self, table: QTableView, model: RowModel) -> None:
        super().__init__(table)
        self._table, self._model = table, model
        self.begin()

    def begin(self) -> None:
        """Before each painting, notes what all of its cells share."""
        table, colors = self._table, theme.colors()
        self._text, self._line, self._metrics = QColor(colors.text), QColor(colors.line), table.fontMetrics()
        self._is_usual = table.isEnabled() and not table.wordWrap()
        self._selected = {index.row() for index in table.selectionModel().selectedIndexes()}

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        model, at = self._model, index.column()
        column, text = model.columns[at], str(model.rows[model.order[index.row()]][at])
        if column.ticks or index.row() in self._selected or not (self._is_usual and text.isprintable()):
            super().paint(painter, option, index)
            return
        left, top, width, height = cast(tuple[int, int, int, int], option.rect.getRect())
        painter.fillRect(left, top + height - 1, width, 1, self._line)
        painter.setPen(self._text)
        room = width - 2 * _PADDING
        shown = self._metrics.elidedText(text, _ELIDED, room)
        painter.drawText(left + _PADDING, top, room, height - 1, _RIGHT if column.figures else _LEFT, shown)
