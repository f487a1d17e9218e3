"""The stub's scan line: account, amount and a check digit, zero-filled."""

import re

WIDTH = 12
_SHAPE = re.compile(rf"[0-9A-Z]{{{WIDTH}}}[0-9]{{11,}}")


def check_digit(text: str) -> str:
    """Luhn's mod 10. A letter counts as two digits, A as 10."""
    digits = "".join(str(int(letter, 36)) for letter in text)
    weighted = (int(digit) * (1 if place % 2 else 2) for place, digit in enumerate(reversed(digits)))
    return str(-sum(value // 10 + value % 10 for value in weighted) % 10)


def scan_line(account: str, due_cents: int) -> str:
    body = f"{re.sub('[^0-9A-Z]', '', account.upper()):0>{WIDTH}}{max(due_cents, 0):010}"
    return body + check_digit(body)


def scanned(text: str) -> str:
    """The scan line in what was typed or scanned, or nothing if it is not a sound one."""
    line = "".join(text.split()).upper()
    return line if _SHAPE.fullmatch(line) and check_digit(line[:-1]) == line[-1] else ""
