"""Patterns for the XML of an xlsx workbook's ordinary rows, as spreadsheet programs write them.

What they match needs no closer look, and passing over it is far quicker than walking through it.
"""

import re
from functools import lru_cache

from edmond_desk.readers.sheets.table import column_letter

PLAIN_STRINGS = re.compile(rb'(?:<si><t(?: xml:space="preserve")?+>[^<]*+</t></si>)++')
_STYLE = r'(?: s="[0-9]++")?+'
_VALUE = (
    r'(?: t="(?:s|n|str|b)")?+>(?:<v>|<f[^<>/]*+(?:/>|>[^<]*+</f>)<v>)[^<]++</v></c>'
    r'| t="inlineStr"(?:><is><t(?:>| xml:space="preserve">)[^<]*+</t></is></c>| ?/>)'
)


@lru_cache(maxsize=64)
def plain_row(width: int) -> re.Pattern[bytes]:
    """One that has a value, none past that width, and no error or formula without a result. It captures its number."""
    columns = "|".join([f"[A-{column_letter(min(width, 26) - 1)}]", *map(column_letter, range(26, width))])
    filled = rf'<c r="(?:{columns})\1"{_STYLE}(?:{_VALUE})'
    empty = rf'<c r="[A-Z]++\1"{_STYLE}(?: t="n")?+ ?/>'
    return re.compile(rf'<row r="([0-9]{{1,9}}+)"[^<>/]*+>(?:{empty})*+(?:{filled}|{empty})++</row>'.encode())


def styled_number(styles: list[str]) -> re.Pattern[bytes]:
    """A number in one of those styles. It captures the column, the row and the style. With none stated, that is 0."""
    style = f'(?: s="({"|".join(styles)})"){"?" if "0" in styles else ""}'
    return re.compile(rf'<c r="([A-Z]++)([0-9]{{1,9}}+)"{style}(?: t="n")?+>'.encode())
