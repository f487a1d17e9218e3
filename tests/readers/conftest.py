import pytest

from edmond_desk.desk.imports.inspection.choices import known_in
from edmond_desk.desk.pricing.case_loader import shipped_library
from edmond_desk.readers.files import read_files
from edmond_desk.readers.mapping import ColumnMap
from edmond_desk.readers.series import MeterChoices, MeterUnit


@pytest.fixture(scope="session")
def known():
    return known_in(shipped_library())


@pytest.fixture
def read(tmp_path, known):
    """The file has no telling name, so only its content can say what it is."""

    def understood(content, zone="America/Chicago", unit="", local_clock=False, **mapping):
        (tmp_path / "usage").write_bytes(content if isinstance(content, bytes) else content.encode())
        choices = MeterChoices(MeterUnit(unit), local_clock)
        return read_files(
            [tmp_path / "usage"], zone, "AEPM_CSWS", mapping=ColumnMap(**mapping), known=known, choices=choices
        )

    return understood
