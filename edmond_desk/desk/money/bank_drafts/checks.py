"""What `verify` asks of the bank files. Their items are sealed, but a file's status and totals are not."""

from collections.abc import Iterator

from edmond_desk.store.backends.database import Db
from edmond_desk.store.money import bank_drafts
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.bank import BankFileStatus


def bank_file_faults(db: Db) -> Iterator[str]:
    totals = bank_drafts.file_totals(db)
    for file in bank_drafts.files(db).values():
        listed, posted, standing = totals.get(file.id, (0, 0, 0))
        if file.status is BankFileStatus.WITHDRAWN:
            if standing:
                yield f"Bank file {file.id} is marked as withdrawn, but {dollars(standing)} of it is still posted."
        elif not file.cents == listed == posted:
            yield (
                f"Bank file {file.id} is for {dollars(file.cents)}, but its drafts add up to {dollars(listed)} and "
                f"their payments to {dollars(posted)}."
            )
