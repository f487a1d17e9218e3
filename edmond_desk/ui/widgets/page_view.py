"""A PDF's pages on screen."""

from PySide6.QtCore import QBuffer, QByteArray, QObject
from PySide6.QtPdf import QPdfDocument
from PySide6.QtPdfWidgets import QPdfView
from PySide6.QtWidgets import QFrame, QWidget

from edmond_desk.desk.output.pdfs import Document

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
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setAccessibleName(document.title)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setDocument(load_pdf(document.pdf, parent))
        if self.document().pageCount() <= _MOST_IN_A_ROLL:
            self.setPageMode(QPdfView.PageMode.MultiPage)
