"""A document as it will be printed, with printing and saving."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF
from PySide6.QtPdfWidgets import QPdfView

from edmond_desk.desk.output.pdfs import Document
from edmond_desk.desk.output.saved_files import save_file
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.widgets.page_view import PageView
from edmond_desk.ui.widgets.printer import Printed, ask_printer, print_documents, saved_as
from edmond_desk.ui.widgets.save_dialog import ask_where

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window

_PAGE_PIXELS = 960


class DocumentScreen(Screen):
    def __init__(
        self,
        shell: Window,
        document: Document,
        account_id: int | None = None,
        on_output: Callable[[Sequence[int]], object] = lambda pieces: None,
    ) -> None:
        """`on_output` is told which of the document's letters were printed or saved whole, each time that happens."""
        super().__init__(shell, document.title)
        self.document, self.account_id, self._on_output = document, account_id, on_output
        self.view = PageView(self, document)
        self.view.setZoomFactor(_PAGE_PIXELS * 72 / self.view.document().pagePointSize(0).width() / self.logicalDpiX())
        self.body.addWidget(self.view)
        self.action("Print", "Ctrl+P", self._print, primary=True)
        self.action("Save as PDF", "Ctrl+S", self._save)
        self._zoom = self.action("Whole page", "Ctrl+G", self._toggle_zoom)
        if self.view.pageMode() == QPdfView.PageMode.SinglePage:
            self.action("Page before", "PgUp", lambda: self._turn(-1))
            self.action("Next page", "PgDown", lambda: self._turn(1))
            self._turn(0)

    def _turn(self, pages: int) -> None:
        navigator, count = self.view.pageNavigator(), self.view.document().pageCount()
        navigator.jump(page := min(max(navigator.currentPage() + pages, 0), count - 1), QPointF())
        self.name(self.document.title, f"Page {page + 1:,} of {count:,}")

    def begin(self) -> None:
        self.view.setFocus()

    def _toggle_zoom(self) -> None:
        whole = self.view.zoomMode() == QPdfView.ZoomMode.Custom
        self.view.setZoomMode(QPdfView.ZoomMode.FitInView if whole else QPdfView.ZoomMode.Custom)
        self._zoom.rename("Reading size" if whole else "Whole page")

    def _print(self) -> None:
        shell, document, on_output = self.shell, self.document, self._on_output

        def report(printed: Printed) -> None:
            on_output(printed.pieces)
            shell.current.notices.say(printed.message)

        if printer := ask_printer(self, document.file_name, is_mail=len(document.piece_pages) > 1):
            shell.work.run(
                "Printing",
                lambda progress: print_documents([document], printer, progress),
                report,
                outlives_screen=True,
            )

    def _save(self) -> None:
        if path := ask_where(self, self.document.file_name, "pdf"):
            save_file(self.document.pdf, path)
            self._on_output(range(len(self.document.piece_pages)))
            self.notices.say(saved_as([path]))
