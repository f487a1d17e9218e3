import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy.exc import IntegrityError

import edmond_desk
from edmond_desk.desk.corrections import mistakes
from edmond_desk.desk.counter.search import find_accounts
from edmond_desk.desk.reports import catalog
from edmond_desk.store import search
from edmond_desk.store.tables import metadata
from tests.making import bill_month, correct, is_sound, move_in, open_account


def tamper(desk, statement):
    with desk.database.writing() as db:
        for table in ("bill", "entry", "posting"):
            db.exec_driver_sql(f"DROP TRIGGER {table}_no_update" + f" ON {table}" * (db.dialect.name == "postgresql"))
        db.exec_driver_sql(statement)


def test_the_migrations_build_the_schema_that_the_code_uses(desk):
    options = {"include_name": lambda name, *_: not (name or "").startswith("search_text")}
    with desk.database.reading() as db:
        assert compare_metadata(MigrationContext.configure(db, opts=options), metadata) == []


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE bill SET total_cents = 1",
        "DELETE FROM bill",
        {"sqlite": "INSERT OR REPLACE INTO bill SELECT * FROM bill", "postgresql": "TRUNCATE bill CASCADE"},
        "UPDATE change SET who = 'nobody'",
        "UPDATE posting SET cents = 1",
        "DELETE FROM entry",
        "DELETE FROM change",
        "UPDATE file_import SET who = 'nobody'",
        "UPDATE tariff_version SET text = ''",
        "INSERT INTO bill_claim SELECT * FROM bill_claim",
    ],
)
def test_the_database_itself_guards_what_is_issued(desk, backend, statement):
    if "file_import" in str(statement):
        move_in(desk, "customers")
    bill_month(desk, open_account(desk), "2026-01", kwh=100, kw=60)
    with pytest.raises(IntegrityError), desk.database.writing() as db:
        db.exec_driver_sql(statement if isinstance(statement, str) else statement[backend.name])


@pytest.mark.parametrize(
    ("statement", "says"),
    [
        ("UPDATE bill SET total_cents = total_cents + 1", "is stored as $325.26, and comes to $325.25"),
        ("UPDATE bill SET page = replace(page, '270.00', '271.00')", "has other lines"),
        ("UPDATE bill SET page = '{'", "is damaged"),
        ("UPDATE posting SET cents = cents + 1 WHERE book = 'receivable'", "do not balance"),
        ("UPDATE posting SET cents = cents * 2", "is not posted once"),
        ("UPDATE meter_read SET value = '101' WHERE value = '100'", "other reads"),
        ("UPDATE factor SET value = '0.01'", "the factor on record is not that"),
        ("DELETE FROM bill_claim", "has no claim"),
    ],
)
def test_verify_finds_what_was_altered_behind_its_back(desk, run, statement, says):
    bill_month(desk, open_account(desk), "2026-01", kwh=100, kw=60)
    assert run("verify", "--db", desk.location)[0] == 0
    tamper(desk, statement)
    status, out, _ = run("verify", "--db", desk.location)
    assert status == 1
    assert says in out


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("ng", ["Ng Bakery"]),
        ("rehor", ["Řehoř Đặng"]),
        ("dang", ["Řehoř Đặng"]),
        ("王", ["王 & Co <East>"]),
        ("(405) 555-0177", ["Ng Bakery"]),
        ("0001234", ["Ng Bakery"]),
        ("bakrey", ["Ng Bakery"]),
        ("12 w second street", ["Ng Bakery"]),
        ('" OR 1=1 --', []),
        ("%", []),
        ("NEAR(* ^", []),
    ],
)
def test_search(desk, typed, found):
    open_account(desk, name="Ng Bakery", phone="405-555-0177", number="0001234", street="12 West 2nd St")
    open_account(desk, name="Řehoř Đặng", number="7", meter_number="B")
    open_account(desk, name="王 & Co <East>", number="8", meter_number="C")
    assert [match.name for match in find_accounts(desk, typed)][:1] == found


def test_search_puts_whole_words_first_where_a_part_matches_more_than_it_gathers(desk, monkeypatch):
    monkeypatch.setattr(search, "_CANDIDATES", 2)
    for number in range(1, 20):  # Past the rows that a server reads without its index.
        open_account(desk, name=f"Shop {number}", street="5 Crabapple Ln", phone="")
    last = [open_account(desk, name="Shop", street=f"5 {street} Ln", phone="") for street in ("Appleton", "Apple")]
    assert [each.account_id for each in find_accounts(desk, "apple", 2)] == last[::-1]
    assert [each.account_id for each in find_accounts(desk, "rabapp", 2)] == [1, 2]


@pytest.mark.parametrize(
    ("statement", "says"),
    [
        ("UPDATE bill SET total_cents = 1 WHERE id = 1", "cancelled bill 0000001 is not what was posted"),
        ("UPDATE posting SET cents = cents * 2 WHERE entry_id = 2", "is not the reverse of what it undoes"),
        ("UPDATE entry SET month = '2026-12' WHERE id = 1", "is not what it was when that month was closed"),
        ("UPDATE account SET \"end\" = '2026-01-20'", "does not agree with the day of the move-out"),
    ],
)
def test_verify_finds_what_was_altered_after_a_correction(desk, statement, says):
    bill_month(desk, account := open_account(desk), "2026-01", kwh=100, kw=60)
    correct(
        desk,
        mistakes.of_account(
            account, {"kind": "read", "read": "1/2026-02-01", "1/2026-02-01/kw": "70", "reason": "Slip"}
        ),
    )
    catalog.close_month(desk, {"month": "2026-01", "sure": "true"})
    assert is_sound(desk)
    tamper(desk, statement)
    assert says in " ".join(edmond_desk.verify(desk.location))
