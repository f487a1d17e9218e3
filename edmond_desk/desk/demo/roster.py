"""Who is in the demo: the accounts written out in resources/demo.toml, then others made from its word lists."""

import tomllib
from collections.abc import Iterator
from decimal import Decimal
from enum import StrEnum
from random import Random

import msgspec

from edmond_desk.desk.core import shipped
from edmond_desk.values.record import Record
from edmond_desk.values.utility import Fee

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


def profiles(script: Script, count: int, seed: int, months: int) -> Iterator[Profile]:
    """Exactly `count`, of which one in ten has no read waiting."""
    random, unread = Random(seed), count // 10
    cast = script.accounts[:count]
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
        yield msgspec.structs.replace(profile, unread=is_unread)
    for index in range(others):
        trade = random.choices(script.trades, [trade.weight for trade in script.trades])[0]
        town = trade.profile.use != "commercial"
        first = random.choice(script.places if town or random.random() < 0.45 else script.owners)
        yield msgspec.structs.replace(
            trade.profile,
            name=f"{first} {random.choice(trade.kinds)}",
            street=f"{random.randrange(100, 3000 if count < 5000 else 20000)} {random.choice(script.streets)}",
            kwh=random.randint(*trade.kwh),
            district=EXEMPT if town else int(random.random() < 0.15),
            kvarh_share=trade.profile.kvarh_share * random.uniform(0.5, 1.3),
            on_peak_share=random.uniform(0.06, 0.2),
            months=FULL_HISTORY if len(cast) + index < WITH_FULL_HISTORY else months,
            unread=index * unread // others != (index + 1) * unread // others,
            owes=random.random() < 0.2,
        )
