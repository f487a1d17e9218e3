import csv

import pytest

from edmond_desk.desk.counter.today import Chore, todays_work
from edmond_desk.desk.imports.undo import UndoImport, list_imports, undo_import
from edmond_desk.desk.layouts.saved import write_layout
from edmond_desk.desk.money.suspense import items
from edmond_desk.ledger.postings import Book, EntryKind, balance, unreversed
from edmond_desk.store import entries
from edmond_desk.values.refusal import NeedsSupervisor, Refusal
from tests.clock import clock
from tests.desk.layouts.vendors import LOCKBOX, describe, lockbox_file
from tests.desk_tasks import bill_month, everything_in, file_of, hire, is_sound, open_account, set_terms, take_in
from tests.homes import offer_schedules, open_home
from tests.money_forms import post_late_charges


def in_book(desk, book):
    with desk.database.reading() as db:
        return sum(entries.balances(db, book).values())


@pytest.fixture
def deposit(desk):
    describe(desk, LOCKBOX)
    number = file_of(desk, open_account(desk)).account.number
    return lockbox_file(str(desk.today()), (number, 8446, 101), (number, 8446, 101), ("999777", 5000, 7))


@pytest.mark.own_sql
def test_a_deposit_posts_whole_and_once_and_can_be_undone(desk, deposit, tmp_path):
    result = take_in(desk, tmp_path / "a.dat", deposit)
    assert result.notes == ("The deposit is $218.92: $168.92 to accounts and $50.00 to the suspense list.",)
    again = take_in(desk, tmp_path / "b.txt", "\n" + deposit.replace("\n", "\r\n"))
    assert (again.added, again.unchanged, in_book(desk, Book.CASH), in_book(desk, Book.SUSPENSE)) == (
        0,
        3,
        21892,
        -5000,
    )
    assert [task.detail for task in todays_work(desk) if task.chore is Chore.SUSPENSE] == [
        "1 payment for $50.00 has no account."
    ]
    items.assign_suspense(desk, items.AssignSuspense("r", items.list_suspense(desk)[0].entry.id, 1))
    assert (file_of(desk, 1).balance, in_book(desk, Book.CASH), in_book(desk, Book.SUSPENSE)) == (-21892, 21892, 0)
    for _ in range(2):
        undo_import(desk, UndoImport(list_imports(desk)[0].id, "Wrong day"))
        assert (file_of(desk, 1).balance, in_book(desk, Book.CASH), in_book(desk, Book.SUSPENSE)) == (0, 0, 0)
        assert take_in(desk, tmp_path / "a.dat").added == 3
    assert is_sound(desk)


def test_a_file_that_does_not_agree_with_itself_stores_nothing(desk, deposit, tmp_path):
    lines, before = deposit.splitlines(keepends=True), everything_in(desk)
    for text, said in (
        (deposit.replace("000000021892", "000000021893"), r"says \$218.93, but its payments add up to \$218.92"),
        (deposit.replace("\n900003", "\n900004"), "says 4, but there are 3"),
        ("".join(lines[:-1]), "closing line is missing"),
        (deposit + "4EXTRA\n", 'no record type "4"'),
        (deposit.replace("0000005000000007", "00000050X0000007"), "row 4, Amount"),
    ):
        with pytest.raises(Refusal, match=said):
            take_in(desk, tmp_path / "a.dat", text)
    assert everything_in(desk) == before


def test_a_misread_scan_line_pays_nobody(desk, deposit, tmp_path):
    stub = deposit.splitlines()[1][1:24]
    take_in(desk, tmp_path / "a.dat", deposit.replace(stub, stub[:-1] + str((int(stub[-1]) + 1) % 10)))
    assert (file_of(desk, 1).balance, in_book(desk, Book.SUSPENSE)) == (0, -21892)


