"""A made-up town's own schedules, and homes that take several of its services."""

from datetime import date
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4

from edmond_desk.desk.core.nameplate import MeterSetup
from edmond_desk.desk.services.assignments import ServiceChoice
from edmond_desk.desk.services.starts import StartService, start_service
from tests.desk_tasks import open_account, take_in


def _schedule(code, service, *entries):
    head = (
        f'format = 1\nid = "town/{code}"\nname = "{service.capitalize()}"\nissuer_name = "Town"\nsource = "Made up"\n'
    )
    return f'{head}service = "{service}"\n{"".join(entries)}'


def _entry(section, name, keys):
    cite = "" if section == "fact" else 'cite = "1"\n'
    return f'[[{section}]]\nid = "{name}"\nlabel = "{name.replace("_", " ").capitalize()}"\n{cite}{keys}\n'


def _base(price, per="month"):
    return _entry("charge", "base_charge", f'kind = "fixed"\ngroup = "customer"\nper = "{per}"\nprice = {price}')


def _use(name, of, price, group="volume"):
    return _entry("charge", name, f'kind = "per_unit"\ngroup = "{group}"\nof = "{of}"\nprice = {price}')


SCHEDULES = {
    "R-1": _schedule("R-1", "electric", _base("10.00"), _use("energy", "kwh", "0.10", "energy")),
    "W-1": _schedule("W-1", "water", _base("15.00"), _use("water", "gallons", "5.00")),
    "S-1": _schedule(
        "S-1",
        "sewer",
        _entry("quantity", "winter_average", 'kind = "winter_average"\nof = "gallons"\ndefault = 6000'),
        _base("12.00"),
        _use("sewer", "winter_average", "4.00"),
    ),
    "S-2": _schedule("S-2", "sewer", _base("1.00", "day"), _use("sewer", "gallons", "6.00")),
    "T-1": _schedule("T-1", "trash", _base("18.00")),
}


def take_in_text(desk, text, name="file.csv"):
    with TemporaryDirectory() as folder:
        return take_in(desk, Path(folder, name), text)


def offer_schedules(desk):
    for code, text in SCHEDULES.items():
        take_in_text(desk, text, f"{code}.toml")


def start(desk, account_id, code, day="2026-01-01", **facts):
    """A water service gets a meter that stands at zero. Returns the service's key."""
    meter = None
    if code.startswith("W"):
        meter = MeterSetup(f"W{uuid4().hex[:8].upper()}", 7, Decimal(1), ("gallons",), {"gallons": Decimal(0)})
    choice = ServiceChoice(f"town/{code}", facts=facts)
    command = StartService(uuid4().hex, account_id, date.fromisoformat(day), choice, meter, "Asked")
    return start_service(desk, command).service


def open_home(desk, day="2026-01-01", services=("W-1", "S-1", "T-1"), **more):
    """With 1,000 kWh and 4,000 gallons, its bill is $110 + $35 + $36 (on the default) + $18 = $199."""
    account_id = open_account(desk, "town/R-1", day, ("kwh",), **{"name": "Example Household"} | more)
    for code in services:
        start(desk, account_id, code, day)
    return account_id
