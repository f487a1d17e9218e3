"""The file for the bank, and the passphrase that writes it."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from ach.parser import Parser
from achlens.core import validate

from edmond_desk.desk.admin import backups
from edmond_desk.desk.bills.verification import verify
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.bank_drafts import bank_files, preview
from edmond_desk.desk.money.bank_drafts.bank_files import MarkBankFileSent, RewriteBankFile, WithdrawBankFile
from edmond_desk.desk.money.bank_drafts.passphrase import PassphraseAct, SetPassphrase, set_passphrase
from edmond_desk.desk.money.cashiering.counter_payment import (
    AccountShare,
    TakeCounterPayment,
    Tendered,
    take_counter_payment,
)
from edmond_desk.desk.money.cashiering.drawer import CountDrawer, count_drawer
from edmond_desk.desk.restoring import restore
from edmond_desk.ledger.tender import Tender
from edmond_desk.values.refusal import NeedsSupervisor, Refusal
from tests.backends import tamper
from tests.clock import clock
from tests.desk.money.bank_drafts.tasks import (
    NUMBERS,
    PASSPHRASE,
    decisions,
    draft,
    enroll,
    entries_in,
    reply_to,
    return_file,
)
from tests.desk_tasks import bill_month, everything_in, file_of, hire, is_sound, pay, take_in
from tests.homes import open_home


def again(desk, path, secret=PASSPHRASE):
    return bank_files.rewrite_bank_file(desk, RewriteBankFile(1, path, secret))


def test_two_other_programs_accept_the_file_and_its_payments_are_posted(town, out):
    draft(town, out)
    text = out.read_text(encoding="ascii")
    assert validate(text).findings == []
    found = [
        (batch["batch_header"]["std_ent_cls_code"], batch["batch_header"]["eff_ent_date"], entry["entry_detail"])
        for batch in Parser(text).as_dict()["batches"]
        for entry in batch["entries"]
    ]
    keys = ("transaction_code", "dfi_acnt_num", "amount", "ind_name")
    assert [(kind, day, *(entry[key].strip() for key in keys)) for kind, day, entry in found] == [
        ("PPD", "260223", "37", NUMBERS[2], "0000011000", "NGUYEN DUC"),
        ("CCD", "260223", "27", NUMBERS[1], "0000006000", "CAFE NANDU"),
    ]
    file = file_of(town, 1)
    assert (file.balance, str(file.entries[-1].day), is_sound(town)) == (0, "2026-02-23", True)


@pytest.mark.own_sql
def test_of_two_counters_only_one_writes_a_file(town, tmp_path):
    def at_a_counter(name):
        with Desk.open(town.location, name, clock) as desk:
            return draft(desk, tmp_path / f"{name}.ach")

    with ThreadPoolExecutor() as pool:
        written = [file.cents for file in pool.map(at_a_counter, ("ann", "bob")) if file]
    assert (written, len(list(tmp_path.glob("*.ach*"))), file_of(town, 2).balance) == ([17000], 1, 0)


@pytest.mark.sqlite
def test_a_refused_run_stores_and_leaves_nothing(town, out, tmp_path):
    before = everything_in(town)
    for path, secret, says in (
        (out, "another phrase", "not the bank passphrase"),
        (out, "", "Enter the bank passphrase"),
        (tmp_path / "missing" / "drafts.ach", PASSPHRASE, "cannot be written"),
        (tmp_path, PASSPHRASE, "is a folder"),
        (town.location, PASSPHRASE, "different kind of file"),
    ):
        with pytest.raises(Refusal, match=says):
            draft(town, path, secret=secret)
    assert (everything_in(town), list(tmp_path.glob("*.ach*"))) == (before, [])


@pytest.mark.sqlite
def test_a_file_that_could_not_be_saved_is_finished_unless_a_payment_has_come(town, out, monkeypatch):
    def held_open(*_):
        raise PermissionError

    with monkeypatch.context() as patch, pytest.raises(Refusal, match="payments of file 1 are posted"):
        patch.setattr(bank_files, "put_in_place", held_open)
        draft(town, out)
    check = pay(town, 1, 10, "check")
    assert "account 0000001" in bank_files.warning_about(town, bank_files.list_bank_files(town)[0])
    with pytest.raises(Refusal, match="withdraw it"):
        draft(town, out)
    bank_files.withdraw_bank_file(town, WithdrawBankFile(1, "Paid"))
    assert (draft(town, out).cents, check.cents()) == (16000, -1000)


def test_a_file_is_written_again_the_same_and_withdrawn_only_before_it_is_sent(town, out, tmp_path):
    draft(town, out)
    first = entries_in(out)
    enroll(town, 1, "4471")
    clock.go_to("2026-02-23")
    copy = tmp_path / "copy.ach"
    assert "changed enrollment" in again(town, copy).warnings[0]
    assert copy.read_bytes() == out.read_bytes()
    supervisor, clerk, _ = hire(town)
    with pytest.raises(NeedsSupervisor):
        bank_files.withdraw_bank_file(clerk, WithdrawBankFile(1, "Wrong account"))
    bank_files.withdraw_bank_file(supervisor, WithdrawBankFile(1, "Wrong account"))
    assert (file_of(town, 1).balance, decisions(town)) == (6000, {1: 6000, 2: 11000})
    with pytest.raises(Refusal, match="has been withdrawn"):
        again(clerk, copy)
    bank_files.mark_sent(clerk, MarkBankFileSent(draft(clerk, out).id))
    assert len({entry[79:] for entry in (*first.values(), *entries_in(out).values())}) == 4
    with pytest.raises(Refusal, match="has gone to the bank"):
        bank_files.withdraw_bank_file(supervisor, WithdrawBankFile(2, "Too late"))
    bank_files.withdraw_bank_file(supervisor, WithdrawBankFile(2, "Bad company ID", rejected=True))
    assert (decisions(town), is_sound(supervisor)) == ({1: 6000, 2: 11000}, True)


@pytest.mark.sqlite
def test_the_passphrase_can_be_changed_and_a_lost_one_costs_only_the_numbers(town, out):
    with pytest.raises(Refusal, match="not the bank passphrase"):
        set_passphrase(town, SetPassphrase(PassphraseAct.CHANGE, "the second passphrase", "a guess"))
    set_passphrase(town, SetPassphrase(PassphraseAct.CHANGE, "the second passphrase", PASSPHRASE))
    with pytest.raises(Refusal, match="not the bank passphrase"):
        draft(town, out)
    draft(town, out, secret="the second passphrase")
    assert set_passphrase(town, SetPassphrase(PassphraseAct.REPLACE_LOST, PASSPHRASE)).numbers_lost == 2
    with pytest.raises(Refusal, match="has been lost"):
        again(town, out)
    bank_files.withdraw_bank_file(town, WithdrawBankFile(1, "Never sent"))
    enroll(town, 1, NUMBERS[1])
    assert decisions(town) == {1: 6000, 2: "The bank account number must be entered again."}
    assert draft(town, out).cents == 6000


@pytest.mark.own_sql
def test_a_restore_keeps_the_files_made_since_and_drafts_nobody_twice(town, out, tmp_path):
    backups.back_up_to(town, before := tmp_path / "before.edbackup")
    draft(town, out)
    backups.back_up_to(town, between := tmp_path / "between.edbackup")
    bank_files.withdraw_bank_file(town, WithdrawBankFile(1, "A check came"))
    pay(town, 1, "10")
    draft(town, out)
    sent, location = out.read_bytes(), town.location
    for backup in (between, before):
        assert "drafts of $160.00 on Feb 23, 2026 were made after" in restore.restore(backup, location, clock).summary
        with Desk.open(location, "ann", clock) as desk:
            assert (draft(desk, out), [file_of(desk, key).balance for key in (1, 2)]) == (None, [1000, 0])
            bank_files.rewrite_bank_file(desk, RewriteBankFile(2, out, PASSPHRASE))
            assert out.read_bytes() == sent
            take_in(desk, tmp_path / "returns.ach", return_file(reply_to(entries_in(out)[2], "R01")))
            assert (file_of(desk, 2).balance, is_sound(desk)) == (11000 + 2500, True)
    assert "Check whether a bank file was sent" in restore.restore(before, tmp_path / "new.db", clock).summary
    with Desk.open(tmp_path / "new.db", "ann", clock) as desk:
        assert "do not send it" in preview.preview_drafts(desk, date(2026, 2, 23)).warnings[0]


@pytest.mark.sqlite
def test_a_restore_from_before_the_bills_credits_their_drafts_and_names_a_lost_account(town, out, tmp_path):
    draft(town, out)
    backups.back_up_to(town, backup := tmp_path / "before.edbackup")
    clock.go_to("2026-03-02")
    enroll(town, newcomer := open_home(town, "2026-02-01", services=()))
    for key in (1, newcomer):
        bill_month(town, key, "2026-02", kwh=300)
    number = file_of(town, newcomer).account.number
    assert draft(town, out, "2026-03-23").cents == 8000
    assert f"as payments: {number} ($40.00)." in restore.restore_over(town, backup).summary
    with Desk.open(town.location, "ann", clock) as desk:
        assert file_of(desk, 1).balance == -4000
        bill_month(desk, 1, "2026-02", kwh=300)
        assert (draft(desk, out, "2026-03-23"), file_of(desk, 1).balance, is_sound(desk)) == (None, 0, True)


@pytest.mark.own_sql
def test_verify_finds_a_changed_draft_announcement_receipt_or_count(backend, town, out):
    draft(town, out)
    shares, tenders = (AccountShare(1, 500), AccountShare(2, 700)), (Tendered(Tender.CASH, 2000),)
    take_counter_payment(town, TakeCounterPayment("pay", shares, tenders, town.today(), confirmed=True, excused=True))
    count_drawer(town, CountDrawer("count", "ann", ((100, 12),)))
    assert is_sound(town)
    changes = {
        "UPDATE draft_item SET routing = '012345672' WHERE id = 1": "Bank draft record 1 ",
        "UPDATE draft_notice SET cents = 9 WHERE bill_id = 2": "Draft notice record 2 ",
        "UPDATE receipt_part SET handed_cents = 1200 WHERE entry_id = receipt": "Receipt part record 5 ",
        "UPDATE bank_file SET status = 'withdrawn'": "Bank file 1 is marked as withdrawn, but $170.00 ",
        "DELETE FROM blind_count": "Blind count record 1 ",
    }
    tamper(backend, town.location, *changes)
    found = sorted(verify(town).differences)
    assert [line[: len(start)] for line, start in zip(found, sorted(changes.values()), strict=True)] == sorted(
        changes.values()
    )
