"""A screen that is one form. What is typed and not saved is there again when she comes back."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from edmond_desk.desk.core.forms import SEEN, Form, Section
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import card, row
from edmond_desk.values.refusal import Conflict, Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window

_CAUGHT_UP = "The form now shows the latest, with what you typed on top."


class FormScreen(Screen):
    """A subclass gives `sections` and `save`, and calls `load` once it can describe the form."""

    save_as = ("Save", "Ctrl+S")
    split = 0
    """The first section of a second column, if there is one."""

    def __init__(self, shell: Window, title: str, subtitle: str = "", beside: QWidget | None = None) -> None:
        super().__init__(shell, title, subtitle)
        self._initial: Form = {}
        self.place = ""
        self.form = FormView(self.sections, self.split)
        sheet = card(self.form, margin=10)
        self.body.addLayout(row(sheet, *([] if self.split else [beside]), stretch=(1, 1) if beside else (3, 2)))
        self.save_button = self.action(*self.save_as, self._save, primary=True)
        self._afresh = self.action("Start afresh", "Ctrl+0", self._start_afresh)
        self._afresh.hide()
        self.form.finished.connect(self.save_button.setFocus)
        self.form.focused.connect(self._note_place)

    def sections(self, form: Form) -> list[Section]:
        raise NotImplementedError

    def save(self, form: Form) -> None:
        raise NotImplementedError

    def load(self, initial: Form, *subject: Hashable) -> None:
        """`subject` tells this form's draft from those of the same screen about something else."""
        self.leave()
        owner = (self.desk.location, self.desk.edition, self.desk.who) if self.shell.has_desk else None
        initial = {**initial, SEEN: seen} if (seen := self.last_edit()) else initial
        self.draft_key, self._initial = (owner, type(self), self.account_id, *subject), initial
        typed = self.draft()
        self.form.load(initial, typed)
        self._afresh.setVisible(bool(typed))
        state = (
            "It may have been saved already." if self.shell.drafts.doubted == self.draft_key else "It is not saved yet."
        )
        self.notices.say(f"What you typed earlier is back. {state}" if typed else "")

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
        return self.shell.drafts.typed(self.draft_key)

    def saved(self) -> None:
        """Forgets the draft."""
        self.shell.drafts.keep(self.draft_key, "", {})
        self.draft_key, self.place, self.shell.drafts.doubted = (), "", None

    def done(self, said: str) -> None:
        self.saved()
        super().done(said)

    def unsaved(self) -> Form:
        return self.form.changes()

    def leave(self) -> None:
        if self.draft_key:
            self.shell.drafts.keep(self.draft_key, self.title.text(), self.unsaved())

    def begin(self) -> None:
        self.form.focus(self.place)

    def refuse(self, refusal: Refusal) -> None:
        if isinstance(refusal, Conflict):
            self.refresh()
            self.notices.show_all([("error", refusal.message), ("note", f"{_CAUGHT_UP} Check it, and save again.")])
            return
        elsewhere = self.form.show_errors(refusal.fields) if refusal.fields else [refusal.message]
        self.notices.show_all(("error", message) for message in dict.fromkeys(elsewhere))
        if fault := self.form.first_fault():
            self.form.focus(fault)

    def _save(self) -> None:
        if self.shell.current is self:  # The second half of a double click comes after the screen has gone.
            self.save(self.form.values())

    def _note_place(self, key: str) -> None:
        self.place = key

    def _start_afresh(self) -> None:
        self.form.load(self._initial)
        self._afresh.hide()
        self.notices.say("")
        self.form.edited.emit("")
        self.form.focus()
