import pytest

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.cycle import billing_run
from edmond_desk.desk.cycle.billing_run import RunCycle
from edmond_desk.desk.imports import files
from edmond_desk.desk.imports.inspection.choices import typed_mapping
from edmond_desk.values.refusal import Refusal
from tests.conftest import clock
from tests.desk.imports.files import FEBRUARY
from tests.desk_tasks import everything_in, move_in, take_in


@pytest.fixture
def file(tmp_path):
    return tmp_path / "brought.csv"


@pytest.fixture
def bring(desk, file):
    return lambda text, **more: take_in(desk, file, text, **more)


@pytest.fixture
def refused(desk, bring):
    def message(text, **more):
        before = everything_in(desk)
        with pytest.raises(Refusal) as refusal:
            bring(text, **more)
        assert everything_in(desk) == before
        return refusal.value.message

    return message


@pytest.fixture
def read(file):
    def rows(text, *pairs, kind=""):
        file.write_text(text, encoding="utf-8")
        return files.read_for_import(None, [file], mapping=typed_mapping(pairs, kind, "")).rows

    return rows


def move_in_and_bill(desk):
    move_in(desk)
    billing_run.run_cycle(desk, RunCycle(FEBRUARY))


@pytest.fixture
def billed(backend):
    """A utility that has imported the five kinds of file, and billed its first month."""
    with Desk.open(backend.made(move_in_and_bill), "ann", clock) as desk:
        yield desk
