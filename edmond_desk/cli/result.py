"""What a subcommand hands back to be printed."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Result:
    data: Any
    text: str
    status: int = 0
