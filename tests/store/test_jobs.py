"""A large import or rebill is stored in pieces, with the counters at work between them."""

import pickle
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from decimal import Decimal
from functools import partial
from itertools import count
from pathlib import Path

import pytest
from msgspec.structs import replace

from edmond_desk.desk.accounts.arrears import list_arrears
from edmond_desk.desk.accounts.notices import write_notices
from edmond_desk.desk.admin import backups
from edmond_desk.desk.core import session, workers
from edmond_desk.desk.core.jobs import _must_give_way
from edmond_desk.desk.core.session import Desk, at_the_counter
from edmond_desk.desk.corrections import confirmation
from edmond_desk.desk.corrections.factor import CorrectFactor
from edmond_desk.desk.cycle import batch
from edmond_desk.desk.imports import file_import, files, lots, undo
from edmond_desk.desk.imports.file_import import ImportFile, import_file, rehearse_import
from edmond_desk.desk.imports.kinds.customers.pieces import NewAccounts
from edmond_desk.desk.layouts import exports
from edmond_desk.desk.money.late_charges import preview_late_charges
from edmond_desk.desk.money.suspense.items import suspense_items
from edmond_desk.desk.reports import catalog
from edmond_desk.desk.restoring.restore import restore
from edmond_desk.ledger.layouts import LayoutUse
from edmond_desk.ledger.postings import EntryKind
from edmond_desk.store import jobs as stored_jobs
from edmond_desk.store import trail
from edmond_desk.store.backends.database import LongJob
from edmond_desk.values.progress import Canceled
from edmond_desk.values.refusal import Refusal
from tests import homes
from tests.conftest import clock
from tests.desk_tasks import account_of, everything_in, file_of, is_sound, move_in, open_account, pay, take_in
from tests.money_forms import add_note, adjust
from tests.sample_files import OFFICE_FILES
from tests.store import jobs
from tests.store.jobs import books
from tests.store.test_interruptions import billed, with_customers

CORRECTION = CorrectFactor(jobs.MONTH, "edmond/fca", Decimal("0.02"), "Notice")
NUMBERS = ("0004100", "0004107", "0004114", "0004121", "0004128", "0004135")


class Death(BaseException):
    """No handler of the desk's catches it."""


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    jobs.in_small_pieces(monkeypatch.setattr)


@pytest.fixture
def counters(backend):
    """Two desks on a copy of that utility."""
    opened = []

    def on(made):
        location = backend.made(made)
        opened.extend(Desk.open(location, who, clock) for who in ("ann", "bea"))
        return opened[-2:]

    yield on
    for desk in opened:
        desk.close()


def job_of(desk):
    with desk.database.reading() as db:
        return stored_jobs.current(db)


def once(desk, act, accepted=True, after=0):
    """A progress report that acts in the job's first pause after it is accepted, or else while it is checked."""

    def progress(done, steps):
        if not progress.results and done >= after and (job := job_of(desk)) and job.is_accepted == accepted:
            progress.results.append(None)
            progress.results[0] = act()

    progress.results = []
    return progress


def fail(error):
    raise error


def command(desk, kind):
    path = OFFICE_FILES / f"{kind}.csv"
    return ImportFile(files.read_for_import(desk, [path]), path.name)


def confirm(desk, progress):
    seen = confirmation.preview(desk, CORRECTION)
    return confirmation.confirm(desk, confirmation.ConfirmCorrection(CORRECTION, seen), progress)


def test_pieces_store_the_same_rows_as_one_write(counters, monkeypatch):
    kinds = ("customers", "services", "factors", "history", "reads", "payments")
    stored = []
    for _ in ("in pieces", "in one write"):
        homes.offer_schedules(desk := counters("utility")[0])
        stored.append((move_in(desk, *kinds), everything_in(desk)))
        monkeypatch.setattr(file_import, "_MOST_ROWS_AT_ONCE", 1000)
        monkeypatch.setattr(file_import, "_MOST_PAYMENTS_AT_ONCE", 1000)
    for _, rows in stored:  # The same records are sealed in another order.
        del rows["access"], rows["seal"]
    assert stored[0] == stored[1]


