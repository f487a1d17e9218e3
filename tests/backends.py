"""Makes databases for a test, in SQLite files or on a PostgreSQL server."""

import shutil
from itertools import count

from edmond_desk.desk.demo.building import create_demo
from edmond_desk.desk.utility import create_utility
from edmond_desk.values.period import RevenueMonth

MAKERS = {
    "utility": lambda at: create_utility(at, {"name": "Town of Example", "address": "1 Main St, Example, OK 73003"}),
    "demo": lambda at: create_demo(at, RevenueMonth("2026-12"), 30),
}


class Files:
    name = "sqlite"

    def __init__(self, folder, originals):
        self._folder, self._originals, self._numbers = folder, originals, count(1)

    def new(self):
        """A location with nothing there."""
        return self._folder / f"town-{next(self._numbers)}.db"

    def copy_of(self, location):
        """Of one that is closed."""
        return shutil.copy(location, self.new())

    def made(self, kind):
        original, own = self._originals / f"{kind}.db", self._folder / f"{kind}.db"
        if not original.exists():
            MAKERS[kind](original)
        return self.copy_of(original) if own.exists() else shutil.copy(original, own)

    def clean_up(self):
        pass


class OnServer:
    name = "postgresql"

    def __init__(self, server, originals):
        self.server, self._originals, self._made = server, originals, []

    def new(self):
        self._made.append(self.server.new_url())
        return self._made[-1]

    def copy_of(self, location):
        self._made.append(self.server.copy_of(location))
        return self._made[-1]

    def made(self, kind):
        if kind not in self._originals:
            MAKERS[kind](url := self.server.new_url())
            self._originals[kind] = url
        return self.copy_of(self._originals[kind])

    def clean_up(self):
        for url in self._made:
            self.server.drop(url)
