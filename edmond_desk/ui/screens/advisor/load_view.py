"""A month's load, a row for each day and a column for each hour."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from edmond_desk.advice.load_picture import LoadPicture
from edmond_desk.ui.widgets.theme import colours
from edmond_desk.values import words
from edmond_desk.values.figures import number

_LEFT, _FOOT = 46, 36


class LoadView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.picture: LoadPicture | None = None
        self.setAccessibleName("The load, day by hour")

    def show_picture(self, picture: LoadPicture) -> None:
        self.picture = picture
        outlined = " Outlined: timed hours." * any(map(any, picture.timed))
        peak = f"{number(picture.peak_kw)} kW on {words.moment(picture.peak_at)}"
        self.setAccessibleDescription(f"Deeper colour is more load. Ringed: the peak, {peak}.{outlined}")
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.picture is None:
            return
        picture, own = self.picture, colours()
        wide, tall = (self.width() - _LEFT - 2) / 24, (self.height() - _FOOT - 6) / len(picture.days)

        def cell(day: int, hour: int) -> QRectF:
            """On whole pixels, so that neighbours neither overlap nor part."""
            corners = (QPointF(round(_LEFT + (hour + step) * wide), round(6 + (day + step) * tall)) for step in (0, 1))
            return QRectF(next(corners), next(corners))

        with QPainter(self) as painter:
            font = painter.font()
            font.setPixelSize(12)
            painter.setFont(font)
            highest = max(float(kw or 0) for row in picture.kw for kw in row) or 1
            for day, row in enumerate(picture.kw):
                for hour, kw in enumerate(row):
                    shade = QColor(own.accent)
                    shade.setAlphaF(0 if kw is None else 0.06 + 0.8 * max(float(kw), 0) / highest)
                    painter.fillRect(cell(day, hour), shade)
            painter.setPen(QPen(QColor(own.warning), 2))
            timed = {(day, hour) for day, row in enumerate(picture.timed) for hour, inside in enumerate(row) if inside}
            for day, hour in timed:
                box = cell(day, hour)
                for beside, ends in (
                    ((day - 1, hour), (box.topLeft(), box.topRight())),
                    ((day + 1, hour), (box.bottomLeft(), box.bottomRight())),
                    ((day, hour - 1), (box.topLeft(), box.bottomLeft())),
                    ((day, hour + 1), (box.topRight(), box.bottomRight())),
                ):
                    if beside not in timed:
                        painter.drawLine(*ends)
            painter.setPen(QColor(own.muted))
            for day in range(0, len(picture.days), 7):
                when = picture.days[day]
                painter.drawText(QPointF(0, cell(day, 0).center().y() + 4), f"{when:%b} {when.day}")
            for hour, name in ((0, "Midnight"), (6, "6 am"), (12, "Noon"), (18, "6 pm")):
                painter.drawText(QPointF(cell(0, hour).left(), self.height() - _FOOT + 14), name)
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignBottom, self.accessibleDescription())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            centre = cell((picture.peak_at.date() - picture.days[0]).days, picture.peak_at.hour).center()
            for colour, weight in ((own.card, 5), (own.text, 2)):
                painter.setPen(QPen(QColor(colour), weight))
                painter.drawEllipse(centre, 7, 7)
