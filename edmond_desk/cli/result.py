"""What a subcommand hands back to be printed."""

from typing import Any

from edmond_desk.values.record import Record


class Result(Record, frozen=True):
    data: Any
    text: str
    status: int = 0
