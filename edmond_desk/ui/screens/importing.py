"""A file that someone has brought: what the desk makes of it, and then storing it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFileDialog

from edmond_desk.desk import import_form, importing
from edmond_desk.desk.account_file import open_file
from edmond_desk.desk.forms import Form, Section
from edmond_desk.desk.import_form import Preview
from edmond_desk.ui.bill_view import BillView
from edmond_desk.ui.chart import BarChart, Series
from edmond_desk.ui.form_screen import FormScreen
from edmond_desk.ui.parts import Level, Notices, card
from edmond_desk.ui.screens.walk_in import WalkInScreen
from edmond_desk.values import words
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window import Window

_KINDS = "Green Button XML, interval data as CSV or xlsx, daily market price files, a tariff file or a URDB record."
_EMPTY = "Choose a file, or drop one on the window. You will see what is in it before anything is stored."


class ImportScreen(FormScreen):
    menu_key = "Ctrl+I"
    save_as = ("Import", "Ctrl+S")

    def __init__(self, shell: Window, account_id: int | None, paths: Sequence[Path]) -> None:
        self._file = open_file(shell.desk, account_id)[1] if account_id else None
        self._zone, self._paths = shell.desk.utility().zone, list(paths)
        self.preview: Preview | None = None
        self._previewed: Form = {}
        self.view, self.chart, self.findings = BillView("What the file holds"), BarChart(170), Notices()
        subtitle = self._file.heading if self._file else _KINDS
        super().__init__(shell, "Import a file", subtitle, card(self.findings, self.view, self.chart, grow=1))
        self.account_id = account_id
        self.action("Choose files", "Ctrl+B", self._browse)
        if account_id is None:
            self.action(
                "Estimate without an account",
                "Ctrl+G",
                lambda: shell.go(WalkInScreen(shell, self._chosen()), instead=True),
            )
        self.form.edited.connect(self._edited)
        self.form.focused.connect(self._look)
        self.form.finished.connect(self._look)
        self._take(paths)

    def _take(self, paths: Sequence[Path]) -> None:
        self._paths = list(paths)
        self.load({"file": self._named(), "zone": self._zone})
        self._forget()
        QTimer.singleShot(0, self, self._look)  # Once the screen is showing, or that would stop the work.

    def _named(self) -> str:
        return importing.name_of(self._paths) if self._paths[1:] else "".join(map(str, self._paths))

    def _chosen(self) -> list[Path]:
        text = self.form.values()["file"]
        return self._paths if text == self._named() else import_form.paths_in(text)

    def _browse(self) -> None:
        if chosen := QFileDialog.getOpenFileNames(self, "Choose files")[0]:
            self._take([Path(each) for each in chosen])

    def sections(self, form: Form) -> list[Section]:
        return import_form.sections(self._file, self._zone)

    def unsaved(self) -> Form:
        return {}

    def _edited(self, key: str) -> None:
        self._forget()
        if key in ("zone", "meter"):
            self._look()

    def _forget(self) -> None:
        self.shell.work.stop(everything=False)
        self.preview, self._previewed = None, {}
        self.view.show_words(_EMPTY)
        self.findings.say("")
        self.notices.say("")
        self.chart.hide()

    def _look(self) -> None:
        form, desk, account_id = self.form.values(), self.desk, self.account_id
        if form["file"].strip() and form != self._previewed:
            self._previewed = form
            paths = self._chosen()
            self.shell.work.run(
                "Reading", lambda progress: import_form.preview(desk, paths, account_id, form, progress), self._show
            )

    def _show(self, preview: Preview) -> None:
        self.preview = preview
        self.view.show_panels([preview.particulars])
        outcome: tuple[Level, str] = ("error", preview.refusal) if preview.refusal else ("note", preview.outcome)
        self.findings.show_all([outcome, *(("warning", text) for text in preview.warnings[:5])])
        self.chart.setVisible(bool(preview.days))
        self.chart.plot(
            "Each day, kWh", [words.day(day) for day, _ in preview.days], Series("", [kwh for _, kwh in preview.days])
        )

    def refuse(self, refusal: Refusal) -> None:
        if self.preview is None and self._previewed:
            self.view.show_words(refusal.message)
            self.findings.say("The file cannot be read, and nothing is stored.", "error")
        else:
            super().refuse(refusal)

    def save(self, form: Form) -> None:
        if not form["file"].strip():
            raise Refusal("Choose a file first.", "file")
        if self.preview is None:
            self._previewed = {}
            self._look()
        else:
            self.done(import_form.store(self.desk, self.preview))
