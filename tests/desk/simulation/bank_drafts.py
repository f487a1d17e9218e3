"""One account pays a little of each bill by bank draft. Some files are withdrawn, and some drafts come back."""

from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from edmond_desk.desk.money.bank_drafts import bank_files, preview
from edmond_desk.ledger.bank_drafts import banking_day_from
from edmond_desk.ledger.postings import unreversed
from edmond_desk.ledger.tender import Tender
from edmond_desk.store.money import bank_drafts
from edmond_desk.values.period import DAY
from tests.desk.money.bank_drafts import tasks
from tests.desk_tasks import take_in

ACCOUNT, LIMIT_CENTS = 3, 700


def set_up(town):
    town.both("bank", tasks.set_up_the_bank)
    town.both("enrolled", lambda desk: tasks.enroll(desk, ACCOUNT, limit=str(LIMIT_CENTS // 100)))


def after_bills(town, number):
    day, chance = banking_day_from(town.today + DAY * 20), town.dice(__name__).random()
    with TemporaryDirectory() as folder:
        path = Path(folder, "drafts.ach")
        for desk in town.desks:
            with desk.database.reading() as db:
                assert ACCOUNT in bank_drafts.awaited(db, town.today), "The outline in SQL has missed a draft"
            assert preview.preview_drafts(desk, day).cents == LIMIT_CENTS
            file = tasks.draft(desk, path, str(day))
            if chance < 0.2 and desk is town.slipping:
                bank_files.withdraw_bank_file(desk, bank_files.WithdrawBankFile(file.id, "Slip"))
                tasks.draft(desk, path, str(day))
            if chance > 0.7:
                answer = tasks.reply_to(tasks.entries_in(path)[ACCOUNT], "R01")
                take_in(desk, Path(folder, "returns.ach"), tasks.return_file(answer))
            assert tasks.draft(desk, path, str(day)) is None
            with desk.database.reading() as db:
                assert ACCOUNT not in bank_drafts.awaited(db, town.today), "The outline in SQL has a draft too many"
    town.step("drafted")


def at_end(town, months):
    with town.slipping.database.reading() as db:
        items, announced = bank_drafts.items_of(db, [ACCOUNT])[ACCOUNT], bank_drafts.announcements(db, [ACCOUNT])
    assert list(Counter(item.bill_id for item in items).values()) == [1] * months
    assert all(item.cents <= announced[item.bill_id].cents for item in items)
    paid = {entry.id for entry in unreversed(town.file(ACCOUNT).entries) if entry.tender is Tender.DRAFT}
    assert paid <= {item.entry_id for item in items}
