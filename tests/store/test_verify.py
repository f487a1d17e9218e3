"""Changes made behind the desk's back."""

import lzma

import pytest
from sqlalchemy import Boolean, Date, Integer

import edmond_desk
from edmond_desk.desk.bills.verification import verify
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.reports import catalog
from edmond_desk.store import chain, imports, tables
from edmond_desk.values import words
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import no_progress
from tests.backends import tamper
from tests.clock import clock
from tests.desk_tasks import PASSWORD, bill_month, close_month, correct, is_sound, mistake, move_in, open_account, pay
from tests.releases.keep import FOLDER


def three_accounts(desk):
    """Entries 1 and 2 are bills, 3 and 4 payments. The last account has neither."""
    first, second, _ = (open_account(desk, number=number) for number in ("101", "102", "103"))
    for account in (first, second):
        bill_month(desk, account, "2026-01", kwh=100, kw=60)
    pay(desk, first, 20)
    pay(desk, first, 30)


def corrected_and_closed(desk):
    bill_month(desk, account := open_account(desk), "2026-01", kwh=100, kw=60)
    slip = {"kind": "read", "read": "1/2026-02-01", "1/2026-02-01/kw": "70", "reason": "Slip"}
    correct(desk, mistake(desk, account, slip))
    close_month(desk, "2026-01")


def without_entry(entry_id):
    return f"DELETE FROM posting WHERE entry_id = {entry_id}; DELETE FROM entry WHERE id = {entry_id}"


