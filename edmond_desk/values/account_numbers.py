"""An office keeps its own account numbers, such as 0004100, 1.0410.01 or RES-0042."""

import re

from edmond_desk.values.refusal import Refusal
from edmond_desk.values.words import quoted

LONGEST = 24
_SHAPE = re.compile(r"[0-9A-Z][0-9A-Z./_ -]*")


def parse_account_number(text: str) -> str:
    number = " ".join(text.split()).upper()
    if len(number) > LONGEST:
        raise Refusal(f"An account number can have up to {LONGEST} characters, and this one has {len(number)}.")
    if not _SHAPE.fullmatch(number):
        raise Refusal(
            f"{quoted(text.strip())} is not an account number. Start with a digit or a letter, "
            "and use only digits, letters, dots, dashes, slashes and spaces."
        )
    return number


def bare(number: str) -> str:
    """Its letters and digits alone, as a scan line or a bank's file carries them."""
    return re.sub("[^0-9A-Z]", "", number.upper())


def in_file_name(number: str) -> str:
    return number.replace("/", "-")
