"""What a customers file stores."""

from msgspec.structs import replace

from edmond_desk.desk.accounts.new_account import AccountRecords, add_accounts
from edmond_desk.desk.core.jobs import JobPiece, Storing
from edmond_desk.desk.core.loader import index_for_search, load_files
from edmond_desk.desk.imports.pieces import PlannedEntry
from edmond_desk.store import accounts, entries, office_records
from edmond_desk.values.accounts import Account, Customer, Premise
from edmond_desk.values.office.utility import Cycle


class NewCycles(JobPiece, frozen=True):
    names: list[str]

    def store(self, storing: Storing) -> None:
        for name in self.names:
            office_records.put_cycle(storing.db, Cycle(name))


class NewAccounts(JobPiece, frozen=True):
    """Each with its opening balance, if it has one. Their customers have ids, and are new from `first_customer_id`."""

    accounts: list[tuple[AccountRecords, PlannedEntry | None]]
    first_customer_id: int

    def store(self, storing: Storing) -> None:
        db, import_id = storing.db, storing.subject_id
        customers = {new.customer.id: new.customer for new, _ in self.accounts}
        accounts.add_all(db, [customer for key, customer in customers.items() if key >= self.first_customer_id])
        marked = [replace(new, account=replace(new.account, import_id=import_id)) for new, _ in self.accounts]
        added = zip(add_accounts(db, marked), self.accounts, strict=True)
        entries.post(db, [opening.to_post(import_id, new.account.id) for new, (_, opening) in added if opening])


class EditedAccount(JobPiece, frozen=True):
    """Those of an account's records that change."""

    customer_id: int
    customer: Customer | None
    account: Account | None
    premise: Premise | None

    def store(self, storing: Storing) -> None:
        db = storing.db
        if self.customer:
            accounts.save(db, self.customer)
        if self.account:
            accounts.save(db, self.account)
        if self.premise:
            accounts.save(db, self.premise)
        for file in load_files(db, accounts.ids_of_customer(db, self.customer_id), with_intervals=False):
            index_for_search(db, file)