@pytest.mark.sqlite
def test_lots_checked_apart_come_to_the_same_as_one(counters, monkeypatch, tmp_path):
    """Each tally is pickled, as a worker's is."""

    def through_a_pipe(desk, parts, work, _):
        sent = (pickle.loads(pickle.dumps((work, part))) for part in parts)
        return nullcontext(pickle.loads(pickle.dumps(task(desk, part))) for task, part in sent)

    reads = (OFFICE_FILES / "reads.csv").read_text().replace("9772", "9318")
    outcomes = []
    for accounts in (200, 1):
        monkeypatch.setattr(lots, "_ACCOUNTS", accounts)
        desk, _ = counters(with_customers)
        results = [*move_in(desk, "history"), take_in(desk, tmp_path / "reads.csv", reads)]
        rows = everything_in(desk)
        outcomes.append((results, [rows[name] for name in ("account", "old_bill", "meter_read", "register", "change")]))
        monkeypatch.setattr(workers, "shared", through_a_pipe)
    assert any("Low read" in warning for warning in results[1].warnings)
    assert outcomes[0] == outcomes[1]


def test_a_preview_and_a_refusal_need_no_lock_and_store_nothing(counters, tmp_path):
    desk, other = counters(billed)
    before = everything_in(desk)
    changed = (OFFICE_FILES / "reads.csv").read_text().replace("9772", "9790")
    (tmp_path / "reads.csv").write_text(changed)
    with other.database.writing():
        assert confirmation.preview(desk, CORRECTION).accounts == 4
        result = rehearse_import(desk, ImportFile(files.read_for_import(desk, [tmp_path / "reads.csv"]), "reads.csv"))
        assert [bill.account for bill in result.rebilled] == ["0004100"]
    with pytest.raises(Refusal, match="overlaps what is stored"):
        take_in(desk, tmp_path / "reads.csv")
    assert everything_in(desk) == before
    done = take_in(desk, tmp_path / "reads.csv", may_replace=True)
    assert (done.rebilled, len(done.mail), is_sound(desk)) == (result.rebilled, 1, True)


@pytest.mark.parametrize("accepted", [False, True])
def test_a_counter_pays_on_the_accounts_of_a_payments_file(counters, tmp_path, accepted):
    desk, other = counters(with_customers)
    ids = [account_of(desk, number) for number in NUMBERS[:3]]
    owed = [file_of(desk, key).balance for key in ids]
    rows = "".join(f"{number},{desk.today()},20.00,Check,{7000 + n}\n" for n, number in enumerate(NUMBERS[:3]))
    (path := tmp_path / "mail.csv").write_text(heading := "Account,Date,Amount,Method,Reference\n" + rows)

    def take_payments():
        pay(other, ids[0], 5)
        pay(other, ids[2], 20, "check", reference="7002")  # The file has this very check.
        take_in(other, tmp_path / "one.csv", heading.partition("\n")[0] + f"\n{NUMBERS[1]},{desk.today()},3,Cash,\n")

    progress = once(desk, take_payments, accepted)
    result = import_file(desk, ImportFile(files.read_for_import(desk, [path]), path.name), progress)
    assert [was - file_of(desk, key).balance for key, was in zip(ids, owed, strict=True)] == [2500, 2300, 2000]
    assert (result.added, result.unchanged) == (2, 1)
    assert "a counter posted 1 payment of it, for $20.00" in result.warnings[-1]
    record = next(record for record in undo.list_imports(desk) if record.source == "mail.csv")
    assert (record.added, is_sound(desk)) == (2, True)
    undo.undo_import(desk, undo.UndoImport(record.id, "Test"))
    assert [was - file_of(desk, key).balance for key, was in zip(ids, owed, strict=True)] == [500, 300, 2000]


