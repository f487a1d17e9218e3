"""Some of the demo's homes pay by bank draft, from made-up accounts at a made-up bank."""

from edmond_desk.desk.demo.accounts import WHO
from edmond_desk.desk.money.bank_drafts import vault
from edmond_desk.desk.money.bank_drafts.enrollments import DraftTerms, enrolled
from edmond_desk.desk.money.bank_drafts.rules import BankDraftRules
from edmond_desk.store import accounts, entries, policies
from edmond_desk.store.backends.database import Db
from edmond_desk.store.money import bank_drafts
from edmond_desk.values.accounts import Note, NoteKind
from edmond_desk.values.office.bank import BankAccountType, BankNumber
from edmond_desk.values.period import RevenueMonth

PASSPHRASE = "cross timbers demo"
_ROUTING = "123456780"
_ENROLLED = range(28, 200, 11)
_NOTE = f'This customer pays by bank draft, starting with the next bill. The demo\'s bank passphrase is "{PASSPHRASE}".'


def add_bank_drafts(db: Db, month: RevenueMonth, count: int) -> None:
    ids = [number for number in _ENROLLED if number <= count]
    key, last_entry = bank_drafts.save_key(db, vault.new_key(PASSPHRASE)), entries.last_id(db)
    policies.put(db, BankDraftRules(_ROUTING, "Sample Bank", "1000000000"))
    for number in ids:
        kind = BankAccountType.CHECKING if number % 4 else BankAccountType.SAVINGS
        terms = DraftTerms(_ROUTING, BankNumber(f"{number * 7919:010}"), kind, month.first_day)
        bank_drafts.put_enrollments(db, [enrolled(number, None, terms, key, last_entry)])
    for number in ids[:1]:
        accounts.save(db, Note(number, NoteKind.NOTE, month.first_day, _NOTE, WHO, follow_up=month.first_day))
