"""A screen that is one form. What is typed and not saved is there again later, even after a restart."""

from collections.abc import Callable, Hashable
from typing import TypeVar
from uuid import uuid4

from PySide6.QtWidgets import QWidget

from edmond_desk.desk.core.forms import SEEN, Form, Section
from edmond_desk.desk.counter.search import find_accounts
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.drafts import FormDraft
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import Level, card, row
from edmond_desk.values.refusal import Conflict, Refusal

T = TypeVar("T")
_CAUGHT_UP = "The form now shows the latest, together with what you typed."
_MOST_SUGGESTED = 8


class FormScreen(Screen):
    """A subclass gives `sections` and `save`, and calls `load` once it can describe the form."""

    save_action = actions.SAVE
    save_title = ""
    split = 0
    """The first section of a second column, if there is one."""

    def __init__(self, shell: Shell, title: str, subtitle: str = "", beside: QWidget | None = None) -> None:
        super().__init__(shell, title, subtitle)
        self._initial: Form = {}
        self.request = uuid4().hex
        """The id of this form's save, by which a repeat of it is posted once."""
        self.place = ""
        """The key of the field where the cursor starts."""
        self.form = FormView(self.sections, self.split, lambda text: find_accounts(self.desk, text, _MOST_SUGGESTED))
        sheet = card(self.form, margin=10)
        self.columns = row(sheet, *([] if self.split else [beside]), stretch=(1, 1) if beside else (3, 2))
        self.body.addLayout(self.columns)
        self.save_button = self.offer(self.save_action, self._save, self.save_title, primary=True)
        self._clear = self.offer_last("Clear", self._clear_form)
        self._clear.hide()
        self.form.finished.connect(self.save_button.setFocus)
        self.form.focused.connect(self._note_place)
        self.form.edited.connect(self.keep_draft)

    def sections(self, form: Form) -> list[Section]:
        raise NotImplementedError

    def save(self, form: Form) -> None:
        raise NotImplementedError

    def load(self, initial: Form, *subject: Hashable) -> None:
        """`subject` tells this form's draft from those of the same screen about something else."""
        self.keep_draft()
        if seen := self.last_edit():
            initial = {**initial, SEEN: seen}
        self.draft_key, self._initial = self._key_for(*subject), initial
        draft = self.shell.drafts.forms.get(self.draft_key)
        self.request = draft.request_id if draft else self.request
        self.form.load(initial, self.draft())
        self._clear.setVisible(bool(draft))
        if not draft:
            self.notices.say("")
        elif self.shell.drafts.doubted == self.draft_key:
            self.notices.say("What you typed earlier is back. It may have been saved already.")
        else:
            self.notices.say("What you typed earlier is back. It is not saved yet.")

    def has_draft(self, *subject: Hashable) -> bool:
        return self._key_for(*subject) in self.shell.drafts.forms

    def _key_for(self, *subject: Hashable) -> str:
        return repr((type(self).__name__, self.account_id, *subject))

    def last_edit(self) -> str:
        """A form that overwrites an account's records gives its latest change, and `fill`."""
        return ""

    def fill(self) -> None:
        raise NotImplementedError

    def catch_up(self) -> None:
        """Once the account has been read again."""
        if self.last_edit() != self._initial.get(SEEN, ""):
            self.fill()
            self.notices.say(f"The account has been changed. {_CAUGHT_UP}")

    def draft(self) -> Form:
        draft = self.shell.drafts.forms.get(self.draft_key)
        return draft.typed if draft else {}

    def unsaved(self) -> Form:
        return self.form.changes()

    def keep_draft(self) -> None:
        """It follows each keystroke. A screen whose `unsaved` holds more than the form calls it too."""
        if self.draft_key:
            typed = dict(self.unsaved())
            self.shell.drafts.keep(self.draft_key, FormDraft(self.title.text(), self.destination, typed, self.request))
            self._clear.setVisible(bool(typed))

    def saved(self) -> None:
        """Forgets the draft."""
        self.shell.drafts.forget(self.draft_key)
        self.shell.drafts.doubted = ""
        self.draft_key, self.place, self.request = "", "", uuid4().hex
        self._clear.hide()

    def write(self, work: Callable[[], T], then: Callable[[T], object]) -> None:
        self.keep_draft()
        if self.draft():  # Its request id must be on the disk first, in case the program is cut off mid-save.
            self.shell.drafts.store()
        super().write(work, then)

    def done(self, message: str) -> None:
        self.saved()
        super().done(message)

    def leave(self) -> None:
        self.keep_draft()

    def begin(self) -> None:
        self.form.focus(self.place)

    def refuse(self, refusal: Refusal) -> None:
        if isinstance(refusal, Conflict):
            self.refresh()
            advice = f"{_CAUGHT_UP} Review it, and save again."
            self.notices.show_all([(Level.ERROR, refusal.message), (Level.NOTE, advice)])
            return
        elsewhere = self.form.show_errors(refusal.fields) if refusal.fields else [refusal.message]
        self.notices.show_all((Level.ERROR, message) for message in dict.fromkeys(elsewhere))
        if fault := self.form.first_fault():
            self.form.focus(fault)

    def clear(self) -> None:
        """Throws away what was typed. A screen whose `unsaved` holds more than the form empties that too."""
        self.form.load(self._initial)

    def _save(self) -> None:
        self.save(self.form.values())

    def _note_place(self, key: str) -> None:
        self.place = key

    def _clear_form(self) -> None:
        self.clear()
        self.request = uuid4().hex
        self.notices.say("")
        self.form.focus()
        self.form.edited.emit("")
