"""A bar chart, painted plainly. Floats only place the bars; every figure shown is the record's own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QHelpEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from edmond_desk.ui.widgets.parts import tool_tip
from edmond_desk.ui.widgets.theme import colours
from edmond_desk.values.figures import ZERO, axis_ticks, number

_LEFT, _RIGHT, _TOP, _FOOT = 52, 16, 26, 18


@dataclass(frozen=True)
class Series:
    """A None has no bar, which is not a bar of zero. Up to `highs` the bar is hatched: it may reach that far."""

    name: str
    values: Sequence[Decimal | None]
    highs: Sequence[Decimal | None] = ()


def _tick(value: Decimal) -> str:
    return f"{number(value.scaleb(-6))} M" if abs(value) >= 10**6 else number(value)


class BarChart(QWidget):
    def __init__(self, height: int) -> None:
        super().__init__()
        self.setMinimumHeight(height)
        self.title = ""
        self.labels: Sequence[str] = ()
        self.series: Sequence[Series] = ()
        self.level: tuple[str, Decimal] | None = None
        self._marked: set[int] = set()
        self._write: Callable[[Decimal], str] = number

    def plot(
        self,
        title: str,
        labels: Sequence[str],
        *series: Series,
        level: tuple[str, Decimal] | None = None,
        write: Callable[[Decimal], str] = number,
    ) -> None:
        """`level` is a named, dashed line across the bars."""
        self.title, self.labels, self.series, self.level, self._write = title, labels, series, level, write
        self.setAccessibleName(title)
        self.setAccessibleDescription("; ".join(map(self._said, range(len(labels)))))
        self.mark(set())

    def mark(self, places: set[int]) -> None:
        self._marked = places
        self.update()

    def _said(self, place: int) -> str:
        parts = []
        for each in self.series:
            value, high = each.values[place], each.highs[place] if each.highs else None
            text = "none" if value is None else self._write(value)
            parts.append(f"{each.name} {text}" + (f" to {self._write(high)}" if high and high != value else ""))
        return f"{self.labels[place]}: {', '.join(part.strip() for part in parts)}"

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.labels:
            place = (event.x() - _LEFT) * len(self.labels) // max(self.width() - _LEFT - _RIGHT, 1)
            text = tool_tip(self._said(place)) if 0 <= place < len(self.labels) else ""
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            font = painter.font()
            font.setWeight(font.Weight.DemiBold)
            painter.setFont(font)
            painter.setPen(QColor(colours().text))
            painter.drawText(0, 14, self.title)
            font.setWeight(font.Weight.Normal)
            font.setPixelSize(12)
            painter.setFont(font)
            if self.labels:
                self._paint_plot(painter)

    def _paint_plot(self, painter: QPainter) -> None:
        own, area = colours(), QRectF(_LEFT, _TOP, self.width() - _LEFT - _RIGHT, self.height() - _TOP - _FOOT)
        figures = [value for each in self.series for value in (*each.values, *each.highs) if value is not None]
        ticks = axis_ticks(max([ZERO, *figures, *(self.level or ())[1:]]), min(figures, default=ZERO))

        def height_of(value: Decimal) -> float:
            return area.bottom() - area.height() * float((value - ticks[0]) / (ticks[-1] - ticks[0]))

        for tick in ticks:
            painter.setPen(QColor(own.line if tick else own.edge))
            painter.drawLine(QPointF(area.left(), height_of(tick)), QPointF(area.right(), height_of(tick)))
            painter.setPen(QColor(own.muted))
            painter.drawText(QRectF(0, height_of(tick) - 8, _LEFT - 6, 16), Qt.AlignmentFlag.AlignRight, _tick(tick))
        slot = area.width() / len(self.labels)
        wide = min(slot * 0.72 / len(self.series), 44)
        for order, each in enumerate(self.series):
            for place, value in enumerate(each.values):
                if value is None:
                    continue
                colour = QColor(own.accent if order or place in self._marked else own.bar)
                left = area.left() + slot * (place + 0.5) + wide * (order - len(self.series) / 2)
                painter.fillRect(QRectF(left, height_of(value), wide, height_of(ZERO) - height_of(value)), colour)
                if each.highs and (high := each.highs[place]) is not None and high > value:
                    reach = QRectF(left, height_of(high), wide - 1, height_of(value) - height_of(high))
                    painter.fillRect(reach, QBrush(colour, Qt.BrushStyle.BDiagPattern))
        self._paint_labels(painter, area, slot)
        if self.level:
            painter.setPen(QPen(QColor(own.text), 1.4, Qt.PenStyle.DashLine))
            across = height_of(self.level[1])
            painter.drawLine(QPointF(area.left(), across), QPointF(area.right(), across))
        self._paint_key(painter)

    def _paint_labels(self, painter: QPainter, area: QRectF, slot: float) -> None:
        """As many as fit, counted back from the latest."""
        widest = max(painter.fontMetrics().horizontalAdvance(text) for text in self.labels) + 10
        painter.setPen(QColor(colours().muted))
        taken = float(self.width() + widest)
        for place in range(len(self.labels) - 1, -1, -(int(widest / max(slot, 0.1)) + 1)):
            left = min(area.left() + slot * (place + 0.5) - widest / 2, self.width() - widest + 5)
            if left + widest - 4 > taken:  # The latest may have been moved in from the edge.
                continue
            taken = left
            painter.drawText(
                QRectF(left, area.bottom() + 2, widest, _FOOT), Qt.AlignmentFlag.AlignHCenter, self.labels[place]
            )

    def _paint_key(self, painter: QPainter) -> None:
        own, right = colours(), self.width()
        keys = [
            (each.name, QBrush(QColor(own.accent if order else own.bar)))
            for order, each in enumerate(self.series)
            if each.name
        ]
        if any(each.highs and list(each.highs) != list(each.values) for each in self.series):
            keys.append(("Could reach", QBrush(QColor(own.accent), Qt.BrushStyle.BDiagPattern)))
        if self.level:
            keys.append((f"– – {self.level[0]}", QBrush()))
        painter.setPen(QColor(own.muted))
        for name, brush in reversed(keys):
            right -= painter.fontMetrics().horizontalAdvance(name)
            painter.drawText(right, 13, name)
            painter.fillRect(right - 15, 3, 11, 11, brush)
            right -= 28
