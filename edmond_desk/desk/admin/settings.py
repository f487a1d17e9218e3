"""Makes a new utility, and changes its settings."""

import re
from functools import cache, partial
from io import BytesIO
from pathlib import Path
from zoneinfo import available_timezones

import msgspec

from edmond_desk.desk.core import shipped
from edmond_desk.desk.core.forms import REASON, YES, Field, FieldKind, Form, Reader, Section, changes_between, yes_no
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Clock, Desk, system_clock
from edmond_desk.desk.output.pdfs import read_offset
from edmond_desk.documents.fonts import unprintable
from edmond_desk.readers.sheets.text import read_bytes
from edmond_desk.store import bills, office, staff
from edmond_desk.store.backends.database import Db
from edmond_desk.store.backends.location import Location, locate
from edmond_desk.store.backends.opening import new_database
from edmond_desk.tariff.loading import load_tariff
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.vocabulary import FederalHoliday
from edmond_desk.values import typed, words
from edmond_desk.values.figures import plain
from edmond_desk.values.period import DEFAULT_ZONE, time_zone
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.staff import Access
from edmond_desk.values.utility import LateBase, TariffText, Utility

MOST_LOGO_BYTES = 10 * 2**20
_LOGO_PIXELS = (800, 340)
_READ_LIMITS = {
    "read_high_percent": (5, 1000),
    "read_low_percent": (5, 100),
    "read_spreads": (0, 20),
    "read_least_kwh": (0, 100_000),
}
_LATE_BASES = (
    (LateBase.BILL, "The bill's own unpaid charges"),
    (LateBase.BALANCE, "The whole unpaid balance, except an opening balance"),
    (LateBase.BALANCE_WITH_OPENING, "The whole unpaid balance, including an opening balance"),
)
_COMMON_ZONES = (
    "America/New_York", "America/Chicago", "America/Denver", "America/Phoenix", "America/Los_Angeles",
    "America/Anchorage", "Pacific/Honolulu", "America/Puerto_Rico",
)  # fmt: skip


def shipped_tariffs() -> list[Tariff]:
    return [load_tariff(text) for text in shipped.tariff_texts()]


def store_new_utility(db: Db, utility: Utility, offered: list[str]) -> None:
    office.add_utility(db, utility)
    staff.put_access(db, Access())
    texts = [(load_tariff(text), text) for text in shipped.tariff_texts()]
    office.add_tariffs(db, [TariffText(tariff.id, tariff.effective, text) for tariff, text in texts])
    office.set_offered(db, offered)


@cache
def zone_choices(zone: str) -> tuple[tuple[str, str], ...]:
    zones = (*_COMMON_ZONES, *sorted((available_timezones() | {zone}) - set(_COMMON_ZONES)))
    return tuple((name, name.replace("_", " ")) for name in zones)


def _identity(zone: str) -> Section:
    return Section(
        "The utility",
        (
            Field("name", "Name"),
            Field("address", "Address", hint="Printed on the bill and on its stub."),
            Field("phone", "Phone", "short"),
            Field("logo", "Logo", "file", hint="A PNG or JPEG picture, if you have one."),
            Field(
                "zone",
                "Time zone",
                "choice",
                zone_choices(zone),
                default=DEFAULT_ZONE,
            ),
        ),
    )


def _offers(tariffs: list[Tariff]) -> Section:
    fields = (Field(f"offer.{each.id}", each.title, "yes_no", default=YES) for each in tariffs)
    return Section("Schedules offered", tuple(fields))


def new_utility_sections() -> list[Section]:
    return [_identity(DEFAULT_ZONE), _offers([tariff for tariff in shipped_tariffs() if not tariff.sample])]