def test_an_assigned_payment_spares_the_late_charge_and_leaves_the_funds_sound(desk, tmp_path):
    describe(desk, LOCKBOX)
    clock.go_to("2026-02-02")
    offer_schedules(desk)
    set_terms(desk, late_percent="1.5")
    bill_month(desk, home := open_home(desk), "2026-01", kwh=1000, gallons=5000)
    owed = file_of(desk, home).balance
    take_in(desk, tmp_path / "a.dat", lockbox_file("2026-02-02", ("999777", owed, 7)))
    clock.go_to("2026-03-10")
    post_late_charges(desk)
    assert file_of(desk, home).balance > owed
    _, clerk, _ = hire(desk)
    item = items.list_suspense(desk)[0].entry.id
    with pytest.raises(NeedsSupervisor):
        items.refund_suspense(clerk, items.RefundSuspense("r", item, "Not ours"))
    items.assign_suspense(clerk, items.AssignSuspense("a", item, home))
    with pytest.raises(Refusal, match="no longer in suspense"):
        items.assign_suspense(clerk, items.AssignSuspense("b", item, home))
    ledger = file_of(desk, home).entries
    assert (balance(ledger), {entry.kind for entry in unreversed(ledger) if entry.cents()}) == (
        0,
        {EntryKind.BILL, EntryKind.PAYMENT},
    )
    assert is_sound(clerk)


def test_the_command_line_does_it_all(desk, deposit, tmp_path, run):
    db, path, out = ("--db", str(desk.location)), tmp_path / "a.dat", tmp_path / "due.csv"
    path.write_text(deposit)
    write_layout(describe(desk, LOCKBOX, name="Other Bank"), tmp_path / "other.layout")
    assert 'fits the layouts "First Bank" and "Other Bank"' in run("import", path, *db)[2]
    assert len(run("inspect", path, "--layout", tmp_path / "other.layout", "--json")[1]["rows"]) == 3
    assert run("import", path, "--layout", "first bank", *db, "--json")[1]["added"] == 3
    for act in (("--assign", file_of(desk, 1).account.number), ("--refund", "Not ours")):
        item = run("suspense", *db, "--json")[1]["items"][0]["item"]
        assert run("suspense", item, *act, *db, "--json")[1]["total"] == "0.00"
        assert run("suspense", item, "--put-back", "A slip", *db, "--json")[1]["total"] == "50.00"
    assert in_book(desk, Book.CASH) == 21892
    assert run("export-balances", "--out", out, *db)[0] == run("verify", *db)[0] == 0
    assert [(row["Amount due"], row["Balance"]) for row in csv.DictReader(out.read_text().splitlines())] == [
        ("0.00", "-168.92")
    ]


@pytest.mark.sqlite
def test_a_processors_table_posts_once_however_it_is_saved(desk, tmp_path):
    account, headings = open_account(desk), "Cust Ref,Settled,Gross,Cardholder"
    number, path = file_of(desk, account).account.number, tmp_path / "cards.csv"
    places = {"at.account": "1", "at.date": "2", "at.amount": "3", "at.payer": "4", "date_format": "MM/DD/YYYY"}
    describe(desk, {"name": "Cards", "separator": "comma", "heading_lines": "1", "headings": headings, **places})
    text = f"{headings}\n{number},12/14/2026,84.46,Lee\n777,12/15/2026,5.00,Bo Ray\n"
    assert take_in(desk, path, text).added == 2
    for saved in (
        text.replace(",", ";"),
        text.replace("Lee", '"Lee'),
        text.replace("Lee", '"Lee,\nAnn"'),
        f"December\n\nGross\tCardholder\tsettled\tCust Ref\t\n5\tBo\t12/15/26\t777\t\n84.46\t\t12/14/26\t{number}\t",
    ):
        assert take_in(desk, path, saved).added == 0
    assert file_of(desk, account).balance == -8446
    with pytest.raises(Refusal, match="has no payments to import"):
        take_in(desk, path, headings)
    with pytest.raises(Refusal, match="not in a layout"):
        take_in(desk, path, f"{headings},Outcome\n777,12/16/2026,5.00,Bo Ray,Declined")