COPIED = ", ".join({"id": "5", "request_id": "'copy'"}.get(name, name) for name in tables.entry.c.keys())  # noqa: SIM118
LAST_ACCOUNT = (
    "DELETE FROM search_name WHERE account_id = 3; DELETE FROM assignment WHERE account_id = 3; "
    "DELETE FROM change WHERE account_id = 3; DELETE FROM account WHERE id = 3"
)
CHANGES = {
    "newest payment deleted": (without_entry(4), "Ledger entry 0000004 has been deleted"),
    "newest payment doubled": (
        "UPDATE posting SET cents = cents * 2 WHERE entry_id = 4",
        "Ledger entry 0000004 on account 101 was changed",
    ),
    "newest payment copied": (
        f"INSERT INTO entry SELECT {COPIED} FROM entry WHERE id = 4; "
        "INSERT INTO posting (entry_id, book, cents) SELECT 5, book, cents FROM posting WHERE entry_id = 4",
        "Ledger entry 0000005 on account 101 was added outside Edmond Desk",
    ),
    "payment redated": ("UPDATE entry SET day = '2026-12-19' WHERE id = 4", "0000004 on account 101 was changed"),
    "payment moved": ("UPDATE entry SET account_id = 2 WHERE id = 4", "0000004 on account 102 was changed"),
    "deposit raised": (
        "INSERT INTO posting (entry_id, book, cents) VALUES (4, 'deposits', -500), (4, 'opening', 500)",
        "0000004 on account 101 was changed",
    ),
    "newest account deleted": (LAST_ACCOUNT, "Account record 3 has been deleted"),
    "last bill deleted with its entry": (
        f"{without_entry(2)}; DELETE FROM bill_claim WHERE bill_id = 2; DELETE FROM bill WHERE id = 2",
        "Bill 0000002 has been deleted",
    ),
    "payment deleted with its seal": (
        f"{without_entry(3)}; DELETE FROM seal WHERE kind = 'entry' AND record_id = 3",
        "The numbering skips ledger entry 0000003",
    ),
    "seal changed": ("UPDATE seal SET fingerprint = 'x' WHERE id = 2", "Seal number 2 was changed or deleted"),
    "log line deleted": ("DELETE FROM change WHERE id = 2", "Change log line 2 has been deleted"),
    "log line changed": ("UPDATE change SET who = 'bea' WHERE id = 1", "Change log line 1 "),
    "account renumbered": ("UPDATE account SET number = '104' WHERE id = 3", "Account record 3 was changed"),
    "customer deleted": ("DELETE FROM customer WHERE id = 3", "refer to customer record 3, which is missing"),
    "read unreadable": ("UPDATE meter_read SET value = 'abc' WHERE value = '100'", '"abc" in the column "value"'),
    "settings deleted": ("DELETE FROM utility", "The bills could not be checked"),
    "sign-in settings deleted": ("DELETE FROM access", "sign-in settings have been deleted"),
    "table dropped": ("DROP TABLE hold", 'the table "hold" has lost'),
    "total changed": ("UPDATE bill SET total_cents = total_cents + 1", "is stored as $325.26, but comes to $325.25"),
    "line changed": ("UPDATE bill SET page = replace(page, '270.00', '271.00')", "has lines that differ"),
    "page unreadable": ("UPDATE bill SET page = '{'", "is damaged"),
    "one posting changed": ("UPDATE posting SET cents = cents + 1 WHERE book = 'receivable'", "do not balance"),
    "bill posted double": ("UPDATE posting SET cents = cents * 2", "is not posted exactly once"),
    "read changed": ("UPDATE meter_read SET value = '101' WHERE value = '100'", "shows reads for meter"),
    "factor changed": ("UPDATE factor SET value = '0.01'", "differs from the factor on record"),
    "period released": ("DELETE FROM bill_claim", "no billing period is recorded"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_single_change_is_named(backend, run, change):
    statements, says = CHANGES[change]
    tamper(backend, location := backend.made(three_accounts), *statements.split("; "))
    status, out, message = run("verify", "--db", location)
    assert (status, message) == (1, "")
    assert says in out


@pytest.mark.parametrize(
    ("statement", "says"),
    [
        ("UPDATE bill SET total_cents = 1 WHERE id = 1", "canceled bill 0000001 is not what was posted"),
        ("UPDATE posting SET cents = cents * 2 WHERE entry_id = 2", "is not the reverse of what it undoes"),
        ("UPDATE entry SET month = '2026-12' WHERE id = 1", "is not what it was when that month was closed"),
        ("UPDATE account SET \"end\" = '2026-01-20'", "does not agree with the day of the move-out"),
        (
            "DELETE FROM seal WHERE digest IN (SELECT seal FROM closed_month)",
            "The seal that January 2026 was closed with",
        ),
    ],
)
def test_a_change_after_a_correction_and_a_closing_is_named(backend, statement, says):
    tamper(backend, location := backend.made(corrected_and_closed), statement)
    assert says in " ".join(edmond_desk.verify(location))


@pytest.mark.parametrize("town", [three_accounts, corrected_and_closed])
def test_untouched_records_show_no_difference(backend, run, town):
    tamper(backend, location := backend.made(town), "SELECT 1")
    assert run("verify", "--db", location)[0] == 0


@pytest.mark.sqlite
def test_every_column_of_a_bill_and_an_entry_is_sealed(backend):
    tamper(backend, location := backend.made(three_accounts))
    with Desk.open(location) as desk, desk.database.building() as db:
        for column in (*tables.bill.c, *tables.entry.c):
            value = {Integer: "0", Boolean: f"NOT {column.name}", Date: "'2001-01-01'"}.get(type(column.type), "'7'")
            value = "77" if value == "0" and not column.nullable else value
            db.exec_driver_sql("SAVEPOINT one")
            db.exec_driver_sql(f"UPDATE {column.table} SET {column.name} = {value} WHERE id = 1")
            named = {(found.kind, found.record_id) for found in chain.breaks(db, no_progress)}
            assert (column.table.name, 1) in named, column
            db.exec_driver_sql("ROLLBACK TO one")


@pytest.mark.sqlite
def test_no_unreadable_value_ends_in_a_traceback(backend):
    """SQLite lets any column hold any value."""
    original = backend.made(three_accounts)
    for statement in (
        "UPDATE entry SET day = 'soon'",
        "UPDATE entry SET kind = 'gift'",
        "UPDATE entry SET memo = CAST(x'ff' AS text)",
        "UPDATE posting SET cents = 'many'",
        "UPDATE posting SET cents = 9223372036854775807",
        "UPDATE meter_read SET value = 'NaN'",
        "UPDATE assignment SET facts = '['",
        "UPDATE tariff_version SET text = '= 1'",
        "UPDATE seal SET record_id = 'x' WHERE id = 1",
        "DELETE FROM premise",
    ):
        tamper(backend, location := backend.copy_of(original), statement)
        assert edmond_desk.verify(location), statement


@pytest.mark.sqlite
def test_an_index_that_disagrees_with_its_table_is_a_difference(backend, run):
    swap = "UPDATE sqlite_master SET sql = replace(sql, '!=', '=') WHERE name = 'ix_entry_reference'"
    tamper(backend, location := backend.made(three_accounts), "PRAGMA writable_schema = ON", swap)
    status, out, _ = run("verify", "--db", location)
    assert (status, "fails the database's own integrity check" in out) == (1, True)


def test_the_closing_reports_carry_the_seal_that_verify_lists(backend, run):
    with Desk.open(backend.made(corrected_and_closed), "ann", clock) as desk:
        pay(desk, 1, 5)
        found = verify(desk)
        at_closing = found.closing_seals["2026-01"]
        assert words.seal(at_closing) in catalog.month_report(desk, "journal", RevenueMonth("2026-01")).remark
    assert (len(at_closing), len(found.seal), found.seal == at_closing) == (64, 64, False)
    assert f"January 2026: {words.seal(at_closing)}" in run("verify", "--db", desk.location)[1]


def test_taking_out_an_import_leaves_no_difference_whether_or_not_its_numbers_are_used_again(desk):
    for later_account in (False, True):
        move_in(desk, "customers")
        if later_account:
            pay(desk, open_account(desk, number="77"), 5)
        with desk.writing() as db:
            imports.remove(db, imports.listed(db)[0])
        assert is_sound(desk)
    pay(desk, open_account(desk), 6)
    assert is_sound(desk)


@pytest.mark.sqlite
@pytest.mark.parametrize(
    ("statements", "says"),
    [
        (without_entry(40), "The numbering skips ledger entry 0000040"),
        ("DELETE FROM customer WHERE id = 1", "refer to customer record 1, which is missing"),
        ("DELETE FROM utility", "the utility's settings have been deleted"),
        ("UPDATE entry SET memo = CAST(x'ff' AS text) WHERE id = 1", "holds text that cannot be read"),
    ],
)
def test_what_was_lost_before_the_upgrade_is_named_after_it(backend, monkeypatch, statements, says):
    monkeypatch.setenv("EDMOND_DESK_USER", "Cal")
    monkeypatch.setenv("EDMOND_DESK_PASSWORD", PASSWORD)
    (location := backend.new()).write_bytes(lzma.decompress((FOLDER / "0001/utility.sqlite.xz").read_bytes()))
    tamper(backend, location, *statements.split("; "))
    assert says in " ".join(edmond_desk.verify(location))
