"""A notice's or letter's wording in one language, beside a preview that follows the typing."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QComboBox, QLineEdit, QMenu, QPlainTextEdit

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.languages import language_names
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.counter.search import has_water_service
from edmond_desk.desk.letters import rewording, wording_form
from edmond_desk.desk.letters.supplied import supplied_letters
from edmond_desk.desk.letters.writing import supplied_wording, wording_of
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.page_view import PageView
from edmond_desk.ui.widgets.parts import TextRole, card, label, row
from edmond_desk.values import words
from edmond_desk.values.refusal import Refusal

_ABOUT = (
    "A field in braces, such as {name}, is filled in for each customer. Letters that were already sent do not change."
)
_PAUSE_MS = 250
_LEAK_LETTER = "leak-adjustment"


class WordingScreen(FormScreen):
    def __init__(self, shell: Shell) -> None:
        self._sheet = card(label("Preview, with made-up details and without any table", TextRole.HINT), margin=8)
        super().__init__(shell, "Letter Wording", _ABOUT, self._sheet)
        self.letter, self.language = QComboBox(), QComboBox()
        self.letter.setAccessibleName("Letter")
        self.language.setAccessibleName("Language")
        has_water = has_water_service(shell.desk)
        for letter in sorted(supplied_letters().values(), key=lambda letter: letter.name):
            if has_water or letter.key != _LEAK_LETTER:
                self.letter.addItem(letter.name, letter.key)
        for code, name in language_names().items():
            self.language.addItem(name, code)
        self._whose = label(role=TextRole.MUTED)
        choices = (label("Letter", wrap=False), self.letter, label("Language", wrap=False), self.language)
        self.body.insertLayout(0, row(*choices, self._whose, stretch=(0, 0, 0, 0, 1)))
        self.insert = self.offer("Insert Field", lambda: None)
        self.insert.setMenu(QMenu(self.insert))
        self.offer("Use Supplied Wording", self._use_supplied)
        self.preview: PageView | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(lambda: shell.guard(self._follow_typing))
        self.form.edited.connect(lambda _: self._pause.start())
        for choice in (self.letter, self.language):
            choice.currentIndexChanged.connect(lambda _: shell.guard(self.refresh))
        self.refresh()

    def begin(self) -> None:
        self.letter.setFocus()

    def refresh(self) -> None:
        self._office, self._key, self._code = (
            current_office(self.desk),
            self.letter.currentData(),
            self.language.currentData(),
        )
        self._seen = wording_of(self._office, self._key, self._office.language(self._code))
        self.load(self._seen.parts, self._key, self._code)
        self._whose.setText(self._standing())
        self.insert.menu().clear()
        for name, (meaning, _) in supplied_letters()[self._key].fields.items():
            self.insert.menu().addAction(f"{meaning}: {{{name}}}", partial(self._insert, name))
        self._draw()

    def _standing(self) -> str:
        own = rewording.own_languages(self._office, self._key)
        if self._code not in own:
            return "This is the supplied wording."
        others = [name for code, name in language_names().items() if code not in own]
        still = f" In {words.series(others)}, customers still get the supplied wording." if others else ""
        return f"This is your own wording.{still}"

    def sections(self, form: Form) -> list[Section]:
        return wording_form.wording_sections(self._key)

    def _draw(self) -> None:
        text = wording_form.typed_wording(self.form.values())
        self.shown: Document = rewording.sample_document(self.desk, self._office, self._key, self._code, text)
        if self.preview:
            self.preview.replace_document(self.shown)
        else:
            self.preview = PageView(self, self.shown)
            self._sheet.layout().addWidget(self.preview)  # type: ignore[union-attr]

    def _follow_typing(self) -> None:
        try:
            wording_form.read_wording(self.form.values(), self._key, self._code, self._seen)
            self.form.show_errors({})
        except Refusal as refusal:
            self.form.show_errors(refusal.fields)
        self._draw()

    def _insert(self, name: str) -> None:
        """Where the cursor last was, or else in the text."""
        editor = self.form.rows[self.place or "body"].editor
        if isinstance(editor, QPlainTextEdit):
            editor.insertPlainText(f"{{{name}}}")
        elif isinstance(editor, QLineEdit):
            editor.insert(f"{{{name}}}")
        if editor:
            editor.setFocus()

    def _use_supplied(self) -> None:
        self.form.load(self._seen.parts, supplied_wording(self._key, self._office.language(self._code)).parts)
        self.form.edited.emit("")
        self.notices.say("The supplied wording is shown. Save to go back to it.")

    def save(self, form: Form) -> None:
        command = wording_form.read_wording(form, self._key, self._code, self._seen)
        self.write(partial(rewording.reword_letter, self.desk, command), lambda _: self._saved())

    def _saved(self) -> None:
        self.saved()
        self.refresh()
        self.notices.say("The wording is saved. It applies to letters that are written from now on.")
