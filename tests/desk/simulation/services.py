"""Trash stops and starts again, a service added by mistake is removed, and a shared charge becomes a schedule."""

from edmond_desk.desk.accounts.recurring import AddRecurringCharge, add_recurring_charge
from edmond_desk.desk.services.restarts import RemoveService, ResumeService, remove_service, resume_service
from edmond_desk.desk.services.starts import StopService, stop_service
from edmond_desk.desk.workshop.shared_charges import MakeSchedule, make_schedule, shared_charges
from tests import homes
from tests.desk.simulation.town import request


def after_bills(town, number):
    account = town.of_kind("minimum")
    file = town.file(account)
    day, trash = file.billed_to, next((service for service in file.services if service.key == "trash"), None)
    if number == 1:
        key = homes.start(town.slipping, account, "T-1", str(day))
        remove_service(town.slipping, RemoveService(request(), account, key, "Wrong account"))
        town.step("service removed")
    elif number == 2:
        charge = AddRecurringCharge(account, "Alley fee", 425, False, day, None, "Council")
        town.both("alley fee", lambda desk: add_recurring_charge(desk, charge))
        town.both("schedule made", _make_schedule)
    elif trash and trash.end:
        town.both(
            "started again", lambda desk: resume_service(desk, ResumeService(request(), account, "trash", day, "Back"))
        )
    elif trash and number % 6 == 3:
        town.both("stopped", lambda desk: stop_service(desk, StopService(request(), account, "trash", day, "Away")))


def _make_schedule(desk):
    shared = next(charge for charge in shared_charges(desk) if charge.label == "Alley fee")
    make_schedule(desk, MakeSchedule(request(), shared, "AL-1", "alley", "Ordinance 12"))


def at_end(town, months):
    assert all(town.done[act] for act in ("service removed", "schedule made", "started again"))
