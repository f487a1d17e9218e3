"""Importing a file: choosing it, seeing what it holds, and storing it."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.corrections.letters import correction_document
from edmond_desk.desk.imports import files, mappings, summaries
from edmond_desk.desk.imports.file_import import FileImported, import_file
from edmond_desk.desk.imports.import_form import REPLACE, OpenQuestions, import_sections, read_file_choice, read_import
from edmond_desk.desk.imports.inspection.choices import FileChoice, name_of
from edmond_desk.desk.imports.mapping_form import MappingForm
from edmond_desk.desk.imports.preview import ImportPreview, preview_import
from edmond_desk.desk.imports.templates import CONTENTS
from edmond_desk.desk.imports.undo import list_imports
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.desk.workshop.impact import impact_of_all
from edmond_desk.desk.workshop.schedule_view import sheet_changes
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.imports.mapping import MappingScreen
from edmond_desk.ui.screens.imports.preview import PreviewView, StartView
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import Level, card
from edmond_desk.values import words
from edmond_desk.values.office.utility import ImportKind
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Refusal

_MOST_NOTES = 3


class ImportScreen(Screen):
    def __init__(self, shell: Shell, account_id: int | None, paths: Sequence[Path]) -> None:
        self._file = open_file(shell.desk, account_id, with_intervals=False)[1] if account_id else None
        super().__init__(shell, actions.IMPORT.title, f"Meter data goes to {self._file.heading}" if self._file else "")
        self.account_id, self._zone = account_id, shell.desk.utility().zone
        self._paths: list[Path] = []
        self._mapping, self._asked = mappings.AS_FOUND, OpenQuestions()
        self._reading: FileChoice | None = None
        """What the preview is of, or will be."""
        self._preview: ImportPreview | None = None
        self._unread: Refusal | None = None
        choose = self.button("Choose Files", self._browse, primary=True)
        self.form, self._start, self.view = FormView(self._sections), StartView(choose), PreviewView()
        self.body.addWidget(card(self.form, margin=6))
        self.body.addWidget(self._start, 1)
        self.body.addWidget(self.view, 1)
        self._import = self.offer(actions.SAVE, self._store, "Import", primary=True)
        self._again = self.offer("Read Again", self.refresh, primary=True)
        self._effect = self.offer("Effect on Customers", self._show_effect)
        self._ignore = self.offer("Ignore This Column", self._ignore_column)
        self._map = self.offer("Map Columns", self._open_mapping)
        self._describe = self.offer("Describe Its Layout", lambda: shell.go(to.NewLayout(self._chosen()[0])))
        self._layouts = self.offer(actions.FILE_LAYOUTS)
        self._choose = self.offer("Choose Files", self._browse)
        self._estimate = self.offer(actions.WALK_IN, lambda: shell.go(to.WalkInEstimate(tuple(self._chosen()))))
        self._others = self.offer(actions.IMPORT_TEMPLATES), self.offer(actions.IMPORT_HISTORY)
        self.form.edited.connect(self._edited)
        self.form.entered.connect(self._read)
        self.form.focused.connect(self._read)
        self.form.finished.connect(self._import.setFocus)
        self.take_files(paths)

    def begin(self) -> None:
        self.form.fit()
        self.form.focus()

    def take_files(self, paths: Sequence[Path]) -> bool:
        self._paths, self._mapping, self._asked = list(paths), mappings.AS_FOUND, OpenQuestions()
        self.form.load({"file": self._named()})
        self.notices.say("")
        self.refresh()
        return True

    def refresh(self) -> None:
        self._forget()
        self._read()

    def stopped(self) -> None:
        super().stopped()
        self._reading = None

    def refuse(self, refusal: Refusal) -> None:
        if self._reading and not self._preview and not refusal.fields:
            self._unread, self._asked = refusal, self._asked.after_refusal(refusal).with_layouts(self.desk)
            self._arrange()
            self.view.show_unread(refusal)
            return
        elsewhere = self.form.show_errors(refusal.fields) if refusal.fields else [refusal.message]
        self.notices.show_all((Level.ERROR, message) for message in elsewhere)
        self.form.fit()
        self.form.focus(self.form.first_fault())

    def _sections(self, form: Form) -> list[Section]:
        return import_sections(self._file, self._zone, self._asked, self._preview)

    def _named(self) -> str:
        return name_of(self._paths) if self._paths[1:] else "".join(map(str, self._paths))

    def _chosen(self) -> list[Path]:
        if not (text := self.form.values()["file"]).strip():
            return []
        return self._paths if text == self._named() else files.paths_in(text)

    def _browse(self) -> None:
        if chosen := QFileDialog.getOpenFileNames(self, "Choose Files")[0]:
            self.take_files([Path(name) for name in chosen])

    def _edited(self, key: str) -> None:
        if key == REPLACE:
            return
        self.notices.say("")
        if key == "file":
            self._mapping, self._asked = mappings.AS_FOUND, OpenQuestions()
        self._forget()
        if key != "file" or files.names_a_file(self.form.values()[key]):
            self._read()

    def _forget(self) -> None:
        self.shell.work.stop_for(self)
        self._reading = self._preview = self._unread = None
        self._start.show_progress(None if self._file else list_imports(self.desk))
        self.form.forget(REPLACE)
        self._arrange()

    def _arrange(self) -> None:
        """Shows what there is to see, and the buttons that have a use."""
        preview, unread = self._preview, self._unread
        result = preview.result if preview else None
        is_refused = bool(unread or (preview and preview.refusal))
        self._start.setVisible(not (preview or unread))
        self.view.setVisible(bool(preview or unread))
        self._choose.setVisible(bool(preview or unread))
        self._import.setVisible(not is_refused and bool(self.form.values()["file"].strip()))
        self._import.setEnabled(result is None or bool(result.added or result.changes))
        for button in self._others:
            button.setVisible(not (preview or unread))
        self._again.setVisible(is_refused)
        self._effect.setVisible(bool(result and any(version.text and version.before for version in result.versions)))
        self._ignore.setVisible(isinstance(unread, mappings.DoubtfulColumn))
        self._map.setVisible(bool(unread or getattr(preview and preview.shown, "outlines", ())))
        self._describe.setVisible(isinstance(unread, mappings.NotUnderstood))
        self._layouts.setVisible(bool(unread and self._asked.layouts) and self._describe.isHidden())
        self._estimate.setVisible(self._asked.is_meter_data and self._file is None)
        self.form.redraw()
        self.form.fit()

    def _read(self) -> None:
        if self._reading is None and (paths := self._chosen()):
            self._reading = read_file_choice(self.form.values(), paths, self._mapping, self.account_id)
            self.run("Reading the file", partial(preview_import, self.desk, self._reading), self._show)

    def _show(self, preview: ImportPreview) -> None:
        self._preview, self._asked = preview, self._asked.after_preview(preview)
        if getattr(preview.shown, "layout", ""):
            self._asked = self._asked.with_layouts(self.desk)
        self._arrange()
        self.view.show_preview(preview)

    def _show_effect(self) -> None:
        if not (self._preview and self._preview.result):
            return
        shell, desk, command = self.shell, self.desk, read_import(self.form.values(), self._preview)
        versions = [version for version in self._preview.result.versions if version.text]

        def stored(result: FileImported) -> None:
            shell.back()
            self._stored((result, None))

        def publish(review: Screen) -> None:
            review.run("Importing", partial(import_file, desk, command), stored, stores=True)

        self.run(
            "Pricing every account's past year",
            partial(impact_of_all, desk, [version.tariff for version in versions]),
            lambda impact: shell.go(to.RateSheetEffect(sheet_changes(versions), impact, publish)),
        )

    def _use_mapping(self, mapping: mappings.ColumnMap) -> None:
        self._mapping = mapping

    def _open_mapping(self) -> None:
        shell, desk, paths, mapping = self.shell, self.desk, self._chosen(), self._mapping
        self.run(
            "Reading the file",
            lambda _: MappingForm(desk, paths, mapping),
            lambda columns: shell.push(MappingScreen(shell, columns, paths[0], self._use_mapping)),
        )

    def _ignore_column(self) -> None:
        if isinstance(self._unread, mappings.DoubtfulColumn):
            self._mapping = mappings.ignoring(self.desk, self._chosen(), self._mapping, self._unread.heading)
            self.refresh()

    def _store(self) -> None:
        if self.shell.work.is_working_for(self):
            return
        if self._preview is None or self._reading is None:
            self.refresh()
            return
        desk, choice, command = self.desk, self._reading, read_import(self.form.values(), self._preview)

        def store(progress: Progress) -> tuple[FileImported, Document | None]:
            result = import_file(desk, command, progress)
            with suppress(Refusal):  # The file may have been on a drive that has since been taken out.
                mappings.remember(desk, choice.paths, choice.mapping)
            return result, correction_document(desk, result.mail) if result.mail else None

        self.run("Importing", store, self._stored, stores=True)

    def _stored(self, stored: tuple[FileImported, Document | None]) -> None:
        result, letters = stored
        message, shell = _what_was_stored(result), self.shell
        self.take_files([])
        if letters:
            shell.go(to.DocumentView(letters), message)
        elif _may_have_more(result) and self._file is None:
            self.notices.say(message)
            self.form.focus()
        else:
            self.done(message)


def _may_have_more(result: FileImported) -> bool:
    """It is a step of a conversion, as a rate sheet is when all of its schedules are new."""
    if result.kind is ImportKind.RATES:
        return not any(version.before for version in result.versions)
    return result.kind in map(ImportKind, CONTENTS)


def _what_was_stored(result: FileImported) -> str:
    sentences = []
    if result.added or not result.changes:
        sentences.append(f"Imported {summaries.counted(result.kind, result.added)}.")
    if result.replaced:
        sentences.append(f"Replaced {words.count(len(result.replaced), 'stored figure')}.")
    if result.rebilled:
        sentences.append(f"Corrected {words.count(len(result.rebilled), 'charge')} already billed.")
    return " ".join([*sentences, *result.notes[:_MOST_NOTES]])
