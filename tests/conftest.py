import json
import os
import shutil
from datetime import datetime
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

import pytest
from hypothesis import HealthCheck, settings

import edmond_desk
from edmond_desk.cli.main import main
from edmond_desk.desk.demo.building import create_demo
from edmond_desk.desk.session import Desk
from edmond_desk.desk.utility import create_utility
from edmond_desk.values.period import RevenueMonth

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"
CASES = Path(__file__).parent / "cases"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="The public data files are not beside the checkout.")


class _Clock:
    def __init__(self):
        self.go_to("2026-12-20")

    def go_to(self, day):
        self.now = datetime.fromisoformat(f"{day} 09:30").astimezone()

    def __call__(self):
        return self.now


clock = _Clock()


@pytest.fixture(autouse=True)
def usual_day():
    clock.go_to("2026-12-20")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("EDMOND_DESK_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    create_utility(folder / "utility.db", {"name": "Town of Example", "address": "1 Main St, Example, OK 73003"})
    create_demo(folder / "demo.db", RevenueMonth("2026-12"), 30)
    return folder


@pytest.fixture
def desk(originals, tmp_path):
    """A real utility with no accounts."""
    with Desk.open(shutil.copy(originals / "utility.db", tmp_path), "ann", clock) as opened:
        yield opened


@pytest.fixture
def demo(originals, tmp_path):
    with Desk.open(shutil.copy(originals / "demo.db", tmp_path), "ann", clock) as opened:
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
        status = main([str(each) for each in arguments])
        out, message = capsys.readouterr()
        return status, json.loads(out) if "--json" in arguments and out else out, message

    return command
