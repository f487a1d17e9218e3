"""Sets or changes the passphrase that opens bank account numbers."""

from functools import partial

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.money.bank_drafts import passphrase
from edmond_desk.desk.money.bank_drafts.passphrase_form import passphrase_sections, read_passphrase
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.parts import TextRole, card, label

_ABOUT = (
    "Customers' bank account numbers are stored encrypted. A clerk can enroll a customer without the passphrase, but "
    "nobody can read a number back. Only writing a bank file needs it.\n\nWrite it down, and keep it in the safe, "
    "apart from the backups. A backup opens with the passphrase that was in use when it was made."
)


class PassphraseScreen(FormScreen):
    def __init__(self, shell: Shell) -> None:
        self._is_set = passphrase.is_set(shell.desk)
        beside = card(
            label("What it protects", TextRole.HEADING),
            label(_ABOUT),
            label("If it is lost", TextRole.HEADING),
            label(passphrase.COST_OF_LOSS),
            None,
        )
        super().__init__(shell, actions.BANK_PASSPHRASE.title, beside=beside)
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        return passphrase_sections(form, self._is_set)

    def unsaved(self) -> Form:
        return {}

    def save(self, form: Form) -> None:
        command = read_passphrase(form, self._is_set)
        self.write(partial(passphrase.set_passphrase, self.desk, command), lambda done: self.done(done.summary))
