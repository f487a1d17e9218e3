"""A customer's accounts together, a premise's owner, and the credit reference."""

from functools import partial

from edmond_desk.desk.accounts.people import owner_form, reference_form
from edmond_desk.desk.accounts.people.credit_reference import ReferenceWritten, write_reference
from edmond_desk.desk.accounts.people.namesakes import CustomerAccount, accounts_of
from edmond_desk.desk.accounts.people.owners import OwnerSet, owner_standing, set_owner
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.output import papers
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.account_form import AccountEditor, AccountForm
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.parts import TextRole, card, label
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import money, total


class CustomerAccountsScreen(Screen):
    account_id: int

    def __init__(self, shell: Shell, account_id: int) -> None:
        super().__init__(shell, "Customer's Accounts")
        self.account_id = account_id
        self._listed: list[CustomerAccount] = []
        columns = (
            Column("Account", 90),
            Column("Name"),
            Column("Service address"),
            Column("Status", 100),
            Column("Listed as", 210),
            Column("Balance", 110, figures=True),
        )
        self.table, self._total = Table("Customer's accounts", *columns), label(role=TextRole.STRONG)
        self.body.addWidget(card(self.table, self._total, margin=8, grow=0), 1)
        self.table.chosen.connect(lambda place: shell.guard(partial(self._open, place)))
        self.offer("Open Selected Account", self.table.choose, primary=True)
        self.offer("Another Account for This Customer", lambda: shell.go(to.NewAccountEntry(account_id)))
        self.offer(actions.OWNER)
        self.refresh()

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        self._listed = accounts_of(self.desk, self.account_id)
        self.table.show_rows(list(map(_cells, self._listed)))
        balances = [listed.match.balance for listed in self._listed if not listed.is_tenant]
        self._total.setText(
            f"The customer's balance on {words.count(len(balances), 'account')} is {money(total(balances))}."
        )

    def _open(self, place: int) -> None:
        self.shell.go(to.AccountOverview(self._listed[place].match.account_id))


def _cells(listed: CustomerAccount) -> tuple[str, ...]:
    match = listed.match
    balance = "" if listed.is_tenant else money(match.balance)
    return match.account, match.name, match.address, match.status.label, listed.connection, balance


class OwnerScreen(AccountEditor):
    needs_intervals = False
    save_title = "Save Owner"
    split = 1

    def __init__(self, shell: Shell, account_id: int) -> None:
        super().__init__(shell, account_id, "Property Owner")
        self.name("Property Owner", f"The owner of {self.file.premise.address} stays on record from tenant to tenant.")
        self.fill()

    def fill(self) -> None:
        self._standing = owner_standing(self.desk, self.file.premise.id)
        self.load(owner_form.owner_form(self._standing))

    def sections(self, form: Form) -> list[Section]:
        return owner_form.owner_sections(self.desk, self._standing, form)

    def save(self, form: Form) -> None:
        command = owner_form.read_owner(form, self.desk, self._standing, self.account_id, self.request)
        self.write(partial(set_owner, self.desk, command), self._saved_owner)

    def _saved_owner(self, result: OwnerSet) -> None:
        opened = f" The owner is now billed on account {result.account_number}." if result.account_number else ""
        self.done(f"The change of owner is saved.{opened}")


class CreditReferenceScreen(AccountForm):
    needs_intervals = False
    save_title = "Write Letter"

    def __init__(self, shell: Shell, account_id: int) -> None:
        super().__init__(shell, account_id, "Credit Reference")
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        return reference_form.reference_sections(self.desk, self.file)

    def save(self, form: Form) -> None:
        command = reference_form.read_reference(form, self.account_id)
        self.write(partial(write_reference, self.desk, command), self._written)

    def _written(self, written: ReferenceWritten) -> None:
        self.saved()
        letter = papers.kept_document(self.desk, written.paper_id, copy=False)
        self.shell.go(to.DocumentView(letter), "A copy of the letter is kept on the History tab.", instead=True)
