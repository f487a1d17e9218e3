"""Sets up a real utility."""

from __future__ import annotations

from typing import TYPE_CHECKING

from edmond_desk.desk import shipped, utility
from edmond_desk.desk.forms import Form, Section
from edmond_desk.ui.form_screen import FormScreen

if TYPE_CHECKING:
    from edmond_desk.ui.window import Window


class NewUtilityScreen(FormScreen):
    save_as = ("Start the utility", "Ctrl+S")
    split = 1

    def __init__(self, shell: Window) -> None:
        self._sections = utility.new_utility_sections()
        super().__init__(shell, "A new utility", "You can change these later, under Settings.")
        if not shell.has_desk:  # The menu, which has the way back, is not showing yet.
            self.action("Back", "Esc", shell.back)
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        return self._sections

    def save(self, form: Form) -> None:
        utility.create_utility(shipped.utility_database(), form, clock=self.shell.clock)
        self.saved()
        self.shell.open_database(shipped.utility_database())
