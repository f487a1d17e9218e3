"""How long work reports, and is stopped."""

from collections.abc import Callable

Progress = Callable[[int, int], None]
"""Called with the steps done and the steps in all. It may raise `Canceled`."""


class Canceled(Exception):
    """The user stopped the work. Nothing of it is stored."""


def no_progress(done: int, steps: int) -> None:
    """For callers with nobody watching."""
