"""Reads the files that people bring, shows what is in them, and stores them all or nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path

from edmond_desk.advice.agreeing import disagreeing
from edmond_desk.desk import prices
from edmond_desk.desk.account_file import AccountFile, load_file
from edmond_desk.desk.office import current_office, load_office
from edmond_desk.desk.quoting import shipped_library
from edmond_desk.desk.session import Desk
from edmond_desk.metering.intervals import Channel, to_kwh
from edmond_desk.metering.merging import sort_against
from edmond_desk.readers.files import TariffFile, Understood, read_files
from edmond_desk.readers.mapping import AS_FOUND, ColumnMap
from edmond_desk.readers.market_prices import PriceFile
from edmond_desk.readers.office.fields import Known
from edmond_desk.readers.office.rows import OfficeFile, Placed, value_of
from edmond_desk.readers.series import IntervalFile, ManyMeters
from edmond_desk.store import accounts, intervals, meters, office
from edmond_desk.store.database import Db
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.model import Fact
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter
from edmond_desk.values.figures import money, number, quantity, round_quantity, total
from edmond_desk.values.measures import DELIVERED, GENERATED, REACTIVE, RECEIVED
from edmond_desk.values.period import DAY, DEFAULT_ZONE, Period, local, time_zone
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.utility import TariffText

__all__ = ["Counts", "IntervalFile", "ManyMeters", "OfficeFile", "PriceFile", "TariffFile", "Understood"]


@dataclass(frozen=True)
class Counts:
    added: int
    unchanged: int
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()


class _Rehearsed(Exception):
    """Rolls back an import that was only being tried."""


def read_brought(
    desk: Desk | None,
    paths: Sequence[Path],
    zone: str = "",
    node: str = "",
    progress: Progress = no_progress,
    mapping: ColumnMap = AS_FOUND,
) -> Understood:
    """Stores nothing. The zone and the node default to the utility's."""
    own = current_office(desk) if desk else None
    zone = zone or (own.utility.zone if own else DEFAULT_ZONE)
    time_zone(zone)
    tariffs = own.tariffs if own else shipped_library()
    node = node or prices.node_of(prices.market_tariff(tariffs))
    return read_files(paths, zone, node, progress, mapping, known_in(tariffs))


def known_in(tariffs: Library) -> Known:
    """A fact that several schedules share takes the choices of all. Which of them apply is the account's affair."""
    facts: dict[tuple[str, str], Fact] = {}
    choices: dict[str, dict[str, str]] = {}
    for fact in (fact for tariff in tariffs.all_newest() for fact in tariff.fact):
        facts.setdefault((fact.id, fact.label), fact)
        choices.setdefault(fact.id, {}).update(fact.choices)
    periods = dict.fromkeys(period.id for tariff in tariffs.all_newest() for period in tariff.time_of_use)
    return Known([fact.model_copy(update={"choices": choices[fact.id]}) for fact in facts.values()], list(periods))


def name_of(paths: Sequence[Path]) -> str:
    return paths[0].name if len(paths) == 1 else f"{paths[0].name} and {words.count(len(paths) - 1, 'other file')}"


def account_id_of(desk: Desk, number: str) -> int:
    with desk.database.reading() as db:
        account_id = accounts.id_of(db, number.strip().upper())
    if account_id is None:
        raise Refusal(f"There is no account {words.quoted(number)}. Check the number, with its leading zeros.")
    return account_id


