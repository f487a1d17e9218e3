"""A premise's owner, and whether its service goes to that owner between tenants."""

from edmond_desk.desk.accounts.details import apply_customer_edit
from edmond_desk.desk.accounts.tenancy import home_of, latest_account, revert_to
from edmond_desk.desk.core import requests
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.forms import changed_details
from edmond_desk.desk.core.loader import load_file, writing_account
from edmond_desk.desk.core.requests import Request
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import accounts, people
from edmond_desk.values import words
from edmond_desk.values.accounts import Account, Customer, Ownership
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class SetOwner(Request, frozen=True):
    account_id: int
    """Any that the premise has had."""
    owner: Customer | None
    """One with no id is new. One with an id is saved if it differs from the record."""
    reverts: bool = False
    starts_now: bool = False
    """At a vacant premise, the owner's service starts from the last move-out."""


class OwnerSet(Record, frozen=True):
    account_number: str = ""
    """Of the owner's account, if one was opened."""


class OwnerStanding(Record, frozen=True):
    owner: Customer | None
    reverts: bool
    latest: Account
    known: list[Customer]
    """Every owner on record."""


def owner_standing(desk: Desk, premise_id: int) -> OwnerStanding:
    with desk.database.reading() as db:
        return OwnerStanding(*people.owner_of(db, premise_id), latest_account(db, premise_id), people.owners(db))


def _details(owner: Customer | None, reverts: bool) -> dict[str, str]:
    return {"Owner": owner.name if owner else "", "Reverts to the owner": words.yes_or_no(reverts)}


def set_owner(desk: Desk, command: SetOwner) -> OwnerSet:
    with writing_account(desk, command.account_id) as (db, office, file):
        if done := requests.repeated(db, command, OwnerSet):
            return done
        premise, owner, opened = file.premise, command.owner, None
        before, reverts = people.owner_of(db, premise.id), command.reverts and owner is not None
        if owner is None:
            people.remove_ownership(db, premise.id)
        else:
            if reverts and not (owner.street or (owner.id and home_of(db, owner))):
                raise Refusal("Enter the owner's mailing address, or bills would go to the empty address.", "address")
            owner = apply_customer_edit(desk, db, owner, "Owner's details") if owner.id else accounts.save(db, owner)
            people.put_ownership(db, Ownership(premise.id, owner.id, reverts))
        changes = changed_details(_details(*before), _details(owner, reverts))
        owners_own = accounts.ids_of_customer(db, owner.id)[:1] if owner else []
        for account_id in dict.fromkeys([file.account.id, *owners_own]):
            desk.log(db, f"Owner of {premise.street}", "Owner recorded", *changes, account_id)
        if before[1] and not reverts:
            detail = f"{premise.street} no longer reverts to its owner between tenants"
            concede(desk, db, Concession.CHARGE_ENDED, file.account.id, None, detail, size=0)
        if owner and reverts and command.starts_now:
            if (latest := latest_account(db, premise.id)).end is None:
                raise Refusal(f"Account {latest.number} now has service at this address.", "starts_now")
            left = load_file(db, latest.id, with_intervals=False)
            opened = revert_to(desk, db, office, owner, left, command.request_id)
        return requests.remember(db, command, OwnerSet(opened.number if opened else ""))
