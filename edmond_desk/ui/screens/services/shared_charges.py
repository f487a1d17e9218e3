"""Make a Schedule, from a recurring charge that many accounts share."""

from functools import partial

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.workshop import shared_charge_form
from edmond_desk.desk.workshop.shared_charges import SharedCharge, make_schedule, shared_charges
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.values.refusal import Refusal


class SharedChargesScreen(FormScreen):
    save_title = "Move the Accounts"

    def __init__(self, shell: Shell) -> None:
        self._charges: list[SharedCharge] = []
        super().__init__(
            shell,
            "Make a Schedule",
            "Use this for a charge that many accounts pay, so that one price change reaches them all.",
        )
        self.refresh()

    def refresh(self) -> None:
        self.fetch("Finding the shared charges", partial(shared_charges, self.desk), self._show)

    def _show(self, charges: list[SharedCharge]) -> None:
        if not charges:
            self.shell.back()
            raise Refusal("No open account has a recurring charge with no end date.")
        self._charges = charges
        if self.form.rows:
            self.form.redraw()
        else:
            self.load({})
            self.begin()

    def sections(self, form: Form) -> list[Section]:
        return shared_charge_form.shared_charge_sections(self._charges, form)

    def save(self, form: Form) -> None:
        desk, command = self.desk, shared_charge_form.read_shared_charge(form, self._charges, self.request)
        self.write(lambda: make_schedule(desk, command), lambda made: self.done(made.summary))
