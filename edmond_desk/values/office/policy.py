"""The base of a subject's settings."""

from typing import ClassVar

from edmond_desk.values.record import Record


class Policy(Record, frozen=True):
    """Every field has a default, which holds until the utility chooses otherwise.

    It is stored as JSON under its `key`. So a field may be added, but neither a key nor a field may be renamed.
    It is logged and exported, so it holds no secret.
    """

    key: ClassVar[str]
