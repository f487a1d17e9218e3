"""What a re-read says about the read that was on record, and the correction that it suggests."""

from collections.abc import Sequence
from decimal import Decimal

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections.mistake_form import Mistake, visit_key
from edmond_desk.desk.corrections.mistakes import reading_key
from edmond_desk.metering.read_estimates import advance, dial_range, respread
from edmond_desk.metering.registers import dial_text
from edmond_desk.store import orders
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter, Read
from edmond_desk.values.figures import plain
from edmond_desk.values.measures import measure
from edmond_desk.values.office.orders import ServiceOrder
from edmond_desk.values.record import Record

_MOST_FASTER = 3
"""How many times as fast as before the dials may have turned since a read, for the re-read to bear it out."""


class RereadFinding(Record, frozen=True):
    meter: Meter
    on_record: Read
    found: Read
    likely: Decimal
    """What the dials likely showed on the day of the read on record."""
    disagrees: bool

    @property
    def verdict(self) -> str:
        was, now, likely = (self.shown(value) for value in (self.on_record.value, self.found.value, self.likely))
        day = words.day(self.on_record.day)
        if not self.disagrees:
            return f"The re-read of {now} is consistent with the read of {was} on {day}."
        side = "high" if self.likely < self.on_record.value else "low"
        verdict = f"The re-read of {now} shows that the read of {was} on {day} was too {side}."
        if side == "low" and self.found.value < self.on_record.value:
            verdict += " That assumes that the dials rolled over, so check the re-read first."
        if self.likely != self.found.value:
            verdict += f" With the use spread evenly over the days, the meter showed about {likely} on that day."
        return verdict

    def shown(self, value: Decimal) -> str:
        return dial_text(value, self.meter.dials, self.found.measure)


def findings_of(desk: Desk, order: ServiceOrder) -> list[RereadFinding]:
    """For each register that was re-read. Those that disagree come first."""
    with desk.database.reading() as db:
        file, reads = load_file(db, order.account_id, with_intervals=False), orders.reads_of(db, [order.id])[order.id]
    meters = {meter.number: meter for meter in file.meters}
    findings = (
        _finding(file, meter, Read(meter.id, read.measure, order.closed_on or order.day, read.value))
        for read in reads
        if (meter := meters.get(read.meter))
    )
    return sorted(filter(None, findings), key=lambda finding: not finding.disagrees)


def correction_form(order: ServiceOrder, chosen: RereadFinding, findings: Sequence[RereadFinding]) -> dict[str, str]:
    """For Cancel and Rebill, which corrects one meter's reads of one day."""
    meter, day = chosen.meter, chosen.on_record.day
    form = {"kind": Mistake.READ.value, "read": visit_key(meter.id, day), "reason": f"Re-read on order {order.id}"}
    for finding in findings:
        if finding.disagrees and (finding.meter, finding.on_record.day) == (meter, day):
            form[reading_key(meter.id, day, finding.found.measure)] = plain(finding.likely)
    return form


def _finding(file: AccountFile, meter: Meter, found: Read) -> RereadFinding | None:
    first, last = file.account.first_day, min(found.day, file.account.end or found.day)
    reads = [read for read in file.service_of(meter.id).reads_of(meter, found.measure) if first <= read.day <= last]
    if not reads:
        return None
    *earlier, on_record = reads
    if measure(found.measure).is_demand:  # It was reset at the read, so only a look on the same day can check it.
        same_day = found.day == on_record.day
        return RereadFinding(meter, on_record, found, found.value, found.value != on_record.value) if same_day else None
    before = next((read for read in reversed(earlier) if not read.estimated), None)
    since = advance(meter, on_record, found)
    went_back = since * 2 >= dial_range(meter)
    if before is None or found.day == on_record.day or advance(meter, before, found) * 2 >= dial_range(meter):
        disagrees = went_back or (found.day == on_record.day and bool(since))
        return RereadFinding(meter, on_record, found, found.value if disagrees else on_record.value, disagrees)
    daily = advance(meter, before, on_record) / (on_record.day - before.day).days
    too_fast = since > daily * (found.day - on_record.day).days * _MOST_FASTER
    likely = respread(meter, before, [on_record], found)[0].value
    return RereadFinding(meter, on_record, found, likely, (went_back or too_fast) and likely != on_record.value)
