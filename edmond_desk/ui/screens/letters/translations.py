"""The utility's own words that customers read, each with its translation."""

from functools import partial

from PySide6.QtWidgets import QComboBox

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.languages import language_names
from edmond_desk.desk.letters import wording_form
from edmond_desk.desk.letters.own_terms import OwnTerm, own_terms, translate_term
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.parts import TextRole, card, label, row
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values.language import ENGLISH
from edmond_desk.values.refusal import Refusal

_ABOUT = (
    "The names of your charges and fees, as they print for customers who read another language. The supplied "
    "translations were written by a language model, so have a fluent speaker review them."
)


class TranslationsScreen(FormScreen):
    def __init__(self, shell: Shell) -> None:
        self._term: OwnTerm | None = None
        self.table = Table("Translations", Column("English"), Column("Translation", 260), Column("Used in", 120))
        self.language, self._left = QComboBox(), label(role=TextRole.MUTED)
        self.language.setAccessibleName("Language")
        for code, name in language_names().items():
            if code != ENGLISH:
                self.language.addItem(name, code)
        choosing = row(label("Language", wrap=False), self.language, self._left, stretch=(0, 0, 1))
        super().__init__(shell, "Translations", _ABOUT, card(choosing, self.table, margin=8, grow=1))
        self.columns.setStretch(0, 2)
        self.columns.setStretch(1, 3)
        self.table.moved.connect(self._select)
        self.table.chosen.connect(lambda _: self.form.focus())
        self.language.currentIndexChanged.connect(lambda _: shell.guard(self.refresh))
        self.refresh()

    def refresh(self) -> None:
        self._code = self.language.currentData()
        self._terms = own_terms(self.desk, self._code)
        left = sum(not (one.own or one.supplied) for one in self._terms)
        self._left.setText(f"Not translated yet, and printed in English: {left:,}" if left else "All are translated.")
        rows = [(one.english, one.own or one.supplied or "Not translated", one.place) for one in self._terms]
        self.table.show_rows(rows, 0)
        self._select(0)

    def _select(self, place: int) -> None:
        self.keep_draft()
        self._term = term = self._terms[place] if self._terms else None
        self.load({"text": term.own if term else ""}, self._code, term and term.english)

    def sections(self, form: Form) -> list[Section]:
        return wording_form.term_sections(self._term)

    def save(self, form: Form) -> None:
        if self._term is None:
            raise Refusal("There is nothing to translate yet.")
        command = wording_form.read_term(form, self._code, self._term)
        self.write(partial(translate_term, self.desk, command), lambda _: self._saved())

    def _saved(self) -> None:
        self.saved()
        self.refresh()
        self.notices.say("The translation is saved. Bills that are already issued do not change.")
