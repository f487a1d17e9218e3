"""Pictures of a customer's own load: the average week, and the month day by day."""

from decimal import Decimal

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from edmond_desk.advice.load_pictures import HOURS_A_WEEK, LoadPicture
from edmond_desk.ui.widgets.chart import ValueAxis, paint_title
from edmond_desk.ui.widgets.theme import colors
from edmond_desk.values import words
from edmond_desk.values.figures import number

_LEFT, _TOP, _FOOT = 46, 24, 38
_EXPENSIVE = "#dd8a1e"
"""It stands out from the blues in light and dark alike."""
_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


class LoadView(QWidget):
    """Its caption is its accessible description too."""

    def __init__(self) -> None:
        super().__init__()
        self.picture: LoadPicture | None = None

    def show_picture(self, picture: LoadPicture | None, title: str, caption: str) -> None:
        self.picture = picture
        self.setAccessibleName(title)
        self.setAccessibleDescription(caption)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_title(painter, self.accessibleName())
            painter.setPen(QColor(colors().muted))
            place = Qt.AlignmentFlag.AlignBottom if self.picture else Qt.AlignmentFlag.AlignCenter
            painter.drawText(self.rect(), place, self.accessibleDescription())
            if self.picture:
                area = QRectF(_LEFT, _TOP, self.width() - _LEFT - 2, self.height() - _TOP - _FOOT)
                self.paint_load(painter, self.picture, area)

    def paint_load(self, painter: QPainter, picture: LoadPicture, area: QRectF) -> None:
        raise NotImplementedError


class WeekView(LoadView):
    def paint_load(self, painter: QPainter, picture: LoadPicture, area: QRectF) -> None:
        week, wide = picture.week, area.width() / HOURS_A_WEEK
        edges = [round(area.left() + hour * wide) for hour in range(HOURS_A_WEEK + 1)]
        for hour in (hour for hour, expensive in enumerate(week.expensive) if expensive):
            band = QRectF(edges[hour], area.top(), edges[hour + 1] - edges[hour], area.height())
            painter.fillRect(band, QColor(colors().warning_tint))
            painter.fillRect(QRectF(band.left(), band.top(), band.width(), 3), QColor(_EXPENSIVE))
        scale = ValueAxis(area, [kw for kw in week.kw if kw is not None])
        scale.paint(painter)
        floor, outline = scale.height_of(Decimal(0)), QPolygonF()
        for hour, kw in enumerate(week.kw):
            top = floor if kw is None else scale.height_of(kw)
            bar = QRectF(edges[hour], top, edges[hour + 1] - edges[hour], floor - top)
            painter.fillRect(bar, QColor(_EXPENSIVE if week.expensive[hour] else colors().bar))
            outline.append([bar.topLeft(), bar.topRight()])
        painter.setPen(QColor(colors().accent))
        painter.drawPolyline(outline)
        for day, name in enumerate(_DAYS):
            painter.setPen(QColor(colors().edge))
            painter.drawLine(QLineF(edges[day * 24], floor, edges[day * 24], floor + 5))
            painter.setPen(QColor(colors().muted))
            painter.drawText(
                QRectF(edges[day * 24], area.bottom() + 2, wide * 24, 16), Qt.AlignmentFlag.AlignCenter, name
            )


def days_caption(picture: LoadPicture) -> str:
    peak = f"The ring is the peak, {number(picture.peak_kw)} kW on {words.moment(picture.peak_at)}."
    return f"A stronger color means more usage. {peak}" + (
        " The most expensive hours are outlined." if picture.expensive_share else ""
    )


class DaysView(LoadView):
    def paint_load(self, painter: QPainter, picture: LoadPicture, area: QRectF) -> None:
        wide, tall = area.width() / 24, area.height() / len(picture.days)

        def cell(day: int, hour: int) -> QRectF:
            """On whole pixels, so that neighbors neither overlap nor part."""
            left, right = (round(area.left() + (hour + step) * wide) for step in (0, 1))
            top, bottom = (round(area.top() + (day + step) * tall) for step in (0, 1))
            return QRectF(left, top, right - left, bottom - top)

        highest = max(float(kw or 0) for hours in picture.kw for kw in hours) or 1
        for day, hours in enumerate(picture.kw):
            for hour, kw in enumerate(hours):
                shade = QColor(colors().accent)
                shade.setAlphaF(0 if kw is None else 0.06 + 0.8 * max(float(kw), 0) / highest)
                painter.fillRect(cell(day, hour), shade)
        painter.setPen(QPen(QColor(_EXPENSIVE), 2))
        marked = {(day, hour) for day, hours in enumerate(picture.expensive) for hour in range(24) if hours[hour]}
        for day, hour in marked:
            box = cell(day, hour)
            sides = {
                (day - 1, hour): QLineF(box.topLeft(), box.topRight()),
                (day + 1, hour): QLineF(box.bottomLeft(), box.bottomRight()),
                (day, hour - 1): QLineF(box.topLeft(), box.bottomLeft()),
                (day, hour + 1): QLineF(box.topRight(), box.bottomRight()),
            }
            painter.drawLines([side for neighbor, side in sides.items() if neighbor not in marked])
        painter.setPen(QColor(colors().muted))
        for day in range(0, len(picture.days), 7):
            when = picture.days[day]
            painter.drawText(QPointF(0, cell(day, 0).center().y() + 4), f"{when:%b} {when.day}")
        for hour, name in ((0, "Midnight"), (6, "6 AM"), (12, "Noon"), (18, "6 PM")):
            painter.drawText(QPointF(cell(0, hour).left(), area.bottom() + 14), name)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        center = cell((picture.peak_at.date() - picture.days[0]).days, picture.peak_at.hour).center()
        for color, weight in ((colors().card, 5), (colors().text, 2)):
            painter.setPen(QPen(QColor(color), weight))
            painter.drawEllipse(center, 7, 7)
