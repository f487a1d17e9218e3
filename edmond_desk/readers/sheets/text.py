"""Decodes a file, however it was saved."""

import codecs
import io
import json
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any, TextIO

from edmond_desk.readers import limits
from edmond_desk.readers.sources import Source, on_disk
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.words import quoted

_CHUNK = 2**16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """Byte by byte, so that a UTF-8 file with rows added in a Windows editor reads right too."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error("as_windows", _as_windows)


def read_bytes(path: Path, most: int = limits.MOST_DOCUMENT_BYTES) -> bytes:
    source = on_disk(path)
    if source.size > most:
        raise limits.too_large(path.name, most)
    return source.first(most)


def _encoding(first: bytes) -> str:
    marked = next((codec for mark, codec in _MARKS if first.startswith(mark)), "")
    if not marked and b"\0" in first[:2] and first.count(0) > len(first) // 3:
        return "utf-16-be" if first[0] == 0 else "utf-16-le"
    return marked or "utf-8"


@contextmanager
def _decoded(source: Source) -> Iterator[TextIO]:
    encoding = _encoding(source.first(200))
    with source.open() as file:
        try:
            yield io.TextIOWrapper(file, encoding, "as_windows" if encoding == "utf-8" else "strict")
        except UnicodeError:
            raise Refusal(f"{source.name} is cut short or damaged. Save or download it again.") from None


def chunks(source: Source, whole_lines: bool = False) -> Iterator[str]:
    """With every line ending made a plain newline, and no byte-order marks: joined files have several."""
    with _decoded(source) as file:
        done = 0
        while text := file.read(_CHUNK):
            source.progress(done := min(done + len(text), source.size), source.size)
            if whole_lines:
                text += (rest := file.readline(limits.MOST_LINE))
                if len(rest) == limits.MOST_LINE:
                    raise limits.too_many(source.name, limits.MOST_LINE, "characters on one line")
            text = text.rstrip("\0\x1a") or text
            if "\0" in text:
                raise Refusal(
                    f"{source.name} is not a text file that the desk reads. Save it as CSV, or choose another file."
                )
            yield text.replace("\ufeff", "")


def opening(source: Source) -> str:
    """Enough of the text to tell what it is."""
    for text in chunks(source):
        if text.strip():
            return text.lstrip()
    raise Refusal(f"{source.name} is empty. Save or download it again.")


def whole_text(source: Source) -> str:
    if source.size > limits.MOST_DOCUMENT_BYTES:
        raise limits.too_large(source.name, limits.MOST_DOCUMENT_BYTES)
    opening(source)
    return "".join(chunks(source))


def read_text(path: Path) -> str:
    return whole_text(on_disk(path))


def parse_json(text: str, name: str) -> Any:
    """Numbers stay exact, a null is as good as absent, and a key given twice is refused."""

    def given(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        for key, times in Counter(key for key, _ in pairs).items():
            if times > 1:
                raise Refusal(f"{name} has the key {quoted(key)} twice. Keep the right one.")
        return {key: value for key, value in pairs if value is not None}

    try:
        return json.loads(text, parse_float=Decimal, parse_constant=str, object_pairs_hook=given)
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise Refusal(f"{name} is not valid JSON: {error}. Correct it and try again.") from None
