"""What users stored with any release opens, whole, in this one."""

import json
import lzma
from contextlib import closing

import pytest

import edmond_desk
from edmond_desk.desk.core.session import Desk, locate
from edmond_desk.desk.orders.weather import weather_for
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.restoring import restore
from edmond_desk.store import schema
from edmond_desk.store.backends.postgresql import Postgresql
from edmond_desk.store.backends.sqlite_file import SqliteFile
from edmond_desk.store.copies.transfer import copy_rows, tables_of
from edmond_desk.values.progress import no_progress
from tests.case_bills import month
from tests.desk_tasks import PASSWORD, everything_in, pay
from tests.releases.keep import FOLDER, what_it_holds
from tests.sample_files import pdf_text

pytestmark = pytest.mark.parametrize("revision", sorted(path.parent.name for path in FOLDER.glob("*/holds.json")))


@pytest.fixture(autouse=True)
def signed_in(monkeypatch):
    monkeypatch.setenv("EDMOND_DESK_USER", "Cal")
    monkeypatch.setenv("EDMOND_DESK_PASSWORD", PASSWORD)


@pytest.fixture
def kept(revision, tmp_path):
    (path := tmp_path / "kept.db").write_bytes(lzma.decompress((FOLDER / revision / "utility.sqlite.xz").read_bytes()))
    return path


def is_whole(location, revision):
    holds = json.loads((FOLDER / revision / "holds.json").read_text())
    assert edmond_desk.verify(location) == ()
    assert edmond_desk.find(location, "made-up mill")[0].account == "900"
    assert edmond_desk.find(location, "madeup 5 Elm St, Edmond, OK 73003")[0].account == "900"  # A new index.
    with Desk.open(location) as desk:
        assert what_it_holds(desk) == holds["accounts"]
        rows = everything_in(desk)
        assert [name for name, count in holds["rows"].items() if rows[name].total() < count] == []
        assert "Capacity charge" in pdf_text(pdfs.issued_document(desk, 1, copy=True).pdf)
        return pay(desk, 1, 5).who == "Cal"


def test_a_database_opens(kept, revision):
    assert is_whole(kept, revision)
    with Desk.open(kept) as desk:  # A weather hold is the utility's own choice.
        assert revision > "0002" or not weather_for(desk, desk.today()).rules.needs_forecast


def test_a_database_on_a_server_opens(kept, on_server, revision):
    with closing(SqliteFile(kept)) as file, closing(Postgresql(locate(url := on_server.new()))) as server:
        server.create()
        with file.reading() as source, server.building() as db:
            schema.migrate(db, revision)
            copy_rows(source, server, db, tables_of(source), no_progress)
    assert is_whole(url, revision)


def test_a_backup_restores(in_files, revision):
    restore.restore(FOLDER / revision / "utility.edbackup", location := in_files.new())
    assert is_whole(location, revision)


def test_a_tariff_file_loads(quote, revision):
    text = (FOLDER / revision / "tariff.toml").read_text()
    assert str(quote(text, month("2026-07", kwh=40000, kw=120))[0].total) == "3590.00"


def test_a_shipped_tariff_file_is_still_the_version_that_bills_were_issued_on(demo, run, revision):
    status, _, message = run("import", FOLDER / revision / "tariff.toml", "--db", demo.location)
    assert (status, message) == (0, "")


def definitions(db):
    """Line by line. When Alembic rebuilds a table, it writes the constraints in no fixed order."""
    found = {}
    for name, sql in db.exec_driver_sql("SELECT name, coalesce(sql, '') FROM sqlite_master"):
        lines = [line.strip(", \t") for line in sql.splitlines()]
        found[name] = sorted(lines, key=lambda line: line if line.startswith("CONSTRAINT") else "")
    return found


def test_a_kept_migration_is_never_edited(kept, tmp_path, revision):
    with closing(SqliteFile(kept)) as old, old.reading() as db:
        then = definitions(db)
    with closing(SqliteFile(tmp_path / "new.db")) as new, new.building() as db:
        schema.migrate(db, revision)
        assert definitions(db) == then
