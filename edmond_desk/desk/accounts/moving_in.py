"""The account of a tenant who pays when booking a move-in.

It waits with no service, on a copy of the address, so that it holds money and has no claim on the meters.
"""

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import index_for_search, load_file
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import accounts, chain, people
from edmond_desk.store.backends.database import Db
from edmond_desk.values.accounts import Account, Assignment
from edmond_desk.values.office.orders import AWAITS_MOVE_IN
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import ELECTRIC, Service


def open_to_wait(desk: Desk, db: Db, last: AccountFile, new: Account) -> Account:
    premise = accounts.save(db, replace(last.premise, id=0, version=1))
    account = accounts.save(db, replace(new, premise_id=premise.id, cycle=last.account.cycle, note=AWAITS_MOVE_IN))
    accounts.add_services(db, [Service(account.id, ELECTRIC)])
    accounts.add_assignments(db, [Assignment(account.id, account.start, "", service=ELECTRIC)])
    index_for_search(db, load_file(db, account.id, with_intervals=False))
    desk.log(db, "Account opened", f"Move-in booked after account {last.account.number}", account_id=account.id)
    return account


def _is_unused(db: Db, file: AccountFile) -> bool:
    has_service = any(terms.schedule for service in file.services for terms in service.assignments)
    return not (has_service or file.meters or file.account.end or accounts.tenants(db, file.premise.id)[1:])


def ready_to_move_in(db: Db, account_id: int, premise_id: int) -> Account:
    """Takes it to the address itself, with no service yet."""
    file = load_file(db, account_id, with_intervals=False)
    if not _is_unused(db, file):
        raise Refusal(
            f"Account {file.account.number} was opened for this move-in, and has since been closed or given a service. "
            "Cancel the order, use Move In, and transfer the deposit."
        )
    accounts.remove_services(db, [service.service for service in file.services])
    with chain.resealing(db, chain.Sealed.ACCOUNT, account_id):
        account = accounts.save(db, replace(_without_note(file.account), premise_id=premise_id))
    people.remove_premise(db, file.premise.id)
    return account


def call_off(desk: Desk, db: Db, account_id: int, reason: str) -> None:
    """What was paid stays on the closed account, to be refunded."""
    if _is_unused(db, file := load_file(db, account_id, with_intervals=False)):
        day = min(file.account.start, desk.today())
        accounts.remove_assignment(db, file.first.assignment)
        accounts.put_assignment(db, replace(file.first.assignment, start=day))
        accounts.save(db, replace(_without_note(file.account), start=day, end=day))
        desk.log(db, "Closed unused, since its move-in was called off", reason, account_id=account_id)


def _without_note(account: Account) -> Account:
    return replace(account, note="") if account.note == AWAITS_MOVE_IN else account