def _read_logo(path: str) -> bytes:
    from PIL import Image

    try:
        with Image.open(
            BytesIO(read_bytes(Path(path), MOST_LOGO_BYTES)), formats=("PNG", "JPEG", "GIF", "BMP")
        ) as image:
            if image.width * image.height > 40_000_000:
                raise ValueError
            picture = image.convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise Refusal(
            f"{Path(path).name} is not a picture that the desk can use. Choose a PNG or JPEG under 40 megapixels."
        ) from None
    picture.thumbnail(_LOGO_PIXELS)
    picture.save(file := BytesIO(), "PNG")
    return file.getvalue()


def _printed(reader: Reader, key: str, what: str, most: int, required: bool = False) -> str:
    text = reader.text(key, what, most, required)
    if letters := unprintable([text]):
        reader.add(key, f"The bill's typeface lacks {' '.join(letters)}. Write the {what} without them.")
    return text


def _read_identity(reader: Reader, utility: Utility, tariffs: list[Tariff]) -> tuple[Utility, bytes | None, list[str]]:
    zone = reader.given("zone") or utility.zone
    reader.parse("zone", time_zone, zone)
    offered = [tariff.id for tariff in tariffs if reader.ticked(f"offer.{tariff.id}")]
    if not offered:
        reader.add(f"offer.{tariffs[0].id}", "Tick at least one schedule.")
    named = msgspec.structs.replace(
        utility,
        name=_printed(reader, "name", "utility's name", 80, required=True),
        address=_printed(reader, "address", "address", 100),
        phone=re.sub(r"^(\d{3})(\d{3})(\d{4})$", r"\1-\2-\3", _printed(reader, "phone", "phone number", 40)),
        zone=zone,
    )
    return named, reader.optional("logo", _read_logo), offered


def create_utility(location: str | Location, form: Form, who: str = "", clock: Clock = system_clock) -> None:
    """A schedule that the form does not mention is offered, if it is a filed one."""
    filed = [tariff for tariff in shipped_tariffs() if not tariff.sample]
    reader = Reader({**{f"offer.{tariff.id}": YES for tariff in filed}, **form})
    utility, logo, offered = _read_identity(reader, Utility(""), filed)
    reader.refuse_if_any()
    with new_database(locate(location)) as (database, db):
        store_new_utility(
            db, msgspec.structs.replace(utility, logo_id=office.add_logo(db, logo) if logo else None), offered
        )
        Desk(database, who, clock).log(db, "Utility created", "First start", after=utility.name)


def _offerable(own: Office) -> list[Tariff]:
    return [tariff for tariff in own.tariffs.all_newest() if own.may_use(tariff)]


def settings_sections(own: Office) -> list[Section]:
    identity = _identity(own.utility.zone)
    if own.utility.logo_id:
        identity = Section(
            identity.title, (*identity.fields, Field("no_logo", "Take the present logo off new bills", "yes_no"))
        )
    terms = (
        Field("due_days", "Due after", "number", hint="Days, where the schedule sets no terms of its own."),
        Field("working_days", "Count working days only", "yes_no"),
        Field("late_percent", "Late charge, %", "number", hint="Blank for none."),
        Field("late_base", "Charged on", FieldKind.CHOICE, _LATE_BASES, "Applies to bills issued from now on."),
        Field("notice_days", "A notice gives", "number", hint="Days to pay, before the cutoff list."),
    )
    rulings = (
        Field("prorate", "Prorate short and long periods by their days", "yes_no"),
        Field("last_version_only", "When prices change within a period, use the last day's", "yes_no"),
    )
    read_limits = (
        Field("read_high_percent", "High read, %", FieldKind.NUMBER, hint="Above the same time last year."),
        Field("read_low_percent", "Low read, %", FieldKind.NUMBER, hint="Below the same time last year."),
        Field(
            "read_spreads",
            "Allowance for uneven accounts",
            FieldKind.NUMBER,
            hint="Times the account's typical variation. Enter 0 for none.",
        ),
        Field("read_least_kwh", "Ignore differences under", FieldKind.NUMBER, hint="kWh."),
    )
    printing = (
        Field("message", "Message on bills"),
        Field("offset_right_mm", "Address right, mm", "number"),
        Field("offset_down_mm", "Address down, mm", "number", hint="A minus moves it left or up."),
    )
    return [
        identity,
        _offers(_offerable(own)),
        Section("Payment terms", terms),
        Section("High and low read warnings", read_limits),
        Section("Rulings", rulings),
        Section("Printing", printing),
        Section("", (REASON,)),
    ]


