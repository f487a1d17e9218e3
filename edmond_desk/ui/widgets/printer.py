"""Prints a PDF at true size. Qt can only print a page as a picture, so each is drawn at the printer's resolution."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QBuffer, QByteArray, QMarginsF, QObject, QRect, QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPageLayout, QPageSize, QPainter
from PySide6.QtPdf import QPdfDocument, QPdfDocumentRenderOptions
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from edmond_desk.values.progress import Cancelled, Progress, no_progress
from edmond_desk.values.refusal import Refusal

_MOST_DPI = 600
_BAND = 600
"""Rows of pixels drawn at a time. A whole page at 600 dpi would take 134 MB."""


def load_pdf(pdf: bytes, parent: QObject | None = None) -> QPdfDocument:
    document = QPdfDocument(parent) if parent else QPdfDocument()
    buffer = QBuffer(document)
    buffer.setData(QByteArray(pdf))
    buffer.open(QBuffer.OpenModeFlag.ReadOnly)
    document.load(buffer)
    return document


def letter_printer(title: str) -> QPrinter:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(title)
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter))
    return printer


@contextmanager
def _job(printer: QPrinter) -> Iterator[Callable[[QPdfDocument, int], None]]:
    """Gives a function that prints one page of a document."""
    painter, begun = QPainter(), False
    # The dialog puts in the queue's own paper, which is often A4 whatever is in the tray.
    if printer.pageLayout().pageSize().id() != QPageSize.PageSizeId.Letter:
        printer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter))
    # From the paper's own corner, or the printer's margin would move the address out of the envelope's window.
    printer.setFullPage(True)
    printer.setPageOrientation(QPageLayout.Orientation.Portrait)
    printer.setPageMargins(QMarginsF())
    if not painter.begin(printer):
        raise Refusal("The printer did not take the job. Check that it is on and connected, or save the PDF instead.")

    def print_page(document: QPdfDocument, page: int) -> None:
        nonlocal begun
        if begun and not printer.newPage():
            raise Refusal("The printer stopped taking pages. Clear it, and print again from the first one missing.")
        begun = True
        _draw_page(document, page, painter, printer.resolution())

    try:
        yield print_page
    except Cancelled:
        printer.abort()
        raise
    finally:
        painter.end()


def print_pdf(pdf: bytes, printer: QPrinter, progress: Progress = no_progress) -> None:
    document = load_pdf(pdf)
    pages = range(document.pageCount())
    if printer.printRange() == QPrinter.PrintRange.PageRange:
        pages = pages[printer.fromPage() - 1 : printer.toPage()]
    with _job(printer) as print_page:
        for done, page in enumerate(pages):
            progress(done, len(pages))
            print_page(document, page)


def print_parts(parts: Iterable[bytes], printer: QPrinter) -> None:
    """One job from many small PDFs, each made as it is needed."""
    with _job(printer) as print_page:
        for document in map(load_pdf, parts):
            for page in range(document.pageCount()):
                print_page(document, page)


def ask_printer(parent: QWidget, title: str, page_ranges: bool = True) -> QPrinter | None:
    dialog = QPrintDialog(printer := letter_printer(title), parent)
    dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, page_ranges)
    accepted = dialog.exec()
    dialog.deleteLater()
    return printer if accepted else None


def sent_to(printer: QPrinter) -> str:
    return f"Sent to {printer.outputFileName() or printer.printerName()}."


def _draw_page(document: QPdfDocument, page: int, painter: QPainter, resolution: int) -> None:
    dpi = min(resolution, _MOST_DPI)
    size, scale = (document.pagePointSize(page) * dpi / 72).toSize(), resolution / dpi
    options = QPdfDocumentRenderOptions()
    options.setScaledSize(size)
    painter.save()
    if size.width() > size.height():  # A wide report lies on its side.
        painter.translate(0, size.width() * scale)
        painter.rotate(-90)
    for top in range(0, size.height(), _BAND):
        band = QSize(size.width(), min(_BAND, size.height() - top))
        # Qt measures the clip to its last pixel, not past it, and would shrink the page by that much.
        options.setScaledClipRect(QRect(0, top, band.width() + 1, band.height() + 1))
        # On white, because some printers turn transparency black.
        paper = QImage(band, QImage.Format.Format_RGB32)
        paper.fill(QColor("white"))
        with QPainter(paper) as onto:
            onto.drawImage(0, 0, document.render(page, band, options))
        painter.drawImage(QRectF(0, top * scale, band.width() * scale, band.height() * scale), paper)
    painter.restore()
