"""A PDF's pages on screen."""

from PySide6.QtCore import QBuffer, QByteArray, QEvent, QMargins, QObject, QPointF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPalette, QResizeEvent
from PySide6.QtPdf import QPdfDocument
from PySide6.QtPdfWidgets import QPdfView
from PySide6.QtWidgets import QFrame, QWidget

from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ui.widgets.theme import colors

_READING_WIDTH, _MARGIN, _SCROLL_BAR = 860, 12, 18
_MOST_ZOOM = 1.5
_MOST_IN_A_ROLL = 100
"""Qt measures every page of a roll before it shows the first."""


def load_pdf(pdf: bytes, parent: QObject | None = None) -> QPdfDocument:
    document = QPdfDocument(parent) if parent else QPdfDocument()
    buffer = QBuffer(document)
    buffer.setData(QByteArray(pdf))
    buffer.open(QBuffer.OpenModeFlag.ReadOnly)
    document.load(buffer)
    return document


class PageView(QPdfView):
    """At a size for reading, or as wide as there is room for."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.shows_whole_page = False
        self.setAccessibleName(document.title)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setDocumentMargins(QMargins(_MARGIN, _MARGIN, _MARGIN, _MARGIN))
        self.setPageSpacing(_MARGIN)
        self.setDocument(load_pdf(document.pdf, parent))
        self.page_count = self.document().pageCount()
        if self.page_count <= _MOST_IN_A_ROLL:
            self.setPageMode(QPdfView.PageMode.MultiPage)
        self._color_surround()

    def replace_document(self, document: Document) -> None:
        """With another of the same size, scrolled to the same place."""
        old, place = self.document(), self.verticalScrollBar().value()
        self.setDocument(load_pdf(document.pdf, self))
        self.page_count = self.document().pageCount()
        self.verticalScrollBar().setValue(place)
        old.deleteLater()

    def turn(self, pages: int) -> None:
        navigator = self.pageNavigator()
        navigator.jump(min(max(navigator.currentPage() + pages, 0), self.page_count - 1), QPointF())

    def show_whole_page(self, whole: bool) -> None:
        self.shows_whole_page, page = whole, self.pageNavigator().currentPage()
        self._fit()
        self.pageNavigator().jump(page, QPointF())

    def _fit(self) -> None:
        points = self.document().pagePointSize(0)
        width = min(self.width() - 2 * _MARGIN - _SCROLL_BAR, _READING_WIDTH, points.width() * _MOST_ZOOM)
        pixels_to_a_point = width / points.width()
        if self.shows_whole_page:
            pixels_to_a_point = min(pixels_to_a_point, (self.height() - 2 * _MARGIN) / points.height())
        self.setZoomFactor(max(pixels_to_a_point, 0.1) * 72 / self.screen().logicalDotsPerInch())

    def _color_surround(self) -> None:
        if self.palette().color(QPalette.ColorRole.Dark) != (surround := QColor(colors().chrome)):
            palette = self.palette()
            palette.setColor(QPalette.ColorRole.Dark, surround)
            self.setPalette(palette)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._color_surround()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Where one page shows at a time, the page keys go on to the next at its edge."""
        bar, is_down = self.verticalScrollBar(), event.key() == Qt.Key.Key_PageDown
        at_edge = bar.value() == (bar.maximum() if is_down else bar.minimum())
        if self.page_count > _MOST_IN_A_ROLL and at_edge and (is_down or event.key() == Qt.Key.Key_PageUp):
            self.turn(1 if is_down else -1)
        else:
            super().keyPressEvent(event)
