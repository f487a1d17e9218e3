"""Works the real window with keys alone, and reads what is on it."""

import time

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox, QComboBox, QLabel, QLineEdit, QTextBrowser

from edmond_desk.ui.widgets.table import Table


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
    def focus(self):
        return QApplication.focusWidget() or self.window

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
        QApplication.processEvents()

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
        """By label. True or False sets a tick, and a choice is picked by how its words start."""
        for name, value in fields.items():
            editor = self.tab_to(name)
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
        table = self.focus
        wanted = next(at for at, row in enumerate(table.rows) if any(cell.startswith(start) for cell in row))
        self.press("Home", *["Down"] * wanted)

    def in_dialog(self, keys, answer):
        """Presses keys that open a dialog, and has `answer` work it."""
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
        from tests.making import pdf_text  # Its libraries would count in the benchmarks' memory.

        return " ".join(pdf_text(self.screen.document.pdf).split())

    def sees(self):
        """All the text that is showing on the screen."""
        screen = self.window.gate.page or self.screen
        texts = [each.text() for each in screen.findChildren(QLabel) if each.isVisible()]
        texts += [each.text() for each in screen.findChildren(QCheckBox) if each.isVisible()]
        texts += [each.toPlainText() for each in screen.findChildren(QTextBrowser) if each.isVisible()]
        texts += [" | ".join(row) for each in screen.findChildren(Table) if each.isVisible() for row in each.rows]
        return "\n".join(filter(None, texts))

    def beside(self, name):
        """The error that stands by a field."""
        return next(each.error for each in self.screen.form.rows.values() if each.field.label == name)

    @property
    def labels(self):
        return [each.field.label for each in self.screen.form.rows.values()]
