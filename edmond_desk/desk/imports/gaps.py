"""Fills the short gaps in a period's interval data, on someone's decision."""

from collections.abc import Iterator
from datetime import date

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, Field, Form, Section
from edmond_desk.desk.core.loader import editing, load_file
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.metering import filling
from edmond_desk.metering.intervals import Channel
from edmond_desk.metering.usage import describe_gaps
from edmond_desk.store import intervals
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter
from edmond_desk.values.figures import number, round_quantity
from edmond_desk.values.period import Period, Span


def _gaps(
    db: Db, office: Office, file: AccountFile, period: Period
) -> Iterator[tuple[Meter, str, Channel, list[Span]]]:
    for meter in (
        each for each in file.meters if each.installed < period.end and (each.removed or date.max) > period.start
    ):
        days = Period(max(period.start, meter.installed), min(period.end, meter.removed or date.max))
        for name, channel in intervals.of_meter(db, meter.id, file.interval_serial).items():
            if len(channel.touching(span := days.span(office.rules.zone))) and (gaps := channel.gaps(span)):
                yield meter, name, channel, gaps


def gap_sections(desk: Desk, account_id: int, period: Period) -> list[Section]:
    with desk.database.reading() as db:
        office, file = load_office(desk, db), load_file(db, account_id)
        said = [
            f"Meter {meter.number}: {describe_gaps(gaps, office.rules.zone, name)}"
            for meter, name, _, gaps in _gaps(db, office, file, period)
        ]
    methods = tuple((key, f"{text} (up to {hours} hours)") for key, (text, hours) in filling.METHODS.items())
    says = f"{' '.join(said)} The bill will say ESTIMATED. True data imported later replaces the estimate."
    return [
        Section("Fill by estimate", (Field("says", says, "note"), Field("method", "Method", "choice", methods), REASON))
    ]


def fill_gaps(desk: Desk, account_id: int, period: Period, form: Form) -> str:
    """Every gap of the period, or none."""
    with editing(desk, account_id, form, with_intervals=True, deed="fill a gap in interval data") as (
        db,
        office,
        file,
        reader,
    ):
        method, reason, count = reader.chosen("method", filling.METHODS, "method"), reader.reason(), 0
        reader.refuse_if_any()
        for meter, name, channel, gaps in list(_gaps(db, office, file, period)):
            with reader.at("method"):
                filled = Channel.joined([filling.filling(channel, gap, method, office.rules.zone) for gap in gaps])
                intervals.add(db, meter.id, file.interval_serial + 1, name, filled, filled=True)
                before, after = (
                    describe_gaps(gaps, office.rules.zone, name),
                    f"{filling.METHODS[method][0]}: {number(round_quantity(filled.total))}",
                )
                desk.log(db, f"Gap filled for meter {meter.number}", reason, before, after, account_id)
                count += len(gaps)
        reader.refuse_if_any()
        return f"{words.count(count, 'gap')} filled by estimate."