@pytest.mark.parametrize("accepted", [False, True])
def test_money_posted_in_the_middle_of_a_rebill_is_kept_and_shown(counters, accepted):
    (desk, other), (alone, _) = counters(billed), counters(billed)
    ids = [account_of(desk, change.account) for change in confirmation.preview(desk, CORRECTION).differences]

    def at_the_counters():
        for key in ids:
            pay(other, key, 10)
        adjust(other, ids[-1], "credit", 1)
        add_note(other, ids[-1], "note", "Called about the bill")

    assert len(confirm(desk, once(desk, at_the_counters, accepted)).mail) == len(confirm(alone, lambda *_: None).mail)
    assert [file_of(alone, key).balance - file_of(desk, key).balance for key in ids] == [1000] * 3 + [1100]
    assert [entry.kind for entry in file_of(desk, ids[-1]).entries][-1] == EntryKind.BILL
    assert is_sound(desk)


def test_other_work_waits_for_the_whole_job(counters, monkeypatch):
    desk, other = counters("utility")
    monkeypatch.setattr(session, "_COUNTER_SECONDS", 0)

    def accounts_seen():
        with other.reading_whole() as db:
            return db.exec_driver_sql("SELECT count(*) FROM account").scalar()

    def interfere():
        with at_the_counter(), pytest.raises(Refusal, match=r"import of customers\.csv, which ann started, is still"):
            open_account(other)
        waiting = [pool.submit(accounts_seen), pool.submit(open_account, other, number=NUMBERS[-1])]
        time.sleep(0.15)
        assert not any(future.done() for future in waiting)
        return waiting

    with ThreadPoolExecutor() as pool:
        progress = once(desk, interfere)
        assert import_file(desk, command(desk, "customers"), progress).added == 6
        seen, opened = progress.results[0]
        assert seen.result() == 6
        with pytest.raises(Refusal, match=f"already an account {NUMBERS[-1]}"):
            opened.result()


@pytest.mark.parametrize("counter_comes", [False, True])
def test_a_job_is_one_write_until_a_counter_waits_for_it(counters, monkeypatch, counter_comes):
    desk, other = counters(with_customers)
    monkeypatch.setattr("edmond_desk.desk.core.jobs._must_give_way", _must_give_way)
    seen, paying = [], []

    def watch(done, steps):
        seen.append(len(everything_in(other)["old_bill"]))
        if counter_comes and done == 2 and not paying:
            paying.append(pool.submit(pay, other, account_of(other, NUMBERS[0]), 5))
            with other.database.reading() as db:
                while not other.database.is_awaited(db):
                    time.sleep(0.01)
        elif job_of(other).is_accepted:
            seen.append("accepted")

    monkeypatch.setattr("edmond_desk.desk.core.jobs._LONGEST_WRITE_SECONDS", 0)
    with ThreadPoolExecutor() as pool:
        assert import_file(desk, command(desk, "history"), watch).added == 72
    assert (set(seen) == {0}, "accepted" in seen) == (not counter_comes, counter_comes)
    assert (len(everything_in(other)["old_bill"]), len(undo.list_imports(desk)), is_sound(desk)) == (72, 7, True)


def test_a_small_deposit_posts_during_a_large_one_and_nothing_goes_to_suspense_twice(counters, tmp_path):
    desk, other = counters(with_customers)

    def deposit(name, *references):
        rows = "".join(f"99{n},{desk.today()},20.00,Check,{check}\n" for n, check in enumerate(references))
        (path := tmp_path / name).write_text("Account,Date,Amount,Method,Reference\n" + rows)
        return ImportFile(replace(files.read_for_import(desk, [path]), fingerprint=name), name)

    progress = once(desk, lambda: import_file(other, deposit("small.csv", 13)))
    result = import_file(desk, deposit("large.csv", 11, 13, 12, 13), progress)
    assert (progress.results[0].added, result.added, result.unchanged) == (1, 3, 1)
    with desk.database.reading() as db:
        assert sorted(item.entry.reference for item in suspense_items(db)) == ["11", "12", "13", "13"]


