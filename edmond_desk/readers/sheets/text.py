"""A user's file as text, however it was saved."""

import io
import json
import math
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

from charset_normalizer import from_bytes

from edmond_desk.readers import limits
from edmond_desk.readers.sources import Source, on_disk
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.words import quoted

_CHUNK = 2**16
_OFFICE_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252"]


class TextFile:
    """Read as a stream, as often as a reader needs."""

    def __init__(self, source: Source) -> None:
        if source.size > limits.MOST_BYTES:
            raise limits.too_large(source.name, limits.MOST_BYTES)
        self.name, self.size, self._source = source.name, source.size, source
        # Set to go by what decodes, not by how it looks: a table is not prose, and UTF-8 with a € looks like cp1252.
        match = from_bytes(
            source.first(source.size),
            steps=1,
            chunk_size=1,
            threshold=math.inf,
            cp_isolation=_OFFICE_ENCODINGS,
            preemptive_behaviour=False,
        ).best()
        if match is None:
            raise self._not_text()
        self._encoding = match.encoding

    def _not_text(self) -> Refusal:
        return Refusal(f"{self.name} is not a text file, or is damaged. Save it as CSV UTF-8 or choose another file.")

    def chunks(self, whole_lines: bool = False) -> Iterator[str]:
        """With every line ending made a plain newline, and no byte-order marks: joined files have several."""
        with self._source.open() as raw:
            file, done = io.TextIOWrapper(raw, self._encoding), 0
            while text := file.read(_CHUNK):
                done = min(done + len(text), self.size)
                self._source.progress(done, self.size)
                if whole_lines:
                    text += (rest := file.readline(limits.MOST_LINE))
                    if len(rest) == limits.MOST_LINE:
                        raise limits.too_many(self.name, limits.MOST_LINE, "characters on one line")
                text = text.rstrip("\0\x1a") or text
                if "\0" in text:
                    raise self._not_text()
                yield text.replace("\ufeff", "")

    def opening(self) -> str:
        """Enough of the text to tell what it is."""
        for text in self.chunks():
            if text.strip():
                return text.lstrip()
        raise Refusal(f"{self.name} is empty. Save or download it again.")

    def whole(self) -> str:
        _refuse_if_over(self._source, limits.MOST_DOCUMENT_BYTES)
        self.opening()
        return "".join(self.chunks())


def _refuse_if_over(source: Source, most: int) -> None:
    if source.size > most:
        raise limits.too_large(source.name, most)


def read_bytes(path: Path, most: int = limits.MOST_DOCUMENT_BYTES) -> bytes:
    _refuse_if_over(source := on_disk(path), most)
    return source.first(most)


def read_text(path: Path) -> str:
    _refuse_if_over(source := on_disk(path), limits.MOST_DOCUMENT_BYTES)
    return TextFile(source).whole()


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
