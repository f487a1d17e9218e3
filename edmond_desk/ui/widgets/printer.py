"""Prints documents at true size, and reports only what the printer's queue really took."""

import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtGui import QPageRanges, QPageSize
from PySide6.QtPrintSupport import QPrintDialog, QPrintEngine, QPrinter, QPrinterInfo
from PySide6.QtWidgets import QWidget

from edmond_desk.desk.output import cups
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.desk.output.saved_files import save_files
from edmond_desk.desk.output.sheets import Sheets, laid_out
from edmond_desk.ui.widgets.page_painter import paint_pages
from edmond_desk.ui.widgets.parts import Level
from edmond_desk.values import words
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_CUPS_OPTIONS = QPrintEngine.PrintEnginePropertyKey(0xFE00)
"""Where Qt's dialog leaves what it has no method for: the tray, a list of pages, odd or even pages."""
_SIDES = {
    QPrinter.DuplexMode.DuplexNone: {"sides": "one-sided", "Duplex": "None"},
    QPrinter.DuplexMode.DuplexAuto: {"sides": "two-sided-long-edge", "Duplex": "DuplexNoTumble"},
    QPrinter.DuplexMode.DuplexLongSide: {"sides": "two-sided-long-edge", "Duplex": "DuplexNoTumble"},
    QPrinter.DuplexMode.DuplexShortSide: {"sides": "two-sided-short-edge", "Duplex": "DuplexTumble"},
}


class Printed(Record, frozen=True):
    """`pieces` are the places in the job of the bills and letters that went out whole."""

    pieces: tuple[int, ...]
    message: str
    level: Level = Level.NOTE


def letter_printer(title: str) -> QPrinter:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(title)
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter))
    return printer


def ask_printer(
    parent: QWidget, title: str, is_mail: bool, page_ranges: bool = True, queue: str = ""
) -> QPrinter | None:
    """Mail starts as one-sided whatever the queue's default is, since most of its backs would be blank."""
    printer = letter_printer(title)
    if queue and queue in QPrinterInfo.availablePrinterNames():
        printer.setPrinterName(queue)
    if is_mail:
        printer.setDuplex(QPrinter.DuplexMode.DuplexNone)
    dialog = QPrintDialog(printer, parent)
    dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, page_ranges)
    accepted = dialog.exec()
    dialog.deleteLater()
    return printer if accepted else None


def print_documents(
    documents: Iterable[Document],
    printer: QPrinter,
    progress: Progress = no_progress,
    roll_mm: tuple[int, int] | None = None,
) -> Printed:
    """One job. All of it is prepared before the queue hears of it, so that stopping sends nothing."""
    listed = printer.printEngine().property(_CUPS_OPTIONS) or []
    options = dict(zip(listed[::2], listed[1::2], strict=True))
    wanted = _chosen_pages(printer, options.pop("page-ranges", ""), options.pop("page-set", "all"))
    two_sided = printer.duplex() != QPrinter.DuplexMode.DuplexNone and not (printer.outputFileName() or roll_mm)
    pieces: list[int] = []

    def pdfs(parts: Iterable[Sheets]) -> Iterator[bytes]:
        for sheets in parts:
            pieces.extend(sheets.pieces)
            yield sheets.pdf

    with TemporaryDirectory() as folder:
        files = save_files(pdfs(laid_out(documents, wanted, two_sided, progress)), Path(folder, "job.pdf"))
        if not files:
            raise Refusal("Nothing was printed, because the document has none of those pages. Check the page range.")
        progress(0, 0)
        if path := printer.outputFileName():
            return Printed(tuple(pieces), saved_as(save_files((file.read_bytes() for file in files), Path(path))))
        _send(files, printer, options, progress, roll_mm)
    queue = printer.printerName()
    if QPrinterInfo.printerInfo(queue).state() == QPrinter.PrinterState.Error:
        warning = f"{queue} accepted the job, but it is paused or has a problem. The job prints when that is fixed."
        return Printed(tuple(pieces), warning, Level.WARNING)
    return Printed(tuple(pieces), f"Sent to {queue}.")


def _chosen_pages(printer: QPrinter, listed: str, page_set: str) -> Callable[[int], bool]:
    """Chosen here and not by the queue, which would count the blank backs as pages."""
    is_range = printer.printRange() == QPrinter.PrintRange.PageRange
    ranges = QPageRanges.fromString(listed) if listed or not is_range else printer.pageRanges()
    remainders = {"odd": (1,), "even": (0,)}.get(page_set, (0, 1))
    return lambda page: page % 2 in remainders and (ranges.isEmpty() or ranges.contains(page))


def _send(
    files: list[Path], printer: QPrinter, options: dict[str, str], progress: Progress, roll_mm: tuple[int, int] | None
) -> None:
    if sys.platform == "win32":
        paint_pages(files, printer, progress, roll_mm)
    else:
        options = {name: value for name, value in options.items() if value} | _SIDES[printer.duplex()]
        options |= {"copies": str(printer.copyCount()), "collate": "true"}
        if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
            options["outputorder"] = "reverse"
        cups.submit(files, printer.printerName(), printer.docName(), options, roll_mm)


def saved_as(paths: Iterable[Path]) -> str:
    return f"Saved as {words.series(map(str, paths))}."
