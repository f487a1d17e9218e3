"""What a move can spare a customer, for the controls."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.services.assignments import ServiceRecords, service_name
from edmond_desk.ledger import aging
from edmond_desk.metering.registers import register_use
from edmond_desk.store.backends.database import Db
from edmond_desk.tariff.vocabulary import UNITS
from edmond_desk.values import words
from edmond_desk.values.accounts import Account, Read
from edmond_desk.values.figures import quantity
from edmond_desk.values.measures import GENERATED, RECEIVED, measure
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.record import Record


class Leaving(Record, frozen=True):
    day: date
    target: AccountFile | None
    """The account that the customer transfers to."""
    tenant_follows: bool


def concede_move_out(desk: Desk, db: Db, file: AccountFile, leaving: Leaving) -> None:
    account, today, what = file.account, desk.today(), f"Moved out on {words.day(leaving.day)}"
    if account.between_tenants and leaving.tenant_follows:
        return  # The tenant is billed from that day.
    if (days_back := (today - leaving.day).days) > 0:
        cents = _cost_of_days(file, days_back)
        estimate = f". The cost is estimated as {words.count(days_back, 'day')} of the last bill" if cents else ""
        concede(desk, db, Concession.BACKDATED_MOVE, account.id, cents, what + estimate, size=days_back)
    elif account.between_tenants:
        concede(desk, db, Concession.CHARGE_ENDED, account.id, None, "Owner's service ended with no tenant", size=0)
    if not (past_due := aging.past_due(file.entries, today)):
        return
    if target := leaving.target:  # A closed account cannot be cut off, and its deposit was the debt's only cover.
        what += f", to account {target.account.number}{', with the deposit' if file.deposit else ''}"
    concede(desk, db, Concession.DEBT_LEFT, account.id, past_due, what, supervisor=target is not None)


def _cost_of_days(file: AccountFile, days: int) -> int | None:
    """At each service's last bill, here or in the old system."""
    costs = []
    for service in file.open_services or file.services:
        bills = [(old.cents, old.inputs.period) for old in service.old_bills]
        bills += [(header.total_cents, header.inputs.period) for header in service.periods]
        costs += [cents * days // period.days for cents, period in bills[-1:] if cents and cents > 0]
    return sum(costs) or None


def concede_terms(
    desk: Desk, db: Db, office: Office, last: AccountFile, new: Account, services: Sequence[ServiceRecords]
) -> None:
    """Where the new tenant takes fewer services or carts than the address had, or takes one on another schedule."""
    taken = {terms.assignment.service: terms.assignment for terms in services}
    for service in last.services:
        was, now = service.assignment, taken.get(service.key)
        if now is None and was.schedule and not service.stops_alone:
            what = f"{service.service.label} service left out at the move-in"
            concede(desk, db, Concession.CHARGE_ENDED, new.id, None, what, size=0)
        elif now and was.schedule not in ("", now.schedule):
            what = f"Moved in on {service_name(office, now)}, where the last account had {service_name(office, was)}"
            concede(desk, db, Concession.SCHEDULE, new.id, None, what)
        elif now and (count := Decimal(now.facts.get(UNITS, 1))) < (had := Decimal(was.facts.get(UNITS, 1))):
            what = f"{service.service.label} units lowered from {had} to {count} at the move-in"
            concede(desk, db, Concession.CHARGE_ENDED, new.id, None, what, size=0)


def concede_openings(desk: Desk, db: Db, last: AccountFile, new: Account) -> None:
    """An opening read above the last account's final one passes over use. `last` has the opening reads too."""
    for service in last.services:
        for meter in (meter for meter in service.meters if meter.removed is None):
            for name in meter.registers:
                register = measure(name)
                if register.is_demand or register.channel in (GENERATED, RECEIVED):
                    continue
                reads = service.reads_of(meter, name)
                final, opening = (_read_by(reads, day) for day in (last.account.end or new.start, new.start))
                if final and opening and final.value != opening.value:
                    used = register_use("", name, final.value, opening.value, meter.multiplier, meter.dials).usage
                    what = f"Meter {meter.number}: {quantity(used, register.unit)} since {words.day(final.day)}"
                    concede(desk, db, Concession.UNBILLED_USE, new.id, None, f"{what}, before the move-in")
                    break  # The other registers measure the same use.


def _read_by(reads: Sequence[Read], day: date) -> Read | None:
    return next((read for read in reversed(reads) if read.day <= day), None)
