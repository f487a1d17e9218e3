"""A file that someone has brought: what the desk makes of it, and then storing it."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFileDialog

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.imports import files, import_form, mappings
from edmond_desk.desk.imports.import_form import Listing, Preview
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.rating.bill import Panel
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.screens.advisor.walk_in import WalkInScreen
from edmond_desk.ui.screens.imports.tools import ImportsScreen, MappingScreen, TemplateScreen
from edmond_desk.ui.screens.output.document import DocumentScreen
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.chart import BarChart, Series
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import Level, Notices, card, column, frame, label, row, show_text
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


_KINDS = "Customers, history, reads, payments or factors; interval data; market prices; a tariff."
_EMPTY = "Choose a file, or drop one on the window. You will see what is in it before anything is stored."
_MOST_WARNINGS = 4


class ImportScreen(Screen):
    menu_key = "Ctrl+I"

    def __init__(self, shell: Window, account_id: int | None, paths: Sequence[Path]) -> None:
        self._file = open_file(shell.desk, account_id)[1] if account_id else None
        super().__init__(shell, "Import a file", self._file.heading if self._file else _KINDS)
        self.account_id, self._zone = account_id, shell.desk.utility().zone
        self.preview: Preview | None = None
        self._previewed: Form = {}
        self._series: list[str] = []
        self.form, self.view, self.chart = FormView(self._sections), BillView("What the file holds"), BarChart(170)
        self.findings, self.table, self._listed, self._detail = (
            Notices(),
            Table("Rows"),
            label(role="heading"),
            label(role="muted"),
        )
        left = column(card(self.form, margin=10), card(self.view), spacing=8, grow=1)
        self._right = column(
            self.findings, self._listed, self.table, self._detail, self.chart, None, spacing=6, margin=12
        )
        self.body.addLayout(row(left, frame("card", self._right), spacing=8, stretch=(2, 3)))
        self._import = self.action("Import", "Ctrl+S", self._save, primary=True)
        self.action("Choose files", "Ctrl+B", self._browse)
        self.action("Map the columns", "Ctrl+T", self._map)
        self.action("Templates", "Ctrl+P", lambda: shell.go(TemplateScreen(shell)))
        self.action("Undo an import", "Ctrl+L", lambda: shell.go(ImportsScreen(shell)))
        if account_id is None:
            self.action(
                "Estimate, with no account",
                "Ctrl+G",
                lambda: shell.go(WalkInScreen(shell, self._chosen()), instead=True),
            )
        self.form.edited.connect(self._edited)
        self.form.focused.connect(self._look)
        self.form.finished.connect(self._look)
        self.form.finished.connect(self._import.setFocus)
        self.table.moved.connect(self._show_row)
        self._take(paths)

    def begin(self) -> None:
        self.form.focus()

    def _take(self, paths: Sequence[Path]) -> None:
        self._paths, self._mapping, self._series = list(paths), mappings.AS_FOUND, []
        self.form.load({"file": self._named(), "zone": self._zone})
        self._forget()
        self._look()

    def _named(self) -> str:
        return files.name_of(self._paths) if self._paths[1:] else "".join(map(str, self._paths))

    def _chosen(self) -> list[Path]:
        text = self.form.values()["file"]
        return self._paths if text == self._named() else import_form.paths_in(text)

    def _needed(self) -> list[Path]:
        if not self.form.values()["file"].strip():
            raise Refusal("Choose a file first.", "file")
        return self._chosen()

    def _browse(self) -> None:
        if chosen := QFileDialog.getOpenFileNames(self, "Choose files")[0]:
            self._take([Path(each) for each in chosen])

    def _map(self) -> None:
        def mapped(mapping: mappings.ColumnMap) -> None:
            self._mapping = mapping

        shell, desk, paths, mapping = self.shell, self.desk, self._needed(), self._mapping
        shell.work.run(
            "Reading",
            lambda _: mappings.Mapper(desk, paths, mapping),
            lambda mapper: shell.go(MappingScreen(shell, mapper, paths[0], mapped)),
        )

    def refresh(self) -> None:
        said = self.notices.shown
        self._forget()
        self.notices.show_all(said)
        self._look()

    def _sections(self, form: Form) -> list[Section]:
        return import_form.sections(self._file, self._zone, self._series, self.preview)

    def _asked(self) -> Form:
        return {key: value for key, value in self.form.values().items() if key != "replace" and value}

    def _edited(self, key: str) -> None:
        if key == "file":
            self._mapping, self._series = mappings.AS_FOUND, []
        if key != "replace":
            self._forget()
        if key != "file":
            self._look()

    def _forget(self) -> None:
        self.shell.work.stop(everything=False)
        self.preview, self._previewed = None, {}
        self.form.forget("replace")
        self.form.fit()
        self.view.show_words("Nothing has been read yet.")
        self.findings.say(_EMPTY)
        self.notices.say("")
        self.chart.hide()
        self._list(None)

    def _look(self) -> None:
        form = self._asked()
        if form.get("file", "").strip() and form != self._previewed:
            self._previewed = form
            read = partial(import_form.preview, self.desk, self._chosen(), self.account_id, form, mapping=self._mapping)
            self.work_soon("Reading", read, self._show)

    def _list(self, listing: Listing | None) -> None:
        show_text(self._listed, listing.title if listing else "")
        show_text(self._detail, "")
        self.table.setVisible(listing is not None)
        self._right.setStretch(2, 1000 if listing else 0)
        if listing:
            self.table.show_fitted([Column(each) for each in listing.headings], listing.rows)

    def _show_row(self, place: int) -> None:
        cells = self.table.rows[place]
        show_text(self._detail, " · ".join(filter(None, cells)) if len(cells) <= 3 else "")

    def _show(self, preview: Preview) -> None:
        self.preview, self._series = preview, preview.series
        self.form.redraw()
        self.form.fit()
        outcome: tuple[Level, str] = (
            ("error", import_form.refusal_in_brief(preview.refusal)) if preview.refusal else ("note", preview.outcome)
        )
        self.findings.show_all([outcome, *(("warning", text) for text in preview.warnings[:_MOST_WARNINGS])])
        more = [
            Panel("More to check", tuple((text,) for text in rest))
            for rest in [preview.warnings[_MOST_WARNINGS:]]
            if rest
        ]
        self.view.show_panels([preview.particulars, *more])
        self._list(preview.listing)
        self.chart.setVisible(bool(preview.days))
        self.chart.plot(
            "Each day, kWh", [words.day(day) for day, _ in preview.days], Series("", [kwh for _, kwh in preview.days])
        )

    def refuse(self, refusal: Refusal) -> None:
        if self.preview is None and self._previewed and not refusal.fields:
            self.findings.say(import_form.refusal_in_brief(refusal), "error")
            self.view.show_words("The file cannot be read, and nothing is stored.")
            self._list(import_form.problems_of(refusal))
        else:
            self.notices.show_all(
                ("error", each)
                for each in (self.form.show_errors(refusal.fields) if refusal.fields else [refusal.message])
            )
            self.form.fit()
            self.form.focus(self.form.first_fault())

    def _save(self) -> None:
        desk, paths, seen, form, mapping = self.desk, self._needed(), self.preview, self.form.values(), self._mapping
        if self.shell.current is not self or self.shell.work.holds_screen:
            return
        if seen is None or seen.refusal:
            self.refresh()
            return

        def store(progress: Progress) -> tuple[str, Document | None]:
            done = import_form.store(desk, seen, form, progress)
            with suppress(Refusal):  # The file may have gone since, on its stick.
                mappings.remember(desk, paths, mapping)
            return done

        self.shell.work.run("Importing", store, self._stored, stores=True)

    def _stored(self, done: tuple[str, Document | None]) -> None:
        (said, letters), shell, account_id = done, self.shell, self.account_id
        shell.back(said)
        if letters:
            shell.go(DocumentScreen(shell, letters, account_id), said)
