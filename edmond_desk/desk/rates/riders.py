"""The riders that a utility sets up: charges per kWh, each priced by a monthly factor of its own."""

from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import office_records
from edmond_desk.tariff.vocabulary import TariffKind
from edmond_desk.values.issuers import issuer_of
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.office.utility import RiderSetup
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Problems
from edmond_desk.values.services import ELECTRIC


class SaveRider(Record, frozen=True):
    """With no `key`, it adds a rider."""

    issuer: str
    label: str
    first_month: RevenueMonth
    last_month: RevenueMonth | None
    reason: str
    key: str = ""


def issuer_names(office: Office) -> dict[str, str]:
    offered = office.offered_tariffs(TariffKind.RETAIL)
    return {tariff.issuer: tariff.issuer_name for tariff in offered if tariff.service == ELECTRIC}


def save_rider(desk: Desk, command: SaveRider) -> RiderSetup:
    with desk.writing("change a rider") as db:
        office, problems = load_office(desk, db), Problems()
        if not command.key and command.issuer not in issuer_names(office):
            problems.add("issuer", "Choose the schedules that the rider applies to.")
        if command.last_month and command.last_month < command.first_month:
            first = command.first_month.label
            problems.add("last_month", f"The last month is before the first month, {first}. Correct one of them.")
        riders = [rider for rider in office.riders if issuer_of(rider.key) == command.issuer]
        old = next((rider for rider in riders if rider.key == command.key), None)
        if any(rider.label.casefold() == command.label.casefold() for rider in riders if rider is not old):
            problems.add("label", "These schedules already have a rider with that name. Edit that one instead.")
        problems.refuse_if_any()
        new_key = f"{command.issuer}/rider_{len(riders) + 1}" if riders else f"{command.issuer}/rider"
        rider = RiderSetup(old.key if old else new_key, command.label, command.first_month, command.last_month)
        office_records.put_rider(db, rider)
        before = f"{old.label}: {rider_months(old)}" if old else ""
        desk.log(db, f"Rider {rider.label}", command.reason, before, f"{rider.label}: {rider_months(rider)}")
        concede(desk, db, Concession.PRICES, None, None, f"{rider.label}: {rider_months(rider)}", command.reason)
        return rider


def rider_months(rider: RiderSetup) -> str:
    if rider.last_month:
        return f"{rider.first_month.short} to {rider.last_month.short}"
    return f"From {rider.first_month.short}"
