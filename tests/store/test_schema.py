import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy.exc import IntegrityError

from edmond_desk.desk.core.session import Desk
from edmond_desk.store.tables import metadata
from tests.clock import clock
from tests.desk_tasks import bill_month, move_in, open_account


def test_the_migrations_build_the_schema_that_the_code_uses(desk):
    options = {"include_name": lambda name, *_: not (name or "").startswith("search_text")}
    with desk.database.reading() as db:
        assert compare_metadata(MigrationContext.configure(db, opts=options), metadata) == []


def imported_and_billed(desk):
    move_in(desk, "customers")
    bill_month(desk, open_account(desk), "2026-01", kwh=100, kw=60)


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
        "DELETE FROM seal",
        "UPDATE file_import SET who = 'nobody'",
        "UPDATE tariff_version SET text = ''",
        "INSERT INTO bill_claim SELECT * FROM bill_claim",
    ],
)
def test_the_database_itself_guards_what_is_issued(backend, statement):
    desk = Desk.open(backend.made(imported_and_billed), "ann", clock)
    with desk, pytest.raises(IntegrityError), desk.database.writing() as db:
        db.exec_driver_sql(statement if isinstance(statement, str) else statement[backend.name])
