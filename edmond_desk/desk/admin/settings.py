"""Makes a new utility, and changes its settings."""

from decimal import Decimal
from functools import cache
from zoneinfo import available_timezones

from msgspec.structs import replace

from edmond_desk.desk.admin.policies import SavePolicy, apply_policy
from edmond_desk.desk.core import shipped
from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.forms import differences
from edmond_desk.desk.core.session import Clock, Desk, system_clock
from edmond_desk.desk.letters.own_terms import apply_terms
from edmond_desk.store import bills, office_records, staff
from edmond_desk.store.backends.database import Db
from edmond_desk.store.backends.factory import new_database
from edmond_desk.store.backends.location import Location, locate
from edmond_desk.tariff.loader import load_tariff
from edmond_desk.tariff.model import Tariff
from edmond_desk.values.figures import plain
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.office.staff import Access
from edmond_desk.values.office.utility import LateBase, TariffText, Utility
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Conflict, Refusal

LABELS = {
    "name": "Name",
    "address": "Address",
    "phone": "Phone",
    "zone": "Time zone",
    "due_days": "Days to pay a bill",
    "working_days": "Count only business days toward the due date",
    "late_percent": "Late charge (%)",
    "late_base": "Charged on",
    "notice_days": "Days to pay after a notice",
    "read_high_percent": "High read (%)",
    "read_low_percent": "Low read (%)",
    "read_spreads": "Allowance for uneven accounts",
    "read_least_kwh": "Ignore differences under",
    "prorate": "Prorate short and long billing periods",
    "last_version_only": "Bill a whole period at the prices of its last day",
    "message": "Message on bills",
    "offset_right_mm": "Move address right",
    "offset_down_mm": "Move address down",
}
"""Each setting by its name in `Utility`, as the form and the change log call it."""
_TERMS = (
    "due_days",
    "working_days",
    "late_percent",
    "late_base",
    "notice_days",
    "read_low_percent",
    "prorate",
    "last_version_only",
)
"""The settings that bear on what customers pay."""
LATE_BASES = {
    LateBase.BILL: "The bill's own unpaid charges",
    LateBase.BALANCE: "The whole unpaid balance, except an opening balance",
    LateBase.BALANCE_WITH_OPENING: "The whole unpaid balance, including an opening balance",
}
_COMMON_ZONES = (
    "America/New_York", "America/Chicago", "America/Denver", "America/Phoenix", "America/Los_Angeles",
    "America/Anchorage", "Pacific/Honolulu", "America/Puerto_Rico",
)  # fmt: skip


class CreateUtility(Record, frozen=True):
    """`offered` are the ids of its rate schedules. `logo` is a PNG."""

    utility: Utility
    offered: frozenset[str]
    logo: bytes | None = None


class SaveSettings(Record, frozen=True):
    """`utility` has the version that the form showed. A schedule in neither set stays as it is."""

    utility: Utility
    reason: str
    offer: frozenset[str] = frozenset()
    withdraw: frozenset[str] = frozenset()
    new_logo: bytes | None = None
    policies: tuple[SavePolicy, ...] = ()
    messages: dict[str, str] = {}
    """The message on bills in other languages, by their codes."""


class SettingsSaved(Record, frozen=True):
    utility: Utility


known_zones = cache(available_timezones)
"""Finding them opens each zone's file."""


@cache
def zone_choices(zone: str) -> tuple[tuple[str, str], ...]:
    zones = (*_COMMON_ZONES, *sorted((known_zones() | {zone}) - set(_COMMON_ZONES)))
    return tuple((name, name.replace("_", " ")) for name in zones)


@cache
def _shipped_tariffs() -> list[tuple[Tariff, str]]:
    return [(load_tariff(text), text) for text in shipped.tariff_texts()]


def filed_schedules() -> list[Tariff]:
    return [tariff for tariff, _ in _shipped_tariffs() if not tariff.sample]


def store_new_utility(db: Db, utility: Utility, offered: list[str]) -> None:
    office_records.add_utility(db, utility)
    staff.put_access(db, Access())
    office_records.add_tariffs(
        db, [TariffText(tariff.id, tariff.effective, text) for tariff, text in _shipped_tariffs()]
    )
    office_records.set_offered(db, offered)


def create_utility(
    location: str | Location, command: CreateUtility, who: str = "", clock: Clock = system_clock
) -> SettingsSaved:
    with new_database(locate(location)) as (database, db):
        utility = replace(command.utility, logo_id=office_records.add_logo(db, command.logo) if command.logo else None)
        store_new_utility(db, utility, sorted(command.offered))
        Desk(database, who, clock).log(db, "Utility created", "First start", after=utility.name)
    return SettingsSaved(utility)


def save_settings(desk: Desk, command: SaveSettings) -> SettingsSaved:
    with desk.writing("change the settings") as db:
        old, new, was_offered = office_records.utility(db), command.utility, office_records.offered(db)
        if new.version != old.version:
            raise Conflict("Someone else changed the settings while you had them open, so yours were not saved.")
        if new.zone != old.zone and bills.count(db):
            raise Refusal(f"Bills have been issued in {old.zone}, so the time zone can no longer be changed.", "zone")
        if command.new_logo:
            new = replace(new, logo_id=office_records.add_logo(db, command.new_logo))
        offered = (was_offered | command.offer) - command.withdraw
        office_records.save_utility(db, new)
        office_records.set_offered(db, sorted(offered))
        before, after = _described(old), _described(new)
        for schedule in sorted(offered ^ was_offered):
            states = ("not offered", "offered") if schedule in offered else ("offered", "not offered")
            before[schedule], after[schedule] = states
        if before != after or not command.policies:
            desk.log(db, "Settings", command.reason, *differences(before, after, {label: label for label in after}))
        if terms := differences(before, after, {LABELS[key]: LABELS[key] for key in _TERMS})[1]:
            concede(desk, db, Concession.PRICES, None, None, terms, command.reason)
        for change in command.policies:
            apply_policy(desk, db, change, command.reason)
        for language, message in command.messages.items():
            apply_terms(desk, db, language, {new.message: message}, command.reason)
        return SettingsSaved(office_records.utility(db))


def saved_logo(desk: Desk) -> bytes | None:
    with desk.database.reading() as db:
        return office_records.logo(db, office_records.utility(db).logo_id)


def _described(utility: Utility) -> dict[str, str]:
    described = {label: _in_words(getattr(utility, key)) for key, label in LABELS.items()}
    return described | {"Logo": f"picture {utility.logo_id}" if utility.logo_id else ""}


def _in_words(setting: object) -> str:
    if isinstance(setting, bool):
        return "yes" if setting else "no"
    if isinstance(setting, LateBase):
        return LATE_BASES[setting]
    if isinstance(setting, Decimal):
        return plain(setting)
    return "" if setting is None else str(setting)
