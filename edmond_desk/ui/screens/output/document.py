"""A document as it will be printed, with printing and saving."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtPrintSupport import QPrinter

from edmond_desk.desk.output.pdfs import Document, in_english
from edmond_desk.desk.output.saved_files import save_file
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.page_view import PageView
from edmond_desk.ui.widgets.parts import TextRole, column, label, row
from edmond_desk.ui.widgets.printer import Printed, ask_printer, print_documents, saved_as
from edmond_desk.ui.widgets.save_dialog import ask_where


class DocumentScreen(Screen):
    def __init__(
        self,
        shell: Shell,
        document: Document,
        on_output: Callable[[Sequence[int]], object] | None = None,
        way_on: str = "",
    ) -> None:
        super().__init__(shell, document.title)
        self.document, self._on_output = document, on_output
        self.view = PageView(self, document)
        self.english = PageView(self, in_english(self.desk, document)) if document.translated else None
        if self.english:
            self._set_side_by_side(self.english)
        else:
            self.body.addWidget(self.view)
        self.offer(actions.PRINT, self._print, primary=True)
        self.offer(actions.SAVE_PDF, self._save)
        self._zoom = self.offer("Show Whole Page", self._toggle_zoom)
        if self.view.page_count > 1:
            self._previous = self.offer(actions.PREVIOUS, partial(self.view.turn, -1), "Previous Page")
            self._next = self.offer(actions.NEXT, partial(self.view.turn, 1), "Next Page")
            self.view.pageNavigator().currentPageChanged.connect(self._show_page_number)
            self._show_page_number(0)
        if way_on:
            self.offer_way_back(way_on)

    def begin(self) -> None:
        self.view.setFocus()

    def _set_side_by_side(self, english: PageView) -> None:
        own = column(label("The customer's copy", TextRole.HEADING), self.view, grow=1)
        beside = column(label("In English, for your reference. It is not printed.", TextRole.MUTED), english, grow=1)
        self.body.addLayout(row(own, beside, stretch=(1, 1)))
        for moved, other in ((self.view, english), (english, self.view)):
            moved.verticalScrollBar().valueChanged.connect(other.verticalScrollBar().setValue)

    def _show_page_number(self, page: int) -> None:
        self.name(self.document.title, f"Page {page + 1:,} of {self.view.page_count:,}")
        self._previous.setEnabled(page > 0)
        self._next.setEnabled(page + 1 < self.view.page_count)

    def _toggle_zoom(self) -> None:
        self.view.show_whole_page(not self.view.shows_whole_page)
        if self.english:
            self.english.show_whole_page(self.view.shows_whole_page)
        self._zoom.rename("Zoom In" if self.view.shows_whole_page else "Show Whole Page")

    def _print(self) -> None:
        shell, document, on_output = self.shell, self.document, self._on_output

        def report(printed: Printed) -> None:  # The screen may have been closed by then.
            if on_output:
                on_output(printed.pieces)
            shell.say(printed.message, printed.level)

        if printer := self.choose_printer():
            shell.work.start_lasting(
                "Printing", partial(print_documents, [document], printer, roll_mm=document.roll_mm), report
            )

    def choose_printer(self) -> QPrinter | None:
        return ask_printer(self, self.document.file_name, is_mail=len(self.document.piece_pages) > 1)

    def _save(self) -> None:
        if path := ask_where(self, self.document.file_name, "pdf"):
            save_file(self.document.pdf, path)
            if self._on_output:
                self._on_output(range(len(self.document.piece_pages)))
            self.notices.say(saved_as([path]))
