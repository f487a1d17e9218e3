"""Use on a meter that is vacant, stopped or disconnected: a leak, a squatter or a bypass."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import files_of
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.metering.registers import register_use
from edmond_desk.store import accounts, orders
from edmond_desk.store.backends.database import Db
from edmond_desk.store.metering import idle_meters
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter, StepKind
from edmond_desk.values.figures import quantity
from edmond_desk.values.measures import VOLUMES, measure
from edmond_desk.values.office.orders import OrderKind, OrderStatus, ServiceOrder
from edmond_desk.values.period import Period
from edmond_desk.values.record import Record

_WHOLE_USE = ("kwh", *VOLUMES)
_SWITCHED = (OrderKind.CUTOFF, OrderKind.RECONNECT)
_CrewReads = dict[tuple[str, str, date], Decimal]
"""By meter number, measure and day."""


class IdleUse(Record, frozen=True):
    account_id: int
    account: str
    address: str
    meter: str
    standing: str
    period: Period
    used: str

    @property
    def sentence(self) -> str:
        when = f"from {words.day(self.period.start)} to {words.day(self.period.end)}"
        return f"Meter {self.meter} at {self.address} is {self.standing}, but recorded {self.used} {when}."


def idle_use(db: Db, since: date, until: date) -> list[IdleUse]:
    """As the reads from `since` through `until` show it."""
    found = []
    for file in files_of(db, idle_meters.read_while_idle(db, since, until)):
        switched = [order for order in orders.of_account(db, file.account.id) if order.kind in _SWITCHED]
        crew = _crew_reads(db, switched)
        for service in file.services:
            for standing, start, end in _idle_spans(db, file, service, switched):
                for meter in service.meters:
                    for period, used in _uses(service, meter, crew, start, end):
                        if since <= period.end <= until:
                            whose = file.account.id, file.account.number, file.premise.street
                            found.append(IdleUse(*whose, meter.number, standing, period, used))
    return found


def _crew_reads(db: Db, switched: Sequence[ServiceOrder]) -> _CrewReads:
    """A cutoff's and a reconnect's are kept on the order, since no bill ends on them."""
    reads = orders.reads_of(db, [order.id for order in switched]) if switched else {}
    return {
        (read.meter, read.measure, order.closed_on): read.value
        for order in switched
        if order.closed_on
        for read in reads[order.id]
    }


def _idle_spans(
    db: Db, file: AccountFile, service: ServiceFile, switched: Sequence[ServiceOrder]
) -> Iterator[tuple[str, date, date]]:
    if service.end:
        others = (tenant for tenant in accounts.tenants(db, file.premise.id) if tenant.id != file.account.id)
        later = (tenant.start for tenant in others if tenant.start >= (file.account.end or date.max))
        yield "stopped" if service.stops_alone else "vacant", service.end, min(later, default=date.max)
    cutoffs = (order for order in switched if order.kind is OrderKind.CUTOFF and order.status is OrderStatus.COMPLETED)
    left_on = {order.closed_on for order in cutoffs if order.service not in ("", service.key)}
    switchings = [step for step in file.steps if step.kind != StepKind.NOTICE]
    for step, following in zip(switchings, [*switchings[1:], None], strict=False):
        if step.kind == StepKind.DISCONNECT and step.day not in left_on:
            yield "disconnected", step.day, min(following.day if following else date.max, service.end or date.max)


def _uses(file: ServiceFile, meter: Meter, crew: _CrewReads, start: date, end: date) -> Iterator[tuple[Period, str]]:
    for name in (name for name in meter.registers if name in _WHOLE_USE):
        dials = {day: value for (number, of, day), value in crew.items() if (number, of) == (meter.number, name)}
        dials |= {read.day: read.value for read in file.reads_of(meter, name) if not read.estimated}
        for before, after in pairwise(sorted(day for day in dials if start <= day <= end)):
            if used := register_use("", name, dials[before], dials[after], meter.multiplier, meter.dials).usage:
                yield Period(before, after), quantity(used, measure(name).unit)
