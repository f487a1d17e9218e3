"""The whole database as CSV files in one zip, so that no record is locked in."""

import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output.saved_files import beside
from edmond_desk.documents.spreadsheet import write_csv
from edmond_desk.metering.intervals import to_kwh
from edmond_desk.store import bills
from edmond_desk.store.backends.database import Db
from edmond_desk.store.copies import dump
from edmond_desk.store.metering import intervals
from edmond_desk.values.period import local
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal

LINES = (
    "bill_id",
    "place",
    "group",
    "label",
    "quantity",
    "unit",
    "rate",
    "shares",
    "amount",
    "working",
    "cite",
    "service",
)
INTERVALS = ("meter_id", "meter", "channel", "start", "seconds", "value", "filled")


def _lines(db: Db) -> Iterator[Sequence[object]]:
    for bill_id, page in bills.every_page(db):
        for place, line in enumerate(page.bill.lines, 1):
            priced = (line.quantity, line.unit, line.rate, " × ".join(share.text for share in line.shares), line.amount)
            yield bill_id, place, line.group, line.label, *priced, " ".join(line.working), line.cite, line.service


def _intervals(db: Db, zone: str) -> Iterator[Sequence[object]]:
    for meter_id, number, serial in dump.interval_meters(db):
        filled = set(intervals.filled_starts(db, meter_id, serial))
        for name, channel in sorted(intervals.of_meter(db, meter_id, serial).items()):
            for start, seconds, value in zip(
                channel.starts.tolist(), channel.seconds.tolist(), channel.values.tolist(), strict=True
            ):
                yield meter_id, number, name, local(start, zone).isoformat(), seconds, to_kwh(value), start in filled


def _reporting(rows: Iterable[Sequence[object]], report_progress: Callable[[], None]) -> Iterator[Sequence[object]]:
    for done, row in enumerate(rows):
        if not done % 5000:
            report_progress()
        yield row


def export_all(desk: Desk, path: Path, progress: Progress = no_progress) -> list[str]:
    """As the records stood at one moment. Returns the names of the files in it."""
    if path.suffix.lower() != ".zip":
        raise Refusal(f"The export is a zip file. Name it {path.stem}.zip.")
    with desk.reading_whole() as db, beside(path, is_pdf=False) as part:
        desk.require(db, "export every record")
        tables: dict[str, tuple[Sequence[str], Iterable[Sequence[object]]]] = {
            name: (dump.columns_of(name), dump.rows_of(db, name)) for name in dump.table_names()
        }
        tables |= {"bill_line": (LINES, _lines(db)), "interval": (INTERVALS, _intervals(db, desk.utility().zone))}
        with zipfile.ZipFile(part, "w", zipfile.ZIP_DEFLATED) as archive:
            for done, (name, (columns, rows)) in enumerate(tables.items()):
                with archive.open(f"{name}.csv", "w", force_zip64=True) as file:
                    write_csv(file, columns, _reporting(rows, partial(progress, done, len(tables))))
            for logo_id, image in dump.logos(db):
                archive.writestr(f"logo-{logo_id}.png", image)
            names = archive.namelist()
        part.replace(path)
    return names