def store_brought(
    desk: Desk, found: Understood, source: str, account_id: int | None = None, meter: str = "", rehearse: bool = False
) -> Counts:
    """With `rehearse`, says what would happen, or refuses as it would, and stores nothing."""
    if isinstance(found, OfficeFile):
        raise Refusal(f"{source} is a {found.kind} file, which the desk can read but not store. Enter it by hand.")
    if isinstance(found, ManyMeters):
        raise Refusal(f"{source} holds {len(found.meters):,} meters. Import one meter's data at a time.")
    try:
        with desk.database.writing() as db:
            if isinstance(found, PriceFile):
                counts = Counts(*prices.store_prices(desk, db, found, source))
            elif isinstance(found, TariffFile):
                counts = store_tariff(desk, db, found, f"Imported from {source}")
            elif account_id is None:
                raise Refusal(
                    "Interval data does not say whose it is. Open the account and import it from there, "
                    "or give --account on the command line."
                )
            else:
                counts = _store_intervals(
                    desk, db, found, source, load_file(db, account_id, with_intervals=False), meter
                )
            if rehearse:
                raise _Rehearsed
    except _Rehearsed:
        pass
    return counts


def _meter_for(file: AccountFile, number: str) -> Meter:
    serving = file.meters_in_service
    fitting = (
        [each for each in serving if each.number == number.strip().upper()]
        if number
        else file.service_meters or serving
    )
    if len(fitting) != 1:
        listed = (
            f"Its meters are {words.series(each.number for each in serving)}; say which."
            if serving
            else "Add one first."
        )
        raise Refusal(f"Account {file.account.number} has {'more than one' if fitting else 'no such'} meter. {listed}")
    return fitting[0]


def _store_intervals(
    desk: Desk, db: Db, found: IntervalFile, source: str, file: AccountFile, number_given: str
) -> Counts:
    meter, channels = _meter_for(file, number_given), dict(found.channels)
    if meter.production:
        # A production meter's own file calls its output plain kWh.
        output = channels.get(GENERATED, channels.get(DELIVERED))
        if output is None:
            raise Refusal(f"{source} has no kWh for a production meter. Choose the service meter.")
        channels = {GENERATED: output}
    serial = meters.interval_serial(db, file.premise.id)
    stored = intervals.of_meter(db, meter.id, serial)
    new: set[int] = set()
    for name, channel in channels.items():
        sorted_out = sort_against(channel, stored.get(name, Channel.of([])))
        if len(clash := sorted_out.conflicting):
            first = words.moment(local(int(clash.starts[0]), found.zone))
            raise Refusal(
                f"{source} overlaps the data stored for meter {meter.number} with other figures, in "
                f"{words.count(len(clash), 'interval')} from {first} ({number(to_kwh(clash.values[0]))} in the file). "
                "Nothing is stored. Check the account and the zone, or import only the new dates."
            )
        intervals.add(db, meter.id, serial + 1, name, sorted_out.new)
        new.update(sorted_out.new.starts.tolist())
    notes, doubts = [], []
    if new:
        billed = [each.inputs for each in file.periods]
        if file.service_meters == [meter] and (mismatch := disagreeing(billed, channels)[1]):
            doubts.append(f"{mismatch} Check that the file is this customer's.")
        first_day, last_day = (local(each, found.zone).date() for each in (min(new), max(new)))
        if billed and first_day < file.billed_to and last_day >= billed[0].period.start:
            notes.append(
                "Some of it is for dates already billed. Those bills stay as issued; rate comparisons use the data."
            )
        after = f"{words.count(len(new), 'interval')}, {span_text(found)}"
        desk.log(
            db,
            f"Interval data for meter {meter.number}",
            f"Imported from {source}",
            after=after,
            account_id=file.account.id,
        )
    return Counts(len(new), found.count - len(new), tuple(notes), tuple(doubts))


