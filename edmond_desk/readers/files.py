"""Works out what a file is from what is in it, and hands it to its reader."""

import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from edmond_desk.readers import interval_table, market_prices, urdb
from edmond_desk.readers.green_button import read_green_button
from edmond_desk.readers.market_prices import PriceFile
from edmond_desk.readers.series import IntervalFile
from edmond_desk.readers.table import find_table
from edmond_desk.readers.text import MOST_BYTES, decode, read_bytes, too_large
from edmond_desk.readers.urdb_record import read_record
from edmond_desk.tariff.loading import load_tariff, text_of
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import words
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal

MOST_MEMBERS = 2_000
MOST_UNPACKED = 4 * 2**30


@dataclass(frozen=True)
class TariffFile:
    tariff: Tariff
    text: str
    warnings: tuple[str, ...] = ()


Understood = IntervalFile | PriceFile | TariffFile


class _MonthlyPrices(Refusal):
    """Nothing confirms which zone the monthly files' hours are in."""


def read_files(paths: Sequence[Path], zone: str, node: str, progress: Progress = no_progress) -> Understood:
    """One file of any kind, or any number of daily price files, loose or zipped."""
    members = [member for path in paths for member in _members(path)]
    found: list[Understood] = []
    skipped: list[str] = []
    for index, (name, read) in enumerate(members):
        progress(index, len(members))
        try:
            found.append(_understand(decode(read(), name), name, zone, node))
        except _MonthlyPrices:
            if len(members) == 1:
                raise
            skipped.append(f"{name} is a monthly price file and is skipped. The daily files are used.")
    prices = [each for each in found if isinstance(each, PriceFile)]
    if prices and len(prices) == len(found):
        return market_prices.combined(prices, skipped)
    if len(found) == 1:
        return found[0]
    if skipped and not found:
        raise Refusal("These are all monthly price files. Import the daily files (DA-LMP-SL-…) instead.")
    raise Refusal(
        f"There are {words.count(len(found), 'usable file')} here. Import one at a time; only price files go together."
    )


def is_record(text: str, name: str) -> bool:
    return name.lower().endswith(".json") or bool(re.match(r"\s*(\{|\[\s*\{)", text))


def read_tariff_record(text: str, name: str) -> TariffFile:
    written = text_of(urdb.tariff_table(read_record(text, name)))
    tariff = load_tariff(written, name)
    return TariffFile(tariff, written, tariff.notes)


def _understand(text: str, name: str, zone: str, node: str) -> Understood:
    if text.lstrip().startswith("<"):
        return read_green_button(text, name, zone)
    if is_record(text, name):
        return read_tariff_record(text, name)
    if name.lower().endswith(".toml") or re.search(r"^\s*\[\[charge\]\]", text[:100_000], re.MULTILINE):
        return TariffFile(load_tariff(text, name), text)
    if table := find_table(text, name, interval_table.is_heading):
        return interval_table.read_intervals(table, zone)
    if table := find_table(text, name, market_prices.is_heading):
        return market_prices.read_prices(table, node)
    if find_table(text, name, market_prices.is_monthly_heading):
        raise _MonthlyPrices(f"{name} is a monthly price file. Import the daily files (DA-LMP-SL-…) instead.")
    raise Refusal(
        f"{name} is not in a layout that the desk reads. Use Green Button XML, a CSV with the headings "
        "start and kwh, the market's daily price files, a tariff file or a URDB record."
    )


def _members(path: Path) -> Iterator[tuple[str, Callable[[], bytes]]]:
    if not (path.is_file() and zipfile.is_zipfile(path)):
        yield path.name, lambda: read_bytes(path)
        return
    try:
        with zipfile.ZipFile(path) as archive:
            listed = archive.infolist()
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        raise Refusal(f"{path.name} is a damaged zip. Download it again.") from None
    if any(member.filename == "[Content_Types].xml" for member in listed):
        raise Refusal(f"{path.name} is a spreadsheet or a document. Save the table as CSV, and import that.")
    if len(listed) > MOST_MEMBERS or sum(member.file_size for member in listed) > MOST_UNPACKED:
        raise Refusal(f"{path.name} holds over {MOST_MEMBERS:,} files or 4 GB. Import a year at a time.")
    for member in listed:
        name = member.filename.rpartition("/")[2]
        if name.lower().endswith((".csv", ".xml", ".toml", ".json")) and not name.startswith("."):
            yield name, lambda member=member: _unpack(path, member)  # type: ignore[misc]


def _unpack(path: Path, member: zipfile.ZipInfo) -> bytes:
    if member.file_size > MOST_BYTES:
        if "MONTHLY" in member.filename.upper():
            raise _MonthlyPrices(f"{member.filename} is a monthly price file. Import the daily files instead.")
        raise too_large(member.filename)
    try:
        with zipfile.ZipFile(path) as archive, archive.open(member) as file:
            return file.read(MOST_BYTES)
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError):
        raise Refusal(f"{member.filename} in {path.name} is damaged or locked. Download the zip again.") from None
