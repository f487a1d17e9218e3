"""The one error that a user is meant to read."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")
_MOST_LISTED = 25


class Refusal(Exception):
    """Says what is wrong and what to do about it. Nothing has been stored.

    `fields` holds the message for each form field at fault, so that a screen can show it there.
    """

    def __init__(self, message: str, field: str = "", fields: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.fields: Mapping[str, str] = fields or ({field: message} if field else {})

    def preface(self, context: str) -> None:
        self.message = f"{context} {self.message}"
        self.args = (self.message,)

    def follow(self, stored: str) -> None:
        """For work that commits as it goes: `stored` says what it had done before this stopped it."""
        self.preface(f"{stored} At the next step:")


class Missing(Refusal):
    """A figure that nobody has entered. It is never taken as zero."""


class Absent(Refusal):
    """There is no utility at that location yet."""


class Damaged(Refusal):
    """The database cannot all be read. A backup is the remedy."""


class FailedCheck(Damaged):
    """The database can read its file, but something in it is missing or wrong. To `verify` that is a difference."""


class Outage(Refusal):
    """The disk, the server or another program stopped a write."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(f"{cause} Nothing was stored. {remedy}")
        self._cause, self._remedy = cause, remedy

    def follow(self, stored: str) -> None:
        self.message = self._remedy
        self.preface(f"{self._cause} {stored}")


class Outdated(Refusal):
    """Another counter has restored a backup, so the database must be opened again."""


class Conflict(Refusal):
    """Someone else has changed what the form was showing."""


class InDoubt(Refusal):
    """The connection was lost during a commit, and the server cannot yet be asked whether it took."""


class GotThrough(Refusal):
    """The step that was in doubt has turned out to be stored."""


class NeedsSignIn(Refusal):
    pass


class NeedsSupervisor(Refusal):
    """A clerk may do it with a supervisor's approval. The task completes "Only a supervisor may"."""

    def __init__(self, supervisor_task: str) -> None:
        super().__init__(f"Only a supervisor may {supervisor_task}. Nothing was stored. Ask one to approve it.")
        self.supervisor_task = supervisor_task
        self.act = ""
        """What exactly is being asked for, where the controls know it."""


class Problems:
    """Gathers the faults of a form, so that they are all shown at once."""

    def __init__(self) -> None:
        self.fields: dict[str, str] = {}

    def add(self, field: str, message: str) -> None:
        self.fields.setdefault(field, message)

    @contextmanager
    def at(self, field: str) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            self._note(field, refusal)

    def parse(self, field: str, parser: Callable[[str], T], text: str) -> T | None:
        try:  # Not by `at`, which costs more than most parsers, and an import calls this for every cell.
            return parser(text)
        except Refusal as refusal:
            self._note(field, refusal)
            return None

    def _note(self, field: str, refusal: Refusal) -> None:
        for place, message in (refusal.fields or {field: refusal.message}).items():
            self.add(place, message)

    def refuse_if_any(self) -> None:
        if self.fields:
            raise Refusal("\n".join(dict.fromkeys(self.fields.values())), fields=self.fields)


def listing(subject: str, problems: Sequence[str]) -> Refusal:
    """One refusal for all the problems of a file."""
    if len(problems) == 1:
        return Refusal(f"{subject}: {problems[0]}")
    lines = [f"  {problem}" for problem in problems[:_MOST_LISTED]]
    if len(problems) > _MOST_LISTED:
        lines.append(f"  and {len(problems) - _MOST_LISTED:,} more.")
    return Refusal("\n".join([f"{subject} has {len(problems):,} problems:", *lines]))
