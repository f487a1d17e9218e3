"""One page of the manual, set in the window's type and colours."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QEvent
from PySide6.QtGui import (
    QColor,
    QFont,
    QResizeEvent,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextLength,
    QTextTable,
    QTextTableCellFormat,
    QTextTableFormat,
)
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from edmond_desk.ui.manual import contents
from edmond_desk.ui.widgets.theme import Colours, colours

_MARKDOWN = QTextDocument.MarkdownFeature.MarkdownDialectGitHub | QTextDocument.MarkdownFeature.MarkdownNoHTML
_TEXT_PIXELS, _CODE_PIXELS, _HEADING_PIXELS = 15, 13, {1: 25, 2: 19}
_CODE_FAMILIES = ["Consolas", "Menlo", "DejaVu Sans Mono", "monospace"]
_MARGIN, _LONGEST_LINE = 16, 860


class Page(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("The manual's page")
        self.setOpenLinks(False)
        self._documents: dict[tuple[str, Colours], QTextDocument] = {}
        self._shown: tuple[contents.Section, Sequence[str]] | None = None

    def show_section(self, section: contents.Section, marked: Sequence[str] = ()) -> None:
        self._shown = section, marked
        if (document := self._document(section.page)) is not self.document():
            self.setExtraSelections([])
            self.setDocument(document)
            self._set_margins()
        heading = self.headings()[section.number]
        self.setTextCursor(QTextCursor(heading))  # Tab goes to the first link from here.
        top = self.document().documentLayout().blockBoundingRect(heading).top()
        self.verticalScrollBar().setValue(int(top) - _MARGIN // 2 if section.number else 0)
        self._mark(marked, heading.position())

    def focusNextPrevChild(self, forwards: bool) -> bool:
        if not (cursor := self.textCursor()).hasSelection():  # With none, Qt would start from the top of the page.
            cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor)
            self.setTextCursor(cursor)
        return super().focusNextPrevChild(forwards)

    def headings(self) -> list[QTextBlock]:
        return [block for block in _blocks(self.document()) if block.blockFormat().headingLevel()]

    def _document(self, page: str) -> QTextDocument:
        if (key := (page, colours())) not in self._documents:
            self._documents[key] = document = QTextDocument(self)
            document.setUndoRedoEnabled(False)
            document.setDefaultFont(self.font())
            document.setIndentWidth(26)
            document.setMarkdown(contents.pages()[page], _MARKDOWN)
            _set_type(document, colours())
        return self._documents[key]

    def _mark(self, words: Sequence[str], start: int) -> None:
        marks = []
        for word in words:
            cursor = QTextCursor(self.document())
            while not (cursor := self.document().find(word, cursor)).isNull():
                mark = QTextEdit.ExtraSelection()
                mark.cursor = cursor
                mark.format.setBackground(QColor(colours().warning))
                mark.format.setForeground(QColor(colours().card))
                marks.append(mark)
        self.setExtraSelections(marks)
        if words and not (first := self.document().find(words[0], start)).isNull():
            below = self.cursorRect(first).bottom() - self.viewport().height()
            if below > 0:  # Far down a long section.
                self.verticalScrollBar().setValue(self.verticalScrollBar().value() + below + self.height() // 2)

    def _set_margins(self) -> None:
        frame = self.document().rootFrame()
        shape = frame.frameFormat()
        shape.setMargin(_MARGIN)
        shape.setRightMargin(max(_MARGIN, self.width() - _LONGEST_LINE))
        shape.setBottomMargin(max(_MARGIN, self.height() - 80))  # So that the last heading too can come to the top.
        frame.setFrameFormat(shape)
        self.document().size()  # Qt lays out a long page later, unless it is asked for its size.

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._shown:
            self._set_margins()
            self.show_section(*self._shown)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self._shown:
            self.show_section(*self._shown)


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    block = document.begin()
    while block.isValid():
        yield block
        block = block.next()


def _set_type(document: QTextDocument, own: Colours) -> None:
    """Qt's Markdown takes no style sheet."""
    editing = QTextCursor(document)
    editing.beginEditBlock()
    for block in list(_blocks(document)):
        _set_paragraph(block, own)
        for run in block.textFormats():
            cursor = QTextCursor(block)
            cursor.setPosition(block.position() + run.start)
            cursor.setPosition(block.position() + run.start + run.length, QTextCursor.MoveMode.KeepAnchor)
            cursor.setCharFormat(_letters(QTextCharFormat(run.format), block, own))
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            _set_table(frame, own)
    editing.endEditBlock()


def _is_code(block: QTextBlock) -> bool:
    return block.isValid() and block.blockFormat().hasProperty(QTextFormat.Property.BlockCodeFence)


def _set_paragraph(block: QTextBlock, own: Colours) -> None:
    cursor, shape = QTextCursor(block), block.blockFormat()
    above, below = 0, 4 if block.textList() else 10
    if shape.headingLevel():
        above, below = 18 if block.position() else 0, 6
    elif _is_code(block):
        below = 0 if _is_code(block.next()) else 12
        shape.setBackground(QColor(own.tint))
        shape.setTextIndent(8)
        shape.setNonBreakableLines(False)
    elif cursor.currentTable():
        below = 0
    else:
        shape.setLineHeight(108, QTextBlockFormat.LineHeightTypes.ProportionalHeight.value)
    shape.setTopMargin(above)
    shape.setBottomMargin(below)
    cursor.setBlockFormat(shape)


def _letters(look: QTextCharFormat, block: QTextBlock, own: Colours) -> QTextCharFormat:
    level, code = block.blockFormat().headingLevel(), look.fontFixedPitch() or _is_code(block)
    for size in (QTextFormat.Property.FontSizeAdjustment, QTextFormat.Property.FontPointSize):
        look.clearProperty(size)
    pixels = _HEADING_PIXELS.get(level, _TEXT_PIXELS + 1) if level else _CODE_PIXELS if code else _TEXT_PIXELS
    look.setProperty(QTextFormat.Property.FontPixelSize, pixels)
    if code:
        look.setFontFamilies(_CODE_FAMILIES)
    if level or look.fontWeight() > QFont.Weight.Normal.value:
        look.setFontWeight(QFont.Weight.DemiBold.value)
    if look.isAnchor():
        look.setForeground(QColor(own.accent))
        look.setFontUnderline(True)
    return look


def _set_table(table: QTextTable, own: Colours) -> None:
    shape = table.format()
    shape.setWidth(QTextLength(QTextLength.Type.PercentageLength, 100))
    shape.setBorder(0)
    shape.setBorderCollapse(True)
    shape.setCellSpacing(0)
    shape.setCellPadding(5)
    shape.setTopMargin(8)
    shape.setBottomMargin(10)
    table.setFormat(shape)
    for row in range(table.rows()):
        for column in range(table.columns()):
            cell, look = table.cellAt(row, column), QTextTableCellFormat()
            look.setRightPadding(16)
            look.setBottomBorder(1)
            look.setBottomBorderStyle(QTextTableFormat.BorderStyle.BorderStyle_Solid)
            look.setBottomBorderBrush(QColor(own.line if row else own.edge))
            cell.setFormat(look)
