"""Works the real window with real keys and clicks, and reads what is on it."""

import time
from contextlib import contextmanager

from PySide6.QtCore import QEvent, QMimeData, QObject, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QContextMenuEvent, QDropEvent, QKeyEvent, QKeySequence, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QCheckBox, QComboBox, QLabel, QLineEdit, QTextBrowser

from edmond_desk.ui.widgets.table import Table

LEFT = Qt.MouseButton.LeftButton


class _HeldPainting(QObject):
    def eventFilter(self, watched, event):
        return event.type() == QEvent.Type.UpdateRequest


class Clerk:
    def __init__(self, window):
        self.window = window
        window.show()
        window.activateWindow()
        assert QTest.qWaitForWindowActive(window)

    @property
    def screen(self):
        return self.window.current

    @property
    def title(self):
        return self.screen.title.text()

    @property
    def header(self):
        return self.window.frame.header

    @property
    def customer(self):
        """Whose header is showing, if anyone's."""
        return self.header.name.text() if self.header.isVisible() else ""

    @property
    def tabs(self):
        bar = self.window.frame.tabs
        return [bar.tabText(at).replace("&&", "&") for at in range(bar.count())]

    @property
    def focus(self):
        popup = QApplication.activePopupWidget()
        return (popup.focusWidget() or popup) if popup else QApplication.focusWidget() or self.window

    def settle(self):
        """Lets the window catch up, and waits for any work that it started."""
        limit = time.monotonic() + 120
        QApplication.processEvents()
        QApplication.processEvents()  # Work that starts once a screen is showing.
        while not self.window.work.idle:
            assert time.monotonic() < limit, "The work never ended."
            time.sleep(0.002)
            QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        on_top = QApplication.activePopupWidget() or QApplication.activeModalWidget()
        if not on_top and self.window.isVisible() and QApplication.focusWindow() is not self.window.windowHandle():
            self.window.activateWindow()  # With no display, nothing hands the keyboard back after a menu.
        QApplication.processEvents()

    @contextmanager
    def hurrying(self):
        """The window takes each key as usual, but is painted only after the last."""
        self.window.installEventFilter(held := _HeldPainting())
        try:
            yield
        finally:
            self.window.removeEventFilter(held)
            QApplication.sendEvent(self.window, QEvent(QEvent.Type.UpdateRequest))

    def press(self, *keys, wait=True):
        for name in keys:
            combination = QKeySequence(name)[0]
            QTest.keyClick(self.focus, combination.key(), combination.keyboardModifiers())
            if wait:
                self.settle()

    def type(self, text):
        for letter in text:
            if letter.isascii():
                QTest.keyClicks(self.focus, letter)
            else:  # QTest knows only ASCII.
                event = QKeyEvent(QEvent.Type.KeyPress, 0, Qt.KeyboardModifier.NoModifier, letter)
                QApplication.sendEvent(self.focus, event)
        self.settle()

    def keypad(self, text):
        """Keys that text, and then the keypad's Enter."""
        QTest.keyClicks(self.focus, text, Qt.KeyboardModifier.KeypadModifier)
        QTest.keyClick(self.focus, Qt.Key.Key_Enter, Qt.KeyboardModifier.KeypadModifier)
        self.settle()

    def tab_to(self, name):
        for _ in range(250):
            if self.focus.accessibleName() == name:
                return self.focus
            self.press("Tab")
        raise AssertionError(f"Tab never reaches {name!r} on:\n{self.sees()}")

    def fill(self, fields):
        """By label. True or False sets a check box, and a choice is picked by how its words start."""
        with self.hurrying():
            for name, value in fields.items():
                self._set(self.tab_to(name), value)

    def _set(self, editor, value):
        if isinstance(editor, QCheckBox):
            if editor.isChecked() != value:
                self.press("Space")
        elif isinstance(editor, QComboBox):
            wanted = next(at for at in range(editor.count()) if editor.itemText(at).startswith(value))
            for _ in range(abs(wanted - editor.currentIndex())):
                self.press("Down" if wanted > editor.currentIndex() else "Up")
        else:
            self.press("Ctrl+A", "Backspace")
            self.type(value)

    def find(self, text):
        self.press("F3", "Backspace")
        self.type(text)

    def open(self, text):
        self.find(text)
        self.press("Return")

    def pick(self, start):
        """Moves the table in focus to the first row with a cell that starts so."""
        self.press("Home", *["Down"] * _row_of(self.focus, start))

    def click(self, name, wait=True):
        found = self._button(name)
        self._click(found, QPoint(10, found.height() // 2), wait)

    def double_click(self, name):
        """The second click lands on whatever has come to be in that place."""
        found = self._button(name)
        place = found.mapTo(self.window, QPoint(10, found.height() // 2))
        self.click(name)
        under = self.window.childAt(place)
        QTest.mouseDClick(under, LEFT, pos=under.mapFrom(self.window, place))
        QTest.mouseRelease(under, LEFT, pos=under.mapFrom(self.window, place))
        self.settle()

    def _button(self, name):
        """A button or check box that is showing, by its words. The screen's own come before the window's."""
        roots = QApplication.activeModalWidget() or self.window.front, self.window
        buttons = [button for root in roots for button in root.findChildren(QAbstractButton) if button.isVisible()]
        found = next((button for button in buttons if name in (button.accessibleName(), button.text())), None)
        assert found, f"No button says {name!r}. There are: {[button.accessibleName() for button in buttons]}"
        return found

    def click_field(self, name):
        """Puts the cursor in a field."""
        editor = next(line.editor for line in self.screen.form.rows.values() if line.field.label == name)
        self._click(editor, editor.rect().center())

    def click_row(self, start, double=False):
        """The first row, in any table that is showing, with a cell that starts so."""
        table, middle = self._find_row(start)
        self._click(table.viewport(), middle)
        if double:
            QTest.mouseDClick(table.viewport(), LEFT, pos=middle)
            self.settle()

    def click_heading(self, title):
        table = next(table for table in self._tables() if title in [column.title for column in table.columns])
        header, at = table.horizontalHeader(), [column.title for column in table.columns].index(title)
        self._click(header.viewport(), QPoint(header.sectionViewportPosition(at) + header.sectionSize(at) // 2, 10))

    def click_tab(self, start):
        """One of the account's tabs, or else one of the window's."""
        bars = [bar for bar in (self.header.tabs, self.window.frame.tabs) if bar.isVisible()]
        found = [(bar, at) for bar in bars for at, tab in enumerate(bar.tabs) if tab.title.startswith(start)]
        assert found, f"No tab starts with {start!r}."
        bar, at = found[0]
        self._click(bar, QPoint(bar.tabRect(at).left() + 14, bar.tabRect(at).center().y()))

    def choose(self, title, wait=True, listed=False):
        """From the menu bar, by mouse. The screen's own action of that title comes before a `listed` one."""
        bar = self.window.menus
        menus = [menu for menu in bar.menus.values() if any(_words(entry) == title for entry in menu.actions())]
        if not (menus and (listed or title not in [offer.title for offer in self.window.front.available()])):
            menus = [bar.menus["&This Screen"]]
        QTest.mouseClick(bar, LEFT, pos=bar.actionGeometry(menus[0].menuAction()).center())
        self.choose_in_menu(title, wait)

    def right_click(self, start):
        """On a table's row. It returns what the menu offers; `choose_in_menu` takes one."""
        table, middle = self._find_row(start)
        QTest.mouseClick(table.viewport(), Qt.MouseButton.RightButton, pos=middle)
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, middle, table.viewport().mapToGlobal(middle))
        QApplication.sendEvent(table.viewport(), event)
        return [_words(entry) for entry in QApplication.activePopupWidget().actions() if entry.text()]

    def in_menu_of(self, button, title):
        """Under a button that opens a menu."""
        QTimer.singleShot(0, lambda: self.choose_in_menu(title, wait=False))  # Qt waits until the menu has closed.
        self.click(button)

    def choose_in_menu(self, title, wait=True):
        menu = QApplication.activePopupWidget()
        entries = {_words(entry): entry for entry in menu.actions() if entry.isEnabled()}
        if title not in entries:
            menu.close()
            raise AssertionError(f"The menu does not offer {title!r}, but only {list(entries)}.")
        if entries[title].menu():
            menu.setActiveAction(entries[title])
        else:
            self._click(menu, menu.actionGeometry(entries[title]).center(), wait)

    def drop(self, *paths):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        self.window.dropEvent(
            QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
        )
        self.settle()

    def picture(self, path):
        """With any menu or dialog that is open."""
        self.settle()
        picture = self.window.grab()
        if on_top := QApplication.activePopupWidget() or QApplication.activeModalWidget():
            with QPainter(picture) as painter:
                painter.drawPixmap(self.window.mapFromGlobal(on_top.mapToGlobal(QPoint())), on_top.grab())
        assert picture.save(str(path))

    def _click(self, widget, place, wait=True):
        QTest.mouseClick(widget, LEFT, pos=place)
        if wait:
            self.settle()

    def _tables(self):
        return [table for table in self.window.front.findChildren(Table) if table.isVisible()]

    def _find_row(self, start):
        table = next((table for table in self._tables() if _row_of(table, start) is not None), None)
        assert table, f"No row starts with {start!r} on:\n{self.sees()}"
        cell = table.model().index(_row_of(table, start), 0)
        table.scrollTo(cell)
        return table, table.visualRect(cell).center()

    def in_dialog(self, keys, answer):
        """Presses keys, or calls a function, that opens a dialog, and has `answer` work it."""
        met = []

        def when_open():
            if dialog := QApplication.activeModalWidget():
                timer.stop()
                met.append(dialog)
                try:
                    answer(dialog)
                finally:
                    if dialog.isVisible():
                        met.clear()
                        dialog.reject()

        timer = QTimer(interval=10)
        timer.timeout.connect(when_open)
        timer.start()
        keys() if callable(keys) else self.press(keys)
        timer.stop()
        assert met, "No dialog opened, or it stayed open."
        if self.window.isVisible():
            self.window.activateWindow()
            assert QTest.qWaitForWindowActive(self.window)

    def save_as(self, keys, path):
        def answer(dialog):
            box = dialog.findChild(QLineEdit, "fileNameEdit")
            box.setText(str(path))
            QTest.keyClick(box, Qt.Key.Key_Return)

        self.in_dialog(keys, answer)
        self.settle()

    @property
    def paper(self):
        """The words of the document on the screen."""
        from tests.sample_files import pdf_text

        return " ".join(pdf_text(self.screen.document.pdf).split())

    def sees(self):
        """All the text that is showing on the screen."""
        screen = self.window.gate.page or self.screen
        labels = [*self.header.findChildren(QLabel), *screen.findChildren(QLabel)]
        texts = [label.text() for label in labels if label.isVisible()]
        texts += [box.text() for box in screen.findChildren(QCheckBox) if box.isVisible()]
        texts += [page.toPlainText() for page in screen.findChildren(QTextBrowser) if page.isVisible()]
        for table in filter(Table.isVisible, screen.findChildren(Table)):
            texts += [" | ".join(row) for row in table.shown.rows] or [table.empty]
        return "\n".join(filter(None, texts))

    def beside(self, name):
        """The error that stands by a field."""
        return next(line.error for line in self.screen.form.rows.values() if line.field.label == name)

    @property
    def labels(self):
        return [line.field.label for line in self.screen.form.rows.values()]


def _words(entry):
    return entry.text().partition("\t")[0].replace("&&", "&")


def _row_of(table, start):
    return next((at for at, row in enumerate(table.shown.rows) if any(cell.startswith(start) for cell in row)), None)
