"""A command that needs no database must not wait for the libraries that one needs."""

import subprocess
import sys

from tests.conftest import CASES
from tests.sample_files import OFFICE_FILES

SCRIPT = """
import sys
from edmond_desk.cli.main import main
case, *files = sys.argv[1:]
assert main(["quote", case]) == 0 and "numpy" not in sys.modules
for line in (["advise", case, "--to", "edmond/GS-TOU", "--solar", "5"], *(["inspect", file] for file in files)):
    assert main(line) == 0
    assert not {"sqlalchemy", "reportlab", "PySide6"} & set(sys.modules), line
"""


def test_quote_advise_and_inspect_load_neither_the_store_nor_the_pdf_library():
    files = (OFFICE_FILES / f"{kind}.csv" for kind in ("customers", "history", "payments"))
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT, CASES / "gs-m-ratchet.json", *files], capture_output=True, text=True, check=False
    )
    assert (done.returncode, done.stderr) == (0, "")
