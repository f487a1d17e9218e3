"""A bar chart, painted plainly. Floats only place the bars; every figure shown is the record's own."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from edmond_desk.ui.widgets.parts import tool_tip
from edmond_desk.ui.widgets.theme import colors
from edmond_desk.values.figures import ZERO, axis_ticks, number
from edmond_desk.values.record import Record

_LEFT, _RIGHT, _TOP, _FOOT = 52, 16, 26, 18


class Series(Record, frozen=True):
    """A None has no bar, which is not a bar of zero. `ranges` has each bar's likely low and high."""

    name: str
    values: Sequence[Decimal | None]
    ranges: Sequence[tuple[Decimal, Decimal]] = ()

    def range_at(self, place: int) -> tuple[Decimal, Decimal] | None:
        return self.ranges[place] if self.ranges and self.ranges[place][0] != self.ranges[place][1] else None


class ValueAxis:
    """A vertical axis with round ticks, which takes in zero."""

    def __init__(self, area: QRectF, figures: Sequence[Decimal]) -> None:
        self.area, self.ticks = area, axis_ticks(max(figures, default=ZERO), min(figures, default=ZERO))

    def height_of(self, value: Decimal) -> float:
        return self.area.bottom() - self.area.height() * float(
            (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        )

    def paint(self, painter: QPainter) -> None:
        for tick in self.ticks:
            y = self.height_of(tick)
            painter.setPen(QColor(colors().line if tick else colors().edge))
            painter.drawLine(QLineF(self.area.left(), y, self.area.right(), y))
            painter.setPen(QColor(colors().muted))
            text = f"{number(tick.scaleb(-6))} M" if abs(tick) >= 10**6 else number(tick)
            painter.drawText(QRectF(0, y - 8, self.area.left() - 6, 16), Qt.AlignmentFlag.AlignRight, text)


def paint_title(painter: QPainter, title: str) -> None:
    """It leaves the painter with the small type of a chart's labels."""
    font = painter.font()
    font.setWeight(font.Weight.DemiBold)
    painter.setFont(font)
    painter.setPen(QColor(colors().text))
    painter.drawText(0, 14, title)
    font.setWeight(font.Weight.Normal)
    font.setPixelSize(12)
    painter.setFont(font)


def _paint_whisker(painter: QPainter, middle: float, top: float, bottom: float, half_width: float) -> None:
    """With a halo, so that it shows against the bar as well as above it."""
    lines = [QLineF(middle - half_width, y, middle + half_width, y) for y in (top, bottom)]
    for color, weight in ((colors().card, 3.4), (colors().text, 1.4)):
        painter.setPen(QPen(QColor(color), weight))
        painter.drawLines([QLineF(middle, top, middle, bottom), *lines])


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
        self.setAccessibleDescription("; ".join(map(self._in_words, range(len(labels)))))
        self.mark(set())

    def mark(self, places: set[int]) -> None:
        self._marked = places
        self.update()

    def _in_words(self, place: int) -> str:
        parts = []
        for series in self.series:
            value = series.values[place]
            text = f"{series.name} {'none' if value is None else self._write(value)}".strip()
            if ends := series.range_at(place):
                text += f" (likely {self._write(ends[0])} to {self._write(ends[1])})"
            parts.append(text)
        return f"{self.labels[place]}: {', '.join(parts)}"

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.labels:
            place = (event.x() - _LEFT) * len(self.labels) // max(self.width() - _LEFT - _RIGHT, 1)
            text = tool_tip(self._in_words(place)) if 0 <= place < len(self.labels) else ""
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_title(painter, self.title)
            if self.labels and self.series:
                self._paint_plot(painter)

    def _paint_plot(self, painter: QPainter) -> None:
        area = QRectF(_LEFT, _TOP, self.width() - _LEFT - _RIGHT, self.height() - _TOP - _FOOT)
        figures = [value for series in self.series for value in series.values if value is not None]
        figures += [end for series in self.series for ends in series.ranges for end in ends]
        scale = ValueAxis(area, [*figures, self.level[1]] if self.level else figures)
        scale.paint(painter)
        slot = area.width() / len(self.labels)
        wide = min(slot * 0.72 / len(self.series), 44)
        for order, series in enumerate(self.series):
            for place, value in enumerate(series.values):
                if value is None:
                    continue
                color = QColor(colors().accent if order or place in self._marked else colors().bar)
                left, top = (
                    area.left() + slot * (place + 0.5) + wide * (order - len(self.series) / 2),
                    scale.height_of(value),
                )
                painter.fillRect(QRectF(left, top, wide, scale.height_of(ZERO) - top), color)
                if ends := series.range_at(place):
                    _paint_whisker(
                        painter, left + wide / 2, scale.height_of(ends[1]), scale.height_of(ends[0]), wide / 4
                    )
        self._paint_labels(painter, area, slot)
        if self.level:
            painter.setPen(QPen(QColor(colors().text), 1.4, Qt.PenStyle.DashLine))
            across = scale.height_of(self.level[1])
            painter.drawLine(QPointF(area.left(), across), QPointF(area.right(), across))
        self._paint_key(painter)

    def _paint_labels(self, painter: QPainter, area: QRectF, slot: float) -> None:
        """As many as fit, counted back from the latest."""
        widest = max(painter.fontMetrics().horizontalAdvance(text) for text in self.labels) + 10
        painter.setPen(QColor(colors().muted))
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
        """From the right edge leftward."""
        right = self.width()

        def name(text: str) -> int:
            nonlocal right
            left = right - painter.fontMetrics().horizontalAdvance(text)
            painter.setPen(QColor(colors().muted))
            painter.drawText(left, 13, text)
            right = left - 28
            return left

        if self.level:
            name(f"– – {self.level[0]}")
        if any(low != high for series in self.series for low, high in series.ranges):
            _paint_whisker(painter, name("Likely range") - 9, 3, 14, 3)
        for order, series in reversed(list(enumerate(self.series))):
            if series.name:
                painter.fillRect(name(series.name) - 15, 3, 11, 11, QColor(colors().accent if order else colors().bar))
