"""The town around the electric utility: its homes, and who takes water, sewer, trash and stormwater."""

import tomllib
from collections.abc import Iterator
from random import Random

import msgspec
from msgspec.structs import replace

from edmond_desk.desk.core import shipped
from edmond_desk.desk.demo import roster
from edmond_desk.desk.demo.languages import SPANISH
from edmond_desk.desk.demo.people import RENTALS
from edmond_desk.desk.demo.plans import BUDGET_ACCOUNTS
from edmond_desk.desk.demo.roster import FULL_HISTORY, Hookup, Profile, Script
from edmond_desk.store.search.terms import words_of
from edmond_desk.tariff.vocabulary import METER_SIZE, UNITS
from edmond_desk.values.language import ENGLISH
from edmond_desk.values.office.taxes import Jurisdiction
from edmond_desk.values.office.utility import Fee
from edmond_desk.values.record import Record

_RECENT_BILLS, _YEAR = 3, 13
"""Five services take a while to bill, so most accounts have the rest of their year as an old system's history."""
_IN_TOWN = 2000
"""Most accounts after these are in the county and take only electricity, so that a large demo is quick to make."""
_METER_SIZES = ((8000, "5/8 in"), (20_000, "1 in"), (100_000, "2 in"))
_APARTMENT_NOTE = "This apartment has a landlord, into whose name service goes whenever a tenant moves out."


class Family(Record, frozen=True, forbid_unknown_fields=True):
    weight: int
    given: list[str]
    surnames: list[str]
    spanish_share: float = 0


class Household(Record, frozen=True, forbid_unknown_fields=True):
    """Usage is a month's: the year's average kWh, indoor gallons, and the sprinklers' gallons in July."""

    name: str
    street: str
    note: str = ""
    spouse: str = ""
    kwh: int = 0
    gallons: int = 0
    sprinkler: int = 0
    leak: int = 0
    carts: int = 1
    in_town: bool = True
    language: str = ENGLISH
    gets_email: bool = False
    months: int = FULL_HISTORY
    owes: bool = False
    unread: bool = False


class TownScript(Record, frozen=True, forbid_unknown_fields=True):
    name: str
    message: str
    fees: list[Fee]
    streets: list[str]
    taxes: list[tuple[Jurisdiction, ...]]
    classes: dict[str, str]
    spanish: dict[str, str]
    families: list[Family]
    gallons: dict[str, int]
    homes: list[Household]


def load_town() -> TownScript:
    return msgspec.convert(tomllib.loads(shipped.resource("demo-town.toml").read_text(encoding="utf-8")), TownScript)


def sample_rates() -> list[str]:
    return [path.read_text(encoding="utf-8") for path in sorted(shipped.resource("demo-rates").glob("*.toml"))]


def town_profiles(script: Script, town: TownScript, count: int, seed: int, months: int) -> Iterator[Profile]:
    """The written businesses and homes come first. Of the rest, about one in eight is a business."""
    random = Random(seed)
    cast = [_with_water(profile, town.gallons.get(profile.name, 0)) for profile in script.accounts]
    cast += map(_home, town.homes)

    def other(number: int) -> Profile:
        in_town = number <= _IN_TOWN or number % 100 == 0
        if number not in RENTALS and random.random() < 0.12:
            profile = roster.business(script, count, random)
            takes_water = in_town and profile.district == 0
            profile = _with_water(profile, random.randrange(2000, 30_000) if takes_water else 0)
        else:
            profile = _home(_household(town, number, in_town, count, random))
        if number > roster.WITH_FULL_HISTORY:
            return replace(profile, months=months)
        billed = max(months, _YEAR if number in BUDGET_ACCOUNTS else _RECENT_BILLS)
        return replace(profile, months=billed, old_months=max(_YEAR - billed, 0))

    return roster.with_reads_waiting(cast, count, other)


def _household(town: TownScript, number: int, in_town: bool, count: int, random: Random) -> Household:
    family = random.choices(town.families, [family.weight for family in town.families])[0]
    size, surname = random.triangular(0.45, 1.9, 0.85), random.choice(family.surnames)
    given, spouse = random.sample(family.given, 2)
    home = Household(
        f"{given} {surname}",
        f"{random.randrange(100, 3000 if count < 5000 else 20000)} {random.choice(town.streets)}",
        spouse=f"{spouse} {surname}" if size > 1.05 else "",
        kwh=round(1050 * size * random.uniform(0.85, 1.15)),
        gallons=round(4200 * size * random.uniform(0.75, 1.25)) if in_town else 0,
        sprinkler=random.randrange(6000, 18_000) if in_town and size > 1.3 and random.random() < 0.35 else 0,
        carts=2 if size > 1.1 and random.random() < 0.45 else 1,
        in_town=in_town,
        language=SPANISH if random.random() < family.spanish_share else ENGLISH,
        gets_email=random.random() < 0.08,
        owes=random.random() < 0.14,
    )
    if number not in RENTALS:
        return home
    door = RENTALS.index(number) + 1
    street, note = f"520 W Locust St Apt {door}", _APARTMENT_NOTE if door == 1 else ""
    return replace(home, street=street, note=note, kwh=home.kwh // 2, gallons=home.gallons // 2, sprinkler=0, carts=0)


def _home(home: Household) -> Profile:
    hookups = []
    if home.gallons:
        outdoors = home.gallons * 4 // 5 if home.carts and not home.sprinkler else 0
        hookups.append(Hookup("sample/WTR", {METER_SIZE: "5/8 in"}, home.gallons, outdoors, home.leak))
    if home.sprinkler:
        hookups.append(Hookup("sample/IRR", {METER_SIZE: "1 in"}, outdoors=home.sprinkler))
    if home.in_town:
        hookups.append(Hookup("sample/SWR"))
        if home.carts:
            hookups += [Hookup("sample/CART", {UNITS: str(home.carts)}), Hookup("sample/STORM", {UNITS: "1"})]
    return Profile(
        "sample/RES" if home.kwh else "",
        home.name,
        home.street,
        note=home.note,
        use="residential",
        phases="1",
        district=int(not home.in_town),
        kwh=home.kwh,
        months=home.months,
        unread=home.unread,
        owes=home.owes,
        language=home.language,
        email=f"{'.'.join(words_of(home.name))}@example.com" if home.gets_email else "",
        spouse=home.spouse,
        hookups=tuple(hookups),
    )


def _with_water(business: Profile, gallons: int) -> Profile:
    if not gallons:
        return business
    size = next((size for most, size in _METER_SIZES if gallons <= most), "4 in")
    water = Hookup("sample/WTR", {METER_SIZE: size}, gallons, gallons // 5)
    drainage = Hookup("sample/STORM", {UNITS: str(min(2 + gallons // 6000, 40))})
    return replace(business, hookups=(water, Hookup("sample/SWC"), drainage))
