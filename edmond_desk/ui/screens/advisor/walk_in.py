"""An estimate for someone who has no account."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from edmond_desk.desk.advisor import walk_in
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.office import current_office
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.screens.advisor.compare import open_comparison
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


class WalkInScreen(FormScreen):
    menu_key = "F2"
    save_as = ("Compare rates", "F5")

    def __init__(self, shell: Window, paths: Sequence[Path] = ()) -> None:
        self._office = current_office(shell.desk)
        super().__init__(
            shell, "Walk-in estimate", "From old bills or a usage file. No account is made, and nothing is stored."
        )
        self.form.edited.connect(self._edited)
        self._compared = False
        self.load({})
        self.take_files(paths)

    def take_files(self, paths: Sequence[Path]) -> bool:
        for path in paths[:1]:
            self.form.put("file", str(path))
        return True

    def sections(self, form: Form) -> list[Section]:
        return walk_in.sections(self._office, form)

    def unsaved(self) -> Form:
        """Once she has had her answer, the next customer gets an empty form."""
        return {} if self._compared else super().unsaved()

    def _edited(self) -> None:
        self._compared = False

    def refuse(self, refusal: Refusal) -> None:
        self._compared = False
        super().refuse(refusal)

    def save(self, form: Form) -> None:
        self._compared = True
        self.notices.say("")
        open_comparison(self.shell, partial(walk_in.walk_in_subject, self.desk, form))
