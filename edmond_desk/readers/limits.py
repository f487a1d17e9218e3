"""How much is read. Each limit is above what a utility brings, and keeps memory bounded."""

from edmond_desk.values.refusal import Refusal

MOST_BYTES = 2**30
MOST_DOCUMENT_BYTES = 64 * 2**20
"""Of a file that is read whole: a case or a tariff."""
MOST_LINE = 2**20
MOST_COLUMNS = 2_000
MOST_ROWS = 6_000_000
MOST_OFFICE_ROWS = 1_000_000
MOST_READINGS = 8_000_000
MOST_METERS = 100_000
MOST_DEPTH = 40
MOST_ENTRIES = 200_000
MOST_IDLE = 1_000_000
"""Elements of a feed between one reading and the next."""
MOST_MEMBERS = 2_000
MOST_UNPACKED = 4 * 2**30
MOST_SHEETS = 100
MOST_WORKBOOK_TEXT = 128 * 2**20
MOST_WORKBOOK_CELLS = 30_000_000
MOST_WORKBOOK_PART = 16 * 2**20
MOST_PROBLEMS = 1_000


class PastLimit(Refusal):
    """Ends the reading at once, where a fault in one cell would not."""


def too_many(name: str, most: int, what: str) -> PastLimit:
    return PastLimit(
        f"{name} has over {most:,} {what}, which is more than Edmond Desk can read. Split it into smaller files."
    )


def too_large(name: str, most: int) -> PastLimit:
    return PastLimit(
        f"{name} is over {most // 2**20:,} MB, which is more than Edmond Desk can read. Split it into smaller files."
    )