def store_tariff(desk: Desk, db: Db, found: TariffFile, why: str) -> Counts:
    tariff, own = found.tariff, load_office(desk, db)
    same = [
        each for each in office.tariff_texts(db) if (each.schedule, each.effective) == (tariff.id, tariff.effective)
    ]
    when = f"from {words.day(tariff.effective)}" if tariff.effective else "with no date"
    if same and own.tariffs.on(tariff.id, tariff.effective or date.min).model_dump() == tariff.model_dump():
        return Counts(0, 1)
    if any(each.billed_on for each in same):
        raise Refusal(
            f"Bills have been issued on {tariff.code} {when}, so that version cannot change. "
            "Give the new one a later effective date."
        )
    if tariff.id in own.tariffs and own.tariffs.newest(tariff.id).kind != tariff.kind:
        raise Refusal(
            f"{tariff.id} is already a {own.tariffs.newest(tariff.id).kind} schedule. Give this one an id of its own."
        )
    office.add_tariffs(db, [TariffText(tariff.id, tariff.effective, found.text)])
    notes = [f"It replaces the version {when}, which no bill has used."] if same else []
    if tariff.id not in own.tariffs and own.may_use(tariff):
        office.set_offered(db, {*own.offered, tariff.id})
        notes.append(f"{tariff.code} is added to the schedules offered.")
    desk.log(db, f"Tariff {tariff.id} {when}", why)
    return Counts(1, 0, tuple(notes))


def span_text(found: IntervalFile | ManyMeters) -> str:
    return " to ".join(words.moment(local(second, found.zone)) for second in found.span)


def particulars(found: IntervalFile | ManyMeters | OfficeFile[Placed] | TariffFile) -> list[tuple[str, str]]:
    """What was understood, for a person to check."""
    if isinstance(found, TariffFile):
        tariff = found.tariff
        return [
            ("Schedule", tariff.title),
            ("Issuer", tariff.issuer_name),
            ("In force", f"From {words.day(tariff.effective)}" if tariff.effective else "With no start date"),
            ("Charges", ", ".join(dict.fromkeys(charge.label for charge in tariff.charge))),
        ]
    if isinstance(found, OfficeFile):
        return _office_particulars(found)
    length = "a day" if found.minutes == 1440 else f"{found.minutes:,} minutes"
    rows = [
        ("Layout", found.layout),
        ("Intervals", f"{found.count:,} of {length}"),
        ("Dates", span_text(found)),
        ("Time zone", found.zone),
    ]
    if isinstance(found, ManyMeters):
        rows.insert(1, ("Meters", f"{len(found.meters):,}"))
    else:
        rows += [row for row in (("Meter", found.meter), ("Account", found.account)) if row[1]]
    return rows + [
        (f"{words.capital(name)} energy", quantity(round_quantity(energy), "kVArh" if name == REACTIVE else "kWh"))
        for name in (DELIVERED, RECEIVED, GENERATED, REACTIVE)
        if (energy := found.total(name)) is not None
    ]


def _office_particulars(found: OfficeFile[Placed]) -> list[tuple[str, str]]:
    """With the range of each date and the sum of each amount, to check against the old system's."""
    rows = [("Kind", words.capital(found.kind)), ("Rows", f"{len(found.rows):,}")]
    for field, heading in found.rows[0].origin.headings.items():
        values = [value_of(row, field) for row in found.rows]
        if days := [each for each in values if isinstance(each, date)]:
            rows.append((heading, " to ".join(dict.fromkeys(map(words.day, (min(days), max(days)))))))
        elif field in ("amount", "balance", "deposit", "banked_credit"):
            amounts = [each for each in values if isinstance(each, Decimal)]
            rows.append((heading, f"{money(total(amounts))} in all" if amounts else "Blank"))
    return rows


def daily_totals(found: IntervalFile, most_days: int = 800) -> list[tuple[date, Decimal | None]]:
    """Of the first channel, for a chart. A day with no data is None."""
    channel = next(iter(found.channels.values()))
    first, last = (local(second, found.zone).date() for second in (found.span[0], found.span[1] - 1))
    days = Period(max(first, last - DAY * most_days), last + DAY).dates()
    pieces = (channel.starting_in(Period(day, day + DAY).span(found.zone)) for day in days)
    return [(day, round_quantity(piece.total) if len(piece) else None) for day, piece in zip(days, pieces, strict=True)]
