"""Delivery, language, budget billing and bank draft, on one screen."""

from functools import partial

from edmond_desk.desk.accounts.people import options_form
from edmond_desk.desk.accounts.people.billing_options import BillingOptionsSet, set_billing_options
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.money.bank_drafts.authorization import authorization_document
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.account_form import AccountEditor
from edmond_desk.ui.base.shell import Shell


class BillingOptionsScreen(AccountEditor):
    needs_intervals = False
    save_title = "Save Options"
    split = 2

    def __init__(self, shell: Shell, account_id: int) -> None:
        super().__init__(shell, account_id, "Billing Options")
        self.fill()

    def fill(self) -> None:
        self.load(options_form.options_form(self.office, self.file))

    def sections(self, form: Form) -> list[Section]:
        return options_form.options_sections(self.office, self.file, form)

    def save(self, form: Form) -> None:
        command = options_form.read_options(form, self.file, self.request)
        self.write(partial(set_billing_options, self.desk, command), self._saved_options)

    def _saved_options(self, result: BillingOptionsSet) -> None:
        if result.needs_signature:
            self.saved()
            self.shell.go(
                to.DocumentView(authorization_document(self.desk, self.account_id)), result.summary, instead=True
            )
        else:
            self.done(result.summary)
