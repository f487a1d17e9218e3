"""Prints through Qt, as Windows needs. Qt can only print a page as a picture, drawn at the printer's resolution."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QMarginsF, QRect, QRectF, QSize, QSizeF
from PySide6.QtGui import QColor, QImage, QPageLayout, QPageSize, QPainter
from PySide6.QtPdf import QPdfDocument, QPdfDocumentRenderOptions
from PySide6.QtPrintSupport import QPrinter

from edmond_desk.ui.widgets.page_view import load_pdf
from edmond_desk.values import words
from edmond_desk.values.progress import Canceled, Progress, no_progress
from edmond_desk.values.refusal import Refusal

_MOST_DPI = 600
_BAND = 600
"""Rows of pixels drawn at a time. A whole page at 600 dpi would take 134 MB."""


def paint_pages(
    files: Sequence[Path], printer: QPrinter, progress: Progress = no_progress, roll_mm: tuple[int, int] | None = None
) -> None:
    """Qt cannot take back a page that it has spooled, so a stop part of the way says how many went."""
    painter, sent, name = _begin(printer, roll_mm), 0, printer.printerName()
    try:
        for file in files:
            document = load_pdf(file.read_bytes())
            for page in range(document.pageCount()):
                if sent:
                    progress(page, document.pageCount())
                    if not printer.newPage():
                        raise Refusal(
                            f"The printer {name} stopped accepting pages. Fix the printer, and print what is missing."
                        )
                _draw_page(document, page, painter, printer.resolution())
                sent += 1
    except Canceled:
        raise Refusal(
            f"Printing was stopped after {words.count(sent, 'page')} had gone to {name}. "
            "If you do not want them, cancel the job in that printer's queue."
        ) from None
    finally:
        ended = painter.end()
    if not ended or printer.printerState() in (QPrinter.PrinterState.Error, QPrinter.PrinterState.Aborted):
        raise Refusal(f"The printer {name} did not accept the whole job. Check it, and print what is missing.")


def _begin(printer: QPrinter, roll_mm: tuple[int, int] | None) -> QPainter:
    # The dialog puts in the queue's own paper, which is often A4 whatever is in the tray.
    if roll_mm:
        printer.setPageSize(QPageSize(QSizeF(*roll_mm), QPageSize.Unit.Millimeter))
    elif printer.pageLayout().pageSize().id() != QPageSize.PageSizeId.Letter:
        printer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter))
    # From the paper's own corner, or the printer's margin would move the address out of the envelope's window.
    printer.setFullPage(True)
    printer.setPageOrientation(QPageLayout.Orientation.Portrait)
    printer.setPageMargins(QMarginsF())
    painter = QPainter()
    if not painter.begin(printer):
        raise Refusal("The printer did not accept the job. Check that it is on and connected, or save the PDF instead.")
    return painter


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
