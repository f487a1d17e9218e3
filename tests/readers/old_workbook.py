"""A made-up .xls workbook: BIFF8 records in a compound file, with no more in either than a reader needs."""

from datetime import date
from struct import pack

_SECTOR, _END_OF_CHAIN, _FREE = 512, -2, -1
_GENERAL, _DATE = 0, 14


def _record(kind, body=b""):
    return pack("<HH", kind, len(body)) + body


def _begin(part):
    return _record(0x0809, pack("<HHHHII", 0x0600, part, 0, 1997, 0, 6))


def _cell(row, column, value):
    if isinstance(value, str):
        return _record(0x0204, pack("<HHHHB", row, column, 0, len(value), 1) + value.encode("utf-16-le"))
    if isinstance(value, date):
        return _record(0x0203, pack("<HHHd", row, column, 1, (value - date(1899, 12, 30)).days))
    return _record(0x0203, pack("<HHHd", row, column, 0, value))


def _entry(name, kind, child, start, size):
    spelled = f"{name}\0".encode("utf-16-le")
    return pack("<64sHBBiii36xiQ", spelled, len(spelled), kind, 1, _FREE, _FREE, child, start, size)


def xls(rows):
    styles = b"".join(_record(0x00E0, pack("<HH16x", 0, shown_as)) for shown_as in (_GENERAL, _DATE))

    def book_part(sheet_at):
        return _begin(0x0005) + styles + _record(0x0085, pack("<IBBBB", sheet_at, 0, 0, 1, 0) + b"S") + _record(0x000A)

    cells = (_cell(row, column, value) for row, values in enumerate(rows) for column, value in enumerate(values))
    stream = book_part(len(book_part(0))) + _begin(0x0010) + b"".join(cells) + _record(0x000A)
    sectors = max(-(-len(stream) // _SECTOR), 8)  # A shorter stream would belong in the small sectors.
    table = [-3, _END_OF_CHAIN, *range(3, sectors + 2), _END_OF_CHAIN]
    header = pack("<8s16x5H10x", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", 62, 3, 0xFFFE, 9, 6)
    header += pack("<8i", 1, 1, 0, 4096, _END_OF_CHAIN, 0, _END_OF_CHAIN, 0)  # The table is sector 0, and the folder 1.
    folder = _entry("Root Entry", 5, 1, _END_OF_CHAIN, 0) + _entry("Workbook", 2, _FREE, 2, sectors * _SECTOR)
    return (
        (header + pack("<i", 0)).ljust(_SECTOR, b"\xff")
        + pack(f"<{len(table)}i", *table).ljust(_SECTOR, b"\xff")
        + folder.ljust(_SECTOR, b"\0")
        + stream.ljust(sectors * _SECTOR, b"\0")
    )
