"""Standard output and standard error, which may be full, closed, or short of letters."""

import codecs
import io
import os
import sys
import unicodedata
from contextlib import suppress
from typing import TextIO

from edmond_desk.values.refusal import Refusal

_PLAINER = {
    "−": "-", "–": "-", "—": "-", "×": "x", "÷": "/", "·": "|", "‘": "'", "’": "'", "“": '"', "”": '"',
    "≈": "~", "≤": "<=", "≥": ">=", "→": "->", "±": "+/-", "§": "Sec.", "¢": "c",
}  # fmt: skip


def _plainer(letter: str) -> str:
    return _PLAINER.get(letter) or unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode() or "?"


def _replace(error: UnicodeError) -> tuple[str, int]:
    """Above all, a credit must keep its minus sign in a Windows code page."""
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_plainer, error.object[error.start : error.end])), error.end


def prepare() -> None:
    codecs.register_error("plainer", _replace)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="plainer")


def _discard(stream: TextIO) -> None:
    """Or else Python would try again to write what is left as it exits, and fail there."""
    with suppress(OSError, ValueError), open(os.devnull, "w") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), stream.fileno())


def show(text: str) -> None:
    """A command's result. A reader that stops early, such as `head`, is no fault."""
    try:
        print(text, flush=True)
    except OSError as error:
        _discard(sys.stdout)
        if not isinstance(error, BrokenPipeError):
            raise Refusal(
                f"The command finished, but its output could not be written: {error.strerror}. "
                "Free some space, or send the output elsewhere."
            ) from None


def tell(text: str) -> None:
    """A warning or a refusal. If it cannot be written, the exit code still says what happened."""
    try:
        print(text, file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)
