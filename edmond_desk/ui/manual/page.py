"""One page of the manual, set in the window's type and colors."""

from collections.abc import Iterator, Sequence
from string import Template

from msgspec.structs import asdict
from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import QColor, QImage, QResizeEvent, QTextBlock, QTextCursor, QTextDocument
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from edmond_desk.desk.core import shipped
from edmond_desk.ui.manual import contents
from edmond_desk.ui.widgets.theme import colors

_MARGIN, _LONGEST_LINE = 20, 860
_STYLE = Template("""
    h1, h2, h3 { font-weight: 600; margin-bottom: 6px }
    h2, h3 { margin-top: 22px }
    p { margin-top: 0; margin-bottom: 10px }
    li { margin-bottom: 4px }
    strong { font-weight: 600 }
    a { color: $accent }
    code, pre { font-family: Consolas, Menlo, 'DejaVu Sans Mono', monospace; font-size: 13px }
    pre { background: $tint; white-space: pre-wrap }
    table { border-collapse: collapse; margin-top: 6px; margin-bottom: 12px }
    th, td { padding: 5px 16px 5px 5px; border-bottom: 1px solid $line; text-align: left }
""")


class ManualPage(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("The manual's page")
        self.setObjectName("manual")
        self.setOpenLinks(False)
        self.setLineWrapMode(QTextEdit.LineWrapMode.FixedPixelWidth)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._shown: tuple[contents.Topic, Sequence[str]] | None = None
        self._drawn: object = None
        self._document: QTextDocument | None = None

    def show_topic(self, topic: contents.Topic, marked: Sequence[str] = ()) -> None:
        self._shown = topic, marked
        if (look := (topic.page, colors(), self.size())) != self._drawn:
            self._drawn = look
            self._draw(topic.page)
        heading = self.headings()[topic.number]
        self.setTextCursor(QTextCursor(heading))  # Tab goes to the first link from here.
        top = self.document().documentLayout().blockBoundingRect(heading).top()
        self.verticalScrollBar().setValue(int(top) - _MARGIN // 2 if topic.number else 0)
        self._mark(marked, heading.position())

    def headings(self) -> list[QTextBlock]:
        return [block for block in self._blocks() if block.blockFormat().headingLevel()]

    def _draw(self, page: str) -> None:
        document = QTextDocument(self)
        document.setDefaultFont(self.font())
        document.setDefaultStyleSheet(_STYLE.substitute(asdict(colors())))
        document.setIndentWidth(26)
        document.setDocumentMargin(_MARGIN)
        for name in contents.pictures(page):
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), self._fitted(page, name))
        room = f'<p style="margin-top: {self.height()}px">&nbsp;</p>'  # So that the last heading can come to the top.
        document.setHtml(contents.html(page) + room)
        self.setExtraSelections([])
        self.setDocument(document)
        if self._document:
            self._document.deleteLater()
        self._document = document
        self.setLineWrapColumnOrWidth(self._line_width)
        document.size()  # Qt lays out a long page later, unless it is asked for its size.

    @property
    def _line_width(self) -> int:
        return min(self.width() - _MARGIN, _LONGEST_LINE)

    def _fitted(self, page: str, name: str) -> QImage:
        picture, ratio = QImage(str(shipped.docs_folder() / contents.within(page, name))), self.devicePixelRatioF()
        if picture.isNull():
            return picture
        width = min(picture.width(), self._line_width - 3 * _MARGIN)
        picture = picture.scaledToWidth(int(width * ratio), Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _mark(self, words: Sequence[str], start: int) -> None:
        marks = []
        for word in words:
            cursor = QTextCursor(self.document())
            while not (cursor := self.document().find(word, cursor)).isNull():
                mark = QTextEdit.ExtraSelection()
                mark.cursor = cursor
                mark.format.setBackground(QColor(colors().warning))
                mark.format.setForeground(QColor(colors().card))
                marks.append(mark)
        self.setExtraSelections(marks)
        if words and not (first := self.document().find(words[0], start)).isNull():
            below = self.cursorRect(first).bottom() - self.viewport().height()
            if below > 0:  # Far down a long topic.
                self.verticalScrollBar().setValue(self.verticalScrollBar().value() + below + self.height() // 2)

    def focusNextPrevChild(self, forward: bool) -> bool:
        if not (cursor := self.textCursor()).hasSelection():  # With none, Qt would start from the top of the page.
            cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor)
            self.setTextCursor(cursor)
        return super().focusNextPrevChild(forward)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._shown:
            self.show_topic(*self._shown)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self._shown:
            self.show_topic(*self._shown)
