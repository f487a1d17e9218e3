"""Make a Schedule, from a recurring charge that many accounts share."""

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.workshop import shared_charge_form
from edmond_desk.desk.workshop.shared_charges import make_schedule, shared_charges
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.values.refusal import Refusal


class SharedChargesScreen(FormScreen):
    save_title = "Move the Accounts"

    def __init__(self, shell: Shell) -> None:
        self._charges = shared_charges(shell.desk)
        if not self._charges:
            raise Refusal("No open account has a recurring charge with no end date.")
        super().__init__(
            shell,
            "Make a Schedule",
            "Use this for a charge that many accounts pay, so that one price change reaches them all.",
        )
        self.load({})

    def refresh(self) -> None:
        self._charges = shared_charges(self.desk)
        self.form.redraw()

    def sections(self, form: Form) -> list[Section]:
        return shared_charge_form.shared_charge_sections(self._charges, form)

    def save(self, form: Form) -> None:
        desk, command = self.desk, shared_charge_form.read_shared_charge(form, self._charges, self.request)
        self.write(lambda: make_schedule(desk, command), lambda made: self.done(made.summary))