def settings_form(own: Office) -> dict[str, str]:
    utility = own.utility
    return {
        **{
            key: str(getattr(utility, key))
            for key in ("name", "address", "phone", "zone", "message", "due_days", "notice_days", "version")
        },
        **{key: yes_no(getattr(utility, key)) for key in ("working_days", "prorate", "last_version_only")},
        **{key: str(getattr(utility, key)) for key in _READ_LIMITS},
        **{key: plain(getattr(utility, key)) for key in ("offset_right_mm", "offset_down_mm")},
        **{f"offer.{tariff.id}": yes_no(tariff.id in own.offered) for tariff in _offerable(own)},
        "late_base": utility.late_base,
        "late_percent": "" if utility.late_percent is None else plain(utility.late_percent),
    }


def save_settings(desk: Desk, form: Form) -> None:
    with desk.writing("change the settings") as db:
        own, reader = load_office(desk, db), Reader(form)
        utility, logo, offered = _read_identity(reader, own.utility, _offerable(own))
        if utility.zone != own.utility.zone and bills.count(db):
            reader.add("zone", f"Bills have been issued in {own.utility.zone}, so the zone must stay as it is.")
        utility = msgspec.structs.replace(
            utility,
            due_days=reader.value("due_days", lambda text: typed.parse_whole(text, 1, 120), 0),
            notice_days=reader.value("notice_days", lambda text: typed.parse_whole(text, 1, 120), 0),
            late_base=reader.member("late_base", LateBase, "base of the late charge", utility.late_base),
            late_percent=reader.optional("late_percent", typed.parse_percent),
            message=_printed(reader, "message", "message", 300),
            version=int(form.get("version", utility.version)),
            **{key: reader.ticked(key) for key in ("working_days", "prorate", "last_version_only")},
            **read_offset(reader),
            **{
                key: reader.value(key, partial(typed.parse_whole, least=least, most=most), 0)
                for key, (least, most) in _READ_LIMITS.items()
            },
        )
        reason = reader.reason()
        reader.refuse_if_any()
        logo_id = office.add_logo(db, logo) if logo else None if reader.ticked("no_logo") else utility.logo_id
        office.save_utility(db, msgspec.structs.replace(utility, logo_id=logo_id))
        office.set_offered(db, offered)
        sections = settings_sections(own)
        desk.log(db, "Settings", reason, *changes_between(lambda _: sections, settings_form(own), form))


def holiday_sections() -> list[Section]:
    fields = (
        Field(
            "holiday",
            "Holiday",
            "choice",
            tuple((name, name) for name in FederalHoliday),
            default="Independence Day",
        ),
        Field("day", "Observed on", "short", hint="For that year only, on schedules that name the holiday."),
        Field("usual", "Go back to the usual date in that year", "yes_no"),
        REASON,
    )
    return [Section("Set a year's date", fields)]


def set_holiday(desk: Desk, form: Form) -> None:
    reader = Reader(form)
    name, day, reason = (
        reader.given("holiday"),
        reader.parse("day", typed.parse_date, reader.given("day")),
        reader.reason(),
    )
    if name not in tuple(FederalHoliday):
        reader.add("holiday", "Choose a holiday.")
    reader.refuse_if_any()
    assert day is not None
    usual = reader.ticked("usual")
    with desk.writing("set a holiday's date") as db:
        office.set_holiday_date(db, name, day.year, None if usual else day)
        desk.log(db, f"{name} {day.year}", reason, after="The usual date" if usual else words.day(day))
