"""The work on bank drafts that is waiting today."""

from datetime import date

from edmond_desk.desk.core.loader import batches
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.money.bank_drafts.rules import BankDraftRules
from edmond_desk.ledger import aging
from edmond_desk.ledger.bank_drafts import banking_days_after
from edmond_desk.store import entries
from edmond_desk.store.backends.database import Db
from edmond_desk.store.money import bank_drafts, debts
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.bank import BankFileStatus

_BANKING_DAYS_AHEAD = 2


def awaited_days(db: Db, today: date) -> list[date]:
    """One for each account with a draft to come, unless a payment plan has since put off all that it owes."""
    days = bank_drafts.awaited(db, today)
    for ids in batches([key for key in debts.ids_with_plans(db, today) if key in days]):
        for account_id, ledger in entries.of_accounts(db, ids).items():
            if account_id and aging.amount_due(ledger, today) <= 0:
                del days[account_id]
    return list(days.values())


def drafts_to_run(db: Db, office: Office) -> str:
    """Each of these is a sentence or two, or empty where there is nothing to do."""
    if bank_drafts.key(db) is None:
        return ""
    soon = banking_days_after(office.today, _BANKING_DAYS_AHEAD)
    days, sentences = [day for day in awaited_days(db, office.today) if day <= soon], []
    if days:
        when = "as soon as possible" if (first := min(days)) <= office.today else f"on {words.day(first)}"
        sentences.append(f"Draft {words.count(len(days), 'account')} {when}.")
    if office.policy(BankDraftRules).prenotes and (prenotes := bank_drafts.prenotes_to_send(db)):
        sentences.append(f"Send {words.count(prenotes, 'prenote')}.")
    if lost := bank_drafts.numbers_lost(db):
        sentences.append(f"Enter or import {words.count(lost, 'bank account number')} again.")
    return " ".join(sentences)


def files_to_send(db: Db) -> str:
    unsent = (BankFileStatus.RECORDED, BankFileStatus.WRITTEN)
    if not (files := [file for file in bank_drafts.files(db).values() if file.status in unsent]):
        return ""
    file = files[0]
    state = "has not been saved" if file.status is BankFileStatus.RECORDED else "is not marked as sent"
    others = f" That also applies to {words.count(len(files) - 1, 'earlier file')}." if files[1:] else ""
    return f"File {file.id}, with {dollars(file.cents)} for {words.day(file.effective_on)}, {state}.{others}"


def replies_to_review(db: Db) -> str:
    count = len(bank_drafts.replies_to_review(db))
    return f"Follow up on {words.count(count, 'notice')} from the bank." if count else ""
