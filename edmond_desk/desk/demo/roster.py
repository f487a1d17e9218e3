"""Who is in the demo: the accounts written out in resources/demo.toml, then others made from its word lists."""

import tomllib
from collections.abc import Callable, Iterator
from decimal import Decimal
from enum import StrEnum
from random import Random

import msgspec
from msgspec.structs import replace

from edmond_desk.desk.core import shipped
from edmond_desk.desk.demo.languages import language_for
from edmond_desk.values.language import ENGLISH
from edmond_desk.values.office.utility import Fee
from edmond_desk.values.record import Record

EXEMPT = -1
FULL_HISTORY = 24
WITH_FULL_HISTORY = 400
"""Accounts after these have a short one, so that a very large demo is quick to make."""


class LoadShape(StrEnum):
    """How an account's usage is made up. The last three have interval data."""

    MONTHLY = "monthly"
    DAILY = "daily"
    OFFICE = "office"
    PLANT = "plant"
    SOLAR = "solar"


class Hookup(Record, frozen=True):
    """A service besides electricity. Gallons are a month's: `outdoors` in July, and `leak` in the waiting month."""

    schedule: str
    facts: dict[str, str] = {}
    indoors: int = 0
    outdoors: int = 0
    leak: int = 0


class Profile(Record, frozen=True, forbid_unknown_fields=True):
    schedule: str = ""
    name: str = ""
    street: str = ""
    phone: str = ""
    note: str = ""
    generation: str = ""
    facts: dict[str, str] = {}
    use: str = "commercial"
    phases: str = "3"
    district: int = 0
    kwh: int = 0
    load_factor: float = 0.45
    kvarh_share: float = 0
    on_peak_share: float = 0.14
    multiplier: int = 1
    generator_kw: int = 0
    output: float = 0.2
    load: LoadShape = LoadShape.MONTHLY
    meters: int = 1
    months: int = FULL_HISTORY
    before: str = ""
    switched: int = 0
    moved: bool = False
    separate_statement: bool = False
    unread: bool = False
    owes: bool = False
    last_read: int | None = None
    fixed: dict[str, dict[str, int]] = {}
    old_months: int = 0
    """Billed by another system, before its `months`."""
    language: str = ENGLISH
    email: str = ""
    spouse: str = ""
    hookups: tuple[Hookup, ...] = ()

    @property
    def is_home(self) -> bool:
        return self.use == "residential"

    @property
    def has_intervals(self) -> bool:
        return self.load not in (LoadShape.MONTHLY, LoadShape.DAILY)


class Trade(Record, frozen=True, forbid_unknown_fields=True):
    weight: int
    kinds: list[str]
    kwh: tuple[int, int]
    profile: Profile


class District(Record, frozen=True, forbid_unknown_fields=True):
    name: str
    franchise: Decimal
    tax: Decimal


class Script(Record, frozen=True, forbid_unknown_fields=True):
    name: str
    address: str
    phone: str
    message: str
    city: str
    state: str
    zips: list[str]
    fallback: str
    offered: list[str]
    factors: dict[str, tuple[Decimal, Decimal]]
    districts: list[District]
    fees: list[Fee]
    owners: list[str]
    places: list[str]
    streets: list[str]
    trades: list[Trade]
    accounts: list[Profile]


def load_script() -> Script:
    return msgspec.convert(tomllib.loads(shipped.resource("demo.toml").read_text(encoding="utf-8")), Script)


def electric_profiles(script: Script, count: int, seed: int, months: int) -> Iterator[Profile]:
    """Businesses alone, as a utility that sells only electricity has them."""
    random = Random(seed)

    def other(number: int) -> Profile:
        billed = FULL_HISTORY if number <= WITH_FULL_HISTORY else months
        return replace(business(script, count, random), months=billed, language=language_for(number))

    return with_reads_waiting(script.accounts, count, other)


def with_reads_waiting(written: list[Profile], count: int, other: Callable[[int], Profile]) -> Iterator[Profile]:
    """Exactly `count`, of which one in ten has no read waiting. `other` makes the account of a given number."""
    unread, cast = count // 10, written[:count]
    others = count - len(cast)
    # A demo with too few other accounts leaves more of the written ones unread.
    lacking = unread - sum(profile.unread for profile in cast) - others
    for profile in cast:
        is_unread = profile.unread
        if not is_unread and lacking > 0 and profile.load is LoadShape.MONTHLY:
            is_unread, lacking = True, lacking - 1
        if is_unread and unread:
            unread -= 1
        else:
            is_unread = False
        yield replace(profile, unread=is_unread)
    for index in range(others):
        yield replace(other(len(cast) + index + 1), unread=index * unread // others != (index + 1) * unread // others)


def business(script: Script, count: int, random: Random) -> Profile:
    trade = random.choices(script.trades, [trade.weight for trade in script.trades])[0]
    is_public = trade.profile.use != "commercial"
    first = random.choice(script.places if is_public or random.random() < 0.45 else script.owners)
    return replace(
        trade.profile,
        name=f"{first} {random.choice(trade.kinds)}",
        street=f"{random.randrange(100, 3000 if count < 5000 else 20000)} {random.choice(script.streets)}",
        kwh=random.randint(*trade.kwh),
        district=EXEMPT if is_public else int(random.random() < 0.15),
        kvarh_share=trade.profile.kvarh_share * random.uniform(0.5, 1.3),
        on_peak_share=random.uniform(0.06, 0.2),
        owes=random.random() < 0.2,
    )
