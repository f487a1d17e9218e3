"""The first release, taken from git's history, to be timed beside today's code."""

import io
import subprocess
import sys
import tarfile
import tempfile
from functools import cache
from pathlib import Path

RELEASE = "6374c31"
TODAY = Path(__file__).resolve().parents[2]


@cache
def _folder():
    folder = tempfile.TemporaryDirectory()
    archive = subprocess.run(["git", "archive", RELEASE], cwd=TODAY, check=True, stdout=subprocess.PIPE).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder.name, filter="data")
    # An installed program is compiled already.
    subprocess.run([sys.executable, "-m", "compileall", "-q", "edmond_desk"], cwd=folder.name, check=True)
    return folder


def first_release():
    """A folder to run `python -m edmond_desk` in. It uses today's libraries."""
    return Path(_folder().name)
