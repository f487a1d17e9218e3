"""An estimate for someone who has no account."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from edmond_desk.desk.advisor import walk_in_form
from edmond_desk.desk.advisor.walk_in import FILE, walk_in_subject
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.services.subjects import Subject
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.advisor.compare import CompareScreen
from edmond_desk.ui.screens.advisor.equipment import EquipmentScreen


class WalkInScreen(FormScreen):
    save_action = actions.COMPARE_RATES

    def __init__(self, shell: Shell, paths: Sequence[Path] = ()) -> None:
        self._office, self._answered = current_office(shell.desk), False
        super().__init__(
            shell,
            actions.WALK_IN.title,
            "From old bills or an interval file. No account is made, and nothing is posted.",
        )
        self.columns.setStretch(1, 0)  # The bills need the whole width.
        self.offer(actions.EQUIPMENT, partial(self._open, partial(EquipmentScreen, shell, None)))
        self._next = self.offer("Next Customer", self._start_again)
        self._next.hide()
        self.form.editing.connect(self._edited)
        self.load({})
        self.take_files(paths)

    def take_files(self, paths: Sequence[Path]) -> bool:
        if paths:
            self.form.put(FILE, str(paths[0]))
        return True

    def sections(self, form: Form) -> list[Section]:
        return walk_in_form.sections(self._office, form)

    def unsaved(self) -> Form:
        """Once the customer has an answer, the form is no longer unfinished work."""
        return {} if self._answered else super().unsaved()

    def save(self, form: Form) -> None:
        self._open(lambda subject: CompareScreen(self.shell, None, walk_in=subject, file_for_walk_in=self.take_files))

    def _start_again(self) -> None:
        self.clear()
        self._next.hide()
        self.form.focus()

    def _edited(self) -> None:
        self._answered = False

    def _open(self, screen_for: Callable[[Subject], Screen]) -> None:
        def show(subject: Subject) -> None:
            self._answered = True
            self._next.show()
            self.shell.push(screen_for(subject))

        walk_in = walk_in_form.read_walk_in(self._office, self.form.values())
        self.notices.say("")
        self.form.show_errors({})
        self.run("Reading the bills", partial(walk_in_subject, self.desk, walk_in), show)
