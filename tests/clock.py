"""The time on every test's desk."""

from contextlib import contextmanager
from datetime import datetime

USUAL_DAY = "2026-12-20"


class _Clock:
    def __init__(self):
        self.go_to(USUAL_DAY)

    def go_to(self, day):
        self.now = datetime.fromisoformat(f"{day} 09:30").astimezone()

    @contextmanager
    def kept(self):
        """Starts on the usual day, and is put back afterward."""
        now = self.now
        self.go_to(USUAL_DAY)
        try:
            yield
        finally:
            self.now = now

    def __call__(self):
        return self.now


clock = _Clock()
