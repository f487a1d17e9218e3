import gc
import json
import os
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Its idle threads would spin on the other workers' cores.
os.environ["PYTHON_KEYRING_BACKEND"] = "keyring.backends.fail.Keyring"  # Never the developer's own.

from tests import cups

os.environ.update(cups.ENVIRONMENT)

import pytest
from argon2 import PasswordHasher
from hypothesis import HealthCheck, settings

import edmond_desk
from edmond_desk.cli.main import main
from edmond_desk.desk.core import credentials
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.bank_drafts import vault
from edmond_desk.store import schema
from edmond_desk.store.backends import sqlite_file
from edmond_desk.ui.window import garbage
from tests import postgresql
from tests.backends import Files, OnServer, migrate_by_rote, share_compiled_statements
from tests.clock import USUAL_DAY, clock

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

BACKENDS = ["sqlite", "postgresql"]
SHARED = Path(__file__).resolve().parents[2] / "shared"
CASES = Path(__file__).parent / "cases"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="The public data files are not beside the checkout.")


@pytest.fixture(autouse=True)
def usual_day():
    clock.go_to(USUAL_DAY)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("EDMOND_DESK_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(autouse=True)
def without_waiting(request, monkeypatch):
    """Passwords are slow to hash and commits wait for the disk, and Alembic is slow too. Only a marked test pays."""
    if not request.node.get_closest_marker("as_shipped"):
        monkeypatch.setattr(credentials, "_hasher", lambda: PasswordHasher(1, 8, 1))
        monkeypatch.setattr(sqlite_file, "_SETTINGS", (*sqlite_file._SETTINGS, "synchronous = OFF"))
        monkeypatch.setattr(vault, "MEMORY_BYTES", 8192)
        monkeypatch.setattr(schema, "migrate", migrate_by_rote)


def _needs_server(item):
    chosen = item.callspec.params.get("backend") if hasattr(item, "callspec") else None
    return chosen == "postgresql" or "needs_postgresql" in item.fixturenames or item.get_closest_marker("postgresql")


def pytest_collection_modifyitems(items):
    """A worker takes a stretch of this list, and an idle one takes over from another's end.

    So one worker alone starts a server and builds its originals, and none is left to finish a long test by itself.
    """
    items.sort(key=lambda item: (not _needs_server(item), not item.get_closest_marker("long")))


def pytest_collection_finish():
    share_compiled_statements()
    gc.freeze()  # What has been imported stays for good, so collections need not look through it.
    gc.set_threshold(20_000, 10, 10)
    gc.disable()  # As in the window, no worker may be the one to destroy Qt's objects.


def pytest_runtest_setup():
    garbage.collect_if_due()


def pytest_addoption(parser):
    parser.addoption("--all-on-both", action="store_true", help="run the desk's other tests on PostgreSQL too")


def pytest_generate_tests(metafunc):
    """The store's tests run on both back ends, and so do those of the desk's that bring SQL of their own."""
    test, module = metafunc.definition, metafunc.module.__name__
    chooses = any("backend" in marker.args[0] for marker in test.iter_markers("parametrize"))
    if module.startswith(("tests.store.", "tests.desk.")) and "backend" in metafunc.fixturenames and not chooses:
        only = [name for name in BACKENDS if test.get_closest_marker(name)]
        on_both = module.startswith("tests.store.") or test.get_closest_marker("own_sql")
        usual = BACKENDS if on_both or metafunc.config.getoption("--all-on-both") else ["sqlite"]
        metafunc.parametrize("backend", only or usual, indirect=True)


@pytest.fixture(scope="session")
def needs_postgresql():
    if not postgresql.programs():
        (pytest.fail if os.environ.get("EDMOND_DESK_NEEDS_POSTGRESQL") else pytest.skip)("PostgreSQL is not installed.")


@pytest.fixture(scope="session")
def shared_server(needs_postgresql):
    yield (server := postgresql.Server()), {}
    server.remove()


@pytest.fixture
def on_server(shared_server, monkeypatch):
    monkeypatch.setenv("EDMOND_DESK_DB_PASSWORD", postgresql.PASSWORD)
    yield (on_server := OnServer(*shared_server))
    on_server.clean_up()


@pytest.fixture
def own_server(needs_postgresql, monkeypatch):
    """For a test that stops it."""
    monkeypatch.setenv("EDMOND_DESK_DB_PASSWORD", postgresql.PASSWORD)
    yield OnServer(server := postgresql.Server(), {})
    server.remove()


@pytest.fixture(scope="session")
def originals(tmp_path_factory):
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "originals"
    folder.mkdir(exist_ok=True)
    return folder


@pytest.fixture
def in_files(tmp_path, originals):
    return Files(tmp_path, originals)


@pytest.fixture
def backend(request):
    only = "postgresql" if request.node.get_closest_marker("postgresql") else "sqlite"
    return request.getfixturevalue("in_files" if getattr(request, "param", only) == "sqlite" else "on_server")


@pytest.fixture
def desk(backend):
    """A real utility with no accounts."""
    with Desk.open(backend.made("utility"), "ann", clock) as opened:
        yield opened


@pytest.fixture
def demo(backend):
    with Desk.open(backend.made("demo"), "ann", clock) as opened:
        yield opened


@pytest.fixture
def quote(tmp_path):
    """Prices bills on a schedule, which may be the text of a tariff file."""

    def priced(tariff, *bills, **case):
        if "\n" in tariff:
            (tmp_path / "own.toml").write_text(tariff, encoding="utf-8")
            tariff = "own.toml"
        (tmp_path / "case.json").write_text(json.dumps({"tariff": tariff or None, "bills": bills, **case}))
        return edmond_desk.quote(tmp_path / "case.json")

    return priced


@pytest.fixture
def run(capsys):
    """Runs a command, and returns its status, output and message. With --json the output is parsed."""

    def command(*arguments):
        status = main([str(argument) for argument in arguments])
        out, message = capsys.readouterr()
        return status, json.loads(out) if "--json" in arguments and out else out, message

    return command
