"""The stub's scan line: account, amount and a check digit, zero-filled."""

import re

from edmond_desk.values.account_numbers import LONGEST, bare

_USUAL_WIDTH = 12
_AMOUNT_WIDTH = 10
_DOUBLED = str.maketrans("0123456789", "0246813579")
"""Twice each digit, with the two digits of the product added."""
_SHAPE = re.compile(rf"[0-9A-Z]{{{_USUAL_WIDTH},{LONGEST}}}[0-9]{{{_AMOUNT_WIDTH + 1},}}")


def check_digit(text: str) -> str:
    """Luhn's mod 10. A letter counts as two digits, A as 10."""
    digits = text if text.isdigit() else "".join(str(int(letter, 36)) for letter in text)
    return str(-sum(map(int, digits[::-2].translate(_DOUBLED) + digits[-2::-2])) % 10)


def scan_line(account: str, due_cents: int) -> str:
    """The account takes 12 places, or 24 if it needs more, so that a bank has only two layouts to read."""
    number = bare(account)
    width = _USUAL_WIDTH if len(number) <= _USUAL_WIDTH else LONGEST
    body = f"{number:0>{width}}{max(due_cents, 0):0{_AMOUNT_WIDTH}}"
    return body + check_digit(body)


def is_long(line: str) -> bool:
    return len(line) > LONGEST + _AMOUNT_WIDTH


def account_in(line: str) -> str:
    """Its letters and digits, without leading zeros."""
    return line[: LONGEST if is_long(line) else _USUAL_WIDTH].lstrip("0")


def grouped(line: str) -> str:
    """As it is printed, with a space before the amount and before the check digit."""
    width = LONGEST if is_long(line) else _USUAL_WIDTH
    return f"{line[:width]} {line[width:-1]} {line[-1]}"


def scanned(text: str) -> str:
    """The scan line in what was typed or scanned, or nothing if it is not a sound one."""
    line = "".join(text.split()).upper()
    return line if _SHAPE.fullmatch(line) and check_digit(line[:-1]) == line[-1] else ""
