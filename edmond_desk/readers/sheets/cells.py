"""Text, identifiers and yes-or-no cells, and what spreadsheets do to them."""

import re

from edmond_desk.readers.sheets.xlsx import NO_RESULT
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.typed import parse_text
from edmond_desk.values.words import quoted

_BLANKS = frozenset(("", "-", "--", "---", "–", "—", "n/a", "#n/a", "na", "nan", "null", "none", "\\n", "no data"))
_ERROR = re.compile(r"#(REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|N/A|#+)")
_ROUNDED = re.compile(r"[0-9]([.,][0-9]+[eE]\+?|[eE]\+)[0-9]+")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060"))
_YES = frozenset(("yes", "y", "true", "t", "1", "-1", "x", "on"))
_NO = frozenset(("no", "n", "false", "f", "0", "off"))
_LONGEST_TEXT = 1_000


def is_blank(cell: str) -> bool:
    return cell.lower() in _BLANKS


def unwrapped(cell: str) -> str:
    """Exports write ="0042" or '0042 to stop a spreadsheet from taking text for a number."""
    cell = cell.translate(_INVISIBLE).strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1].strip()
    return cell.strip("'").strip() if cell.startswith("'") else cell


def refuse_if_spoilt(cell: str) -> None:
    if cell == NO_RESULT:
        raise Refusal("This formula was saved without its result. Open the workbook in a spreadsheet and save it.")
    if _ERROR.fullmatch(cell):
        raise Refusal(f"{quoted(cell)} is a spreadsheet's error, not a value. Correct the cell, or widen its column.")


def text(cell: str) -> str:
    if cell[:1] in ("#", "'", "="):
        refuse_if_spoilt(cell)
        # Only an apostrophe that guards a formula or a number is an export's; the one in 't Hooft stays.
        cell = unwrapped(cell) if re.match(r"=\"|'[-=+@0-9]", cell) else cell
    if cell.isascii() and cell.isprintable() and "  " not in cell and len(cell) <= _LONGEST_TEXT:
        return "" if cell in ("NULL", "\\N") else str(cell)
    return parse_text(cell.translate(_INVISIBLE), "text", _LONGEST_TEXT, required=False)


def identifier(cell: str) -> str:
    """Stays text, with its leading zeros."""
    if cell.isascii() and cell.isalnum() and len(cell) <= 60 and cell != "NULL":
        return str(cell)
    cell = text(unwrapped(cell))
    if _ROUNDED.fullmatch(cell):
        raise Refusal(
            f"{quoted(cell)} is a long number that a spreadsheet has rounded to scientific notation, so its digits "
            "are lost. Export the file again, and keep this column as text."
        )
    if re.fullmatch(r"[0-9]+\.0+|[1-9][0-9]{0,2}(,[0-9]{3})+(\.0+)?", cell):  # Formatted as a quantity.
        return cell.partition(".")[0].replace(",", "")
    return "" if is_blank(cell) else cell


def yes_no(cell: str, yes: tuple[str, ...] = (), no: tuple[str, ...] = ()) -> bool | None:
    word = cell.lower()
    if word in _YES or word in yes:
        return True
    if word in _NO or word in no:
        return False
    if is_blank(cell):
        return None
    raise Refusal(f"{quoted(cell)} is neither yes nor no. Write Yes or No, or leave it blank.")
