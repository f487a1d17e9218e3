"""Sets up a real utility."""

from __future__ import annotations

from typing import TYPE_CHECKING

from edmond_desk.desk.admin import settings
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.session import Location
from edmond_desk.ui.base.form_screen import FormScreen

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


class NewUtilityScreen(FormScreen):
    save_as = ("Start the utility", "Ctrl+S")
    split = 1

    def __init__(self, shell: Window, location: Location) -> None:
        self._location, self._sections = location, settings.new_utility_sections()
        super().__init__(shell, "A new utility", "You can change these later, under Settings.")
        self.back_without_menu()
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        return self._sections

    def save(self, form: Form) -> None:
        settings.create_utility(self._location, form, clock=self.shell.clock)
        self.saved()
        self.shell.open_database(self._location)
