"""Fills the short gaps in a period's interval data by estimate, on a supervisor's decision."""

from collections.abc import Iterator
from datetime import date

from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.metering import gap_estimates
from edmond_desk.metering.intervals import Channel
from edmond_desk.metering.usage import describe_gaps
from edmond_desk.store.backends.database import Db
from edmond_desk.store.metering import intervals
from edmond_desk.values.accounts import Meter
from edmond_desk.values.figures import number, round_quantity
from edmond_desk.values.measures import Flow
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.period import Period, Span
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class ChannelGaps(Record, frozen=True):
    meter: Meter
    name: Flow
    channel: Channel
    spans: list[Span]


class FillGaps(Record, frozen=True):
    account_id: int
    period: Period
    method: gap_estimates.FillMethod
    reason: str


class GapsFilled(Record, frozen=True):
    count: int


def gaps_in(db: Db, office: Office, file: ServiceFile, period: Period) -> Iterator[ChannelGaps]:
    for meter in file.meters:
        start, end = max(period.start, meter.installed), min(period.end, meter.removed or date.max)
        if start >= end:
            continue
        span = Period(start, end).span(office.rules.zone)
        for name, channel in intervals.of_meter(db, meter.id, file.interval_serial).items():
            if len(channel.touching(span)) and (spans := channel.gaps(span)):
                yield ChannelGaps(meter, name, channel, spans)


def fill_gaps(desk: Desk, command: FillGaps) -> GapsFilled:
    """Every gap of the period, or none."""
    supervisor_task = "fill a gap in interval data"
    with writing_account(desk, command.account_id, with_intervals=True, supervisor_task=supervisor_task) as (
        db,
        office,
        file,
    ):
        found, zone = list(gaps_in(db, office, file.first, command.period)), office.rules.zone
        for gaps in found:
            try:
                filled = Channel.joined(
                    [gap_estimates.filling(gaps.channel, span, command.method, zone) for span in gaps.spans]
                )
            except Refusal as refusal:
                raise Refusal(refusal.message, "method") from None
            intervals.add(db, gaps.meter.id, file.first.interval_serial + 1, gaps.name, filled, filled=True)
            before = describe_gaps(gaps.spans, zone, gaps.name)
            after = f"{gap_estimates.METHODS[command.method][0]}: {number(round_quantity(filled.total))}"
            desk.log(db, f"Gap filled for meter {gaps.meter.number}", command.reason, before, after, command.account_id)
            concede(desk, db, Concession.GAP_FILLED, command.account_id, None, after, command.reason)
        return GapsFilled(sum(len(gaps.spans) for gaps in found))
