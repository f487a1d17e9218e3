"""Opens a file and decodes it, however it was saved."""

import codecs
import json
from collections import Counter
from decimal import Decimal
from pathlib import Path
from typing import Any

from edmond_desk.values.refusal import Refusal
from edmond_desk.values.words import quoted

MOST_BYTES = 64 * 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def too_large(name: str, most: int = MOST_BYTES) -> Refusal:
    return Refusal(
        f"{name} is over {most // 2**20:,} MB, which is more than the desk reads. Split it into smaller files."
    )


def read_bytes(path: Path, most: int = MOST_BYTES) -> bytes:
    try:
        if path.is_dir():
            raise Refusal(f"{path} is a folder. Choose a file in it.")
        with path.open("rb") as file:
            data = file.read(most + 1)
    except FileNotFoundError:
        raise Refusal(f"There is no file {path}. Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise Refusal(f"{path} cannot be read: {reason}. Close any program that has it open.") from None
    if len(data) > most:
        raise too_large(path.name, most)
    return data


def decode(data: bytes, name: str) -> str:
    """With every line ending made a plain newline."""
    encoding = next((codec for mark, codec in _MARKS if data.startswith(mark)), "")
    if not encoding and b"\0" in data[:2] and data[:200].count(0) > len(data[:200]) // 3:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise Refusal(f"{name} is cut short or damaged. Save or download it again.") from None
        text = data.decode("cp1252", errors="replace")
    if "\0" in text[:4096]:
        raise Refusal(f"{name} is not a text file that the desk reads. Save it as CSV, or choose another file.")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if not text.strip():
        raise Refusal(f"{name} is empty. Save or download it again.")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path.name)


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
