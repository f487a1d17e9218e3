"""A document as it will be printed, with printing and saving."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF
from PySide6.QtPdfWidgets import QPdfView
from PySide6.QtWidgets import QFrame

from edmond_desk.desk.output.pdfs import Document
from edmond_desk.desk.output.saved_files import save_file
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.widgets.printer import ask_printer, load_pdf, print_pdf, sent_to
from edmond_desk.ui.widgets.save_dialog import ask_where

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window

_PAGE_PIXELS = 960
_MOST_IN_A_ROLL = 100
"""Qt measures every page of a roll before it shows the first."""


def page_view(screen: Screen, document: Document) -> QPdfView:
    view = QPdfView(screen)
    view.setAccessibleName(document.title)
    view.setFrameShape(QFrame.Shape.NoFrame)
    view.setDocument(load_pdf(document.pdf, screen))
    if view.document().pageCount() <= _MOST_IN_A_ROLL:
        view.setPageMode(QPdfView.PageMode.MultiPage)
    return view


class DocumentScreen(Screen):
    def __init__(self, shell: Window, document: Document, account_id: int | None = None) -> None:
        super().__init__(shell, document.title)
        self.document, self.account_id = document, account_id
        self.view = page_view(self, document)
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
        shell, pdf = self.shell, self.document.pdf
        if printer := ask_printer(self, self.document.file_name):
            shell.work.run(
                "Printing",
                lambda progress: print_pdf(pdf, printer, progress),
                lambda _: shell.current.notices.say(sent_to(printer)),
                outlives_screen=True,
            )

    def _save(self) -> None:
        if path := ask_where(self, self.document.file_name, "pdf"):
            save_file(self.document.pdf, path)
            self.notices.say(f"Saved as {path}.")
