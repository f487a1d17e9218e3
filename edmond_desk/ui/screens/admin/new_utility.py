"""Sets up a real utility."""

from edmond_desk.desk.admin import settings, settings_form
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.session import Location
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell


class NewUtilityScreen(FormScreen):
    save_title = "Create Utility"
    split = 1

    def __init__(self, shell: Shell, location: Location) -> None:
        self._location, self._sections = location, settings_form.new_utility_sections()
        super().__init__(shell, "New Utility", "Only the name is required. You can change these later under Settings.")
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        return self._sections

    def save(self, form: Form) -> None:
        location, clock, command = self._location, self.shell.clock, settings_form.read_new_utility(form)
        self.write(lambda: settings.create_utility(location, command, clock=clock), self._created)

    def _created(self, _: settings.SettingsSaved) -> None:
        self.saved()
        self.shell.open_database(self._location)
