"""Ways to pick what goes in a text box: a calendar, and a search for an account."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date

from PySide6.QtCore import QDate, Qt
from PySide6.QtGui import QFont, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QLineEdit

from edmond_desk.ui.widgets.icons import icon
from edmond_desk.values import typed
from edmond_desk.values.matches import Match
from edmond_desk.values.refusal import Refusal

Pick = Callable[[str], None]


def add_calendar(box: QLineEdit, pick: Pick) -> None:
    opener = box.addAction(icon("calendar"), QLineEdit.ActionPosition.TrailingPosition)
    opener.setText("Choose from a calendar")
    opener.setShortcut("Alt+Down")  # As a list is opened.
    opener.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    opener.triggered.connect(lambda: _open_calendar(box, pick))


def _open_calendar(box: QLineEdit, pick: Pick) -> None:
    from PySide6.QtWidgets import QCalendarWidget  # Each Qt class that is imported delays the start.

    def choose(day: QDate) -> None:
        calendar.close()
        box.setFocus()
        pick(typed.date_text(date(day.year(), day.month(), day.day())))

    calendar = QCalendarWidget(box)
    calendar.setWindowFlag(Qt.WindowType.Popup)
    calendar.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    calendar.setAccessibleName("Calendar")
    calendar.setFirstDayOfWeek(Qt.DayOfWeek.Sunday)
    calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
    for weekend in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
        calendar.setWeekdayTextFormat(weekend, calendar.weekdayTextFormat(Qt.DayOfWeek.Monday))
    today = calendar.weekdayTextFormat(Qt.DayOfWeek.Monday)
    today.setFontWeight(QFont.Weight.Bold)
    today.setFontUnderline(True)
    calendar.setDateTextFormat(QDate.currentDate(), today)
    with suppress(Refusal):  # It then opens on today.
        day = typed.parse_date(box.text())
        calendar.setSelectedDate(QDate(day.year, day.month, day.day))
    calendar.clicked.connect(choose)
    calendar.activated.connect(choose)
    calendar.adjustSize()
    corner, room = box.mapToGlobal(box.rect().bottomLeft()), box.screen().availableGeometry()
    if corner.y() + calendar.height() > room.bottom():
        corner.setY(corner.y() - box.height() - calendar.height())
    corner.setX(max(room.left(), min(corner.x(), room.right() - calendar.width())))
    calendar.move(corner)
    calendar.show()
    calendar.setFocus()


def add_account_search(box: QLineEdit, find: Callable[[str], list[Match]], pick: Pick) -> None:
    """Digits alone are taken for a number, and bring no list, so that a batch can be keyed without a pause."""
    from PySide6.QtWidgets import QCompleter

    def suggest(text: str) -> None:
        found.clear()
        for match in find(text) if any(map(str.isalpha, text)) else ():
            found.appendRow(item := QStandardItem(f"{match.account}  ·  {match.name}  ·  {match.address}"))
            item.setData(match.account, Qt.ItemDataRole.UserRole)
        if found.rowCount():
            completer.complete()
        elif popup := completer.popup():
            popup.hide()

    found = QStandardItemModel(box)
    completer = QCompleter(found, box)
    completer.setWidget(box)
    completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
    completer.setCompletionRole(Qt.ItemDataRole.UserRole)
    completer.activated.connect(pick)
    box.setPlaceholderText("Account number, name or address")
    box.textEdited.connect(suggest)
