"""A few of the demo's unnamed accounts have more people, a landlord, or a note to follow up."""

from msgspec.structs import replace

from edmond_desk.desk.core.loader import index_for_search, load_file
from edmond_desk.desk.demo.accounts import WHO
from edmond_desk.store import accounts, people
from edmond_desk.store.backends.database import Db
from edmond_desk.values.accounts import Customer, Note, NoteKind, Ownership
from edmond_desk.values.office.contacts import Person, Phone
from edmond_desk.values.period import RevenueMonth

RENTALS = (41, 42, 43)


def add_people(db: Db, month: RevenueMonth, count: int) -> None:
    if count < max(RENTALS):
        return
    files = [load_file(db, account_id, with_intervals=False) for account_id in RENTALS]
    town = files[0].premise
    owner = accounts.save(db, Customer("Sample Rentals", "405-555-0170", "PO Box 70", town.city, town.state, town.zip))
    for file in files:
        people.put_ownership(db, Ownership(file.premise.id, owner.id, reverts=True))
    first, spouse = files[0], Person("Chris Sample", "spouse", "405-555-0171")
    customer = replace(first.customer, people=(spouse,), phones=(Phone("405-555-0172"),), id_last_four="0173")
    index_for_search(db, replace(first, customer=accounts.save(db, customer)))
    text = "Chris Sample asked for a credit reference, and will call back with the other utility's name."
    accounts.save(db, Note(first.account.id, NoteKind.NOTE, month.first_day, text, WHO, follow_up=month.first_day))