@pytest.mark.sqlite
def test_what_is_printed_or_sent_out_never_holds_half_a_rebill(counters, monkeypatch, tmp_path):
    desk, other = counters(billed)
    monkeypatch.setattr(session, "_COUNTER_SECONDS", 0)
    outputs = (
        partial(catalog.month_report, other, next(iter(catalog.MONTHLY)), jobs.MONTH),
        partial(catalog.year_report, other, 2026),
        partial(batch.paper_batch, other, jobs.MONTH),
        partial(exports.export_balances, other, exports.plain_layout(LayoutUse.BALANCES), tmp_path / "owed.csv"),
        partial(list_arrears, other),
        partial(write_notices, other, [1]),
        partial(preview_late_charges, other),
    )

    def ask_for_each():
        for output in outputs:
            with at_the_counter(), pytest.raises(Refusal, match="rebill of February 2026, which ann started"):
                output()

    confirm(desk, progress := once(desk, ask_for_each))
    assert progress.results


def test_it_can_be_stopped_until_it_is_accepted(counters):
    desk, _ = counters("utility")
    before = everything_in(desk)
    with pytest.raises(Canceled):
        import_file(desk, command(desk, "customers"), once(desk, partial(fail, Canceled), accepted=False))
    assert everything_in(desk) == before
    assert import_file(desk, command(desk, "customers"), once(desk, partial(fail, Canceled))).added == 6
    assert (len(everything_in(desk)["account"]), job_of(desk)) == (6, None)


def test_whoever_comes_next_finishes_an_abandoned_job_in_its_owners_name(counters, backend, tmp_path):
    (desk, other), (whole, _) = counters("utility"), counters("utility")
    move_in(whole, "customers")
    with pytest.raises(Death):
        import_file(desk, command(desk, "customers"), once(desk, partial(fail, Death), after=2))
    assert 0 < len(everything_in(other)["account"]) < 6
    backups.back_up_to(other, tmp_path / "middle.edbackup")
    restore(tmp_path / "middle.edbackup", restored := backend.new(), clock)
    with Desk.open(restored) as copy:
        assert (len(everything_in(copy)["account"]), is_sound(copy)) == (6, True)
    with other.writing() as db:
        assert (trail.changes(db, None, 1)[0].what, trail.changes(db, None, 1)[0].who) == ("Import of customers", "ann")
    assert books(other.location) == books(whole.location)


@pytest.mark.sqlite
def test_a_disk_that_fills_part_of_the_way_says_that_the_rest_is_kept(counters, monkeypatch):
    desk, _ = counters("utility")
    (full := sqlite3.OperationalError()).sqlite_errorcode = sqlite3.SQLITE_FULL
    with monkeypatch.context() as patch:
        fill = partial(patch.setattr, NewAccounts, "store", lambda *_: fail(full))
        with pytest.raises(Refusal, match=r"is full.* The rest is kept.* Free some space") as refusal:
            import_file(desk, command(desk, "customers"), once(desk, fill))
        assert "Nothing was stored" not in refusal.value.message
        Desk.open(desk.location).close()  # The records still open.
    with Desk.open(desk.location) as again:
        assert (len(everything_in(again)["account"]), is_sound(again)) == (6, True)


def test_a_fault_of_ours_does_not_shut_the_office_out(counters, monkeypatch):
    desk, _ = counters("utility")
    calls, store = count(), NewAccounts.store
    monkeypatch.setattr(NewAccounts, "store", lambda *given: fail(KeyError) if next(calls) == 2 else store(*given))
    with pytest.raises(Refusal, match=r"except for a part that Edmond Desk could not store.*KeyError"):
        move_in(desk, "customers")
    assert (job_of(desk), is_sound(desk)) == (None, True)
    in_a_piece = 2 if isinstance(desk.location, Path) else 1
    assert move_in(desk, "customers")[0].added == in_a_piece


def test_a_job_sees_a_waiting_counter_and_lets_it_go_first(counters):
    desk, other = counters(with_customers)
    account = account_of(desk, NUMBERS[0])
    with ThreadPoolExecutor() as pool, desk.database.running(pytest.fail, LongJob.BULK):
        with desk.database.writing() as db:
            assert not desk.database.is_awaited(db)
            paying = pool.submit(pay, other, account, 5)
            while not (desk.database.is_awaited(db) or paying.done()):
                time.sleep(0.01)
        with desk.database.writing() as db:
            assert db.exec_driver_sql("SELECT count(*) FROM entry WHERE kind = 'payment'").scalar() == 1
