"""The New Utility and Settings forms: their fields, and the commands that they spell."""

import re
from collections.abc import Sequence
from enum import StrEnum
from functools import partial
from io import BytesIO
from pathlib import Path

from msgspec.structs import replace

from edmond_desk.desk.admin.policies import PolicySection
from edmond_desk.desk.admin.policy_form import policy_form, read_policies
from edmond_desk.desk.admin.settings import (
    LABELS,
    LATE_BASES,
    CreateUtility,
    SaveSettings,
    filed_schedules,
    zone_choices,
)
from edmond_desk.desk.core.forms import REASON, YES, Field, FieldKind, Form, Reader, Section, yes_no
from edmond_desk.desk.core.languages import OwnTerms, language_names
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.output.pdfs import read_offset
from edmond_desk.documents.typefaces import unprintable
from edmond_desk.readers.sheets.text import read_bytes
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import typed
from edmond_desk.values.figures import plain
from edmond_desk.values.language import ENGLISH
from edmond_desk.values.office.utility import LateBase, Utility
from edmond_desk.values.period import DEFAULT_ZONE, time_zone
from edmond_desk.values.refusal import Refusal

_MOST_LOGO_BYTES = 10 * 2**20
_LOGO_PIXELS = (800, 340)
_WHOLE_NUMBERS = {
    "due_days": (1, 120),
    "notice_days": (1, 120),
    "read_high_percent": (5, 1000),
    "read_low_percent": (5, 100),
    "read_spreads": (0, 20),
    "read_least_kwh": (0, 100_000),
}
_CHECK_BOXES = ("working_days", "prorate", "last_version_only")


class SettingsPage(StrEnum):
    UTILITY = "Utility"
    SCHEDULES = "Rate Schedules"
    TERMS = "Payment Terms"
    READS = "Read Warnings"
    RULES = "Billing Rules"
    PRINTING = "Printed Bills"


def _setting(key: str, kind: FieldKind = FieldKind.TEXT, hint: str = "") -> Field:
    return Field(key, LABELS[key], kind, hint=hint)


def _letterhead_fields(zone: str) -> tuple[Field, ...]:
    return (
        _setting("name"),
        _setting("address", hint="Printed on the bill and on its payment stub."),
        _setting("phone", FieldKind.SHORT),
        Field("zone", LABELS["zone"], FieldKind.CHOICE, zone_choices(zone), default=DEFAULT_ZONE),
        Field("logo", "Logo", FieldKind.FILE, hint="A PNG or JPEG picture, if you have one."),
    )


def _offer_key(tariff: Tariff) -> str:
    return f"offer.{tariff.id}"


def _offer_fields(tariffs: list[Tariff]) -> tuple[Field, ...]:
    return tuple(Field(_offer_key(tariff), tariff.title, FieldKind.YES_NO, default=YES) for tariff in tariffs)


def _offerable(office: Office) -> list[Tariff]:
    return [tariff for tariff in office.tariffs.all_newest() if office.may_use(tariff)]


def new_utility_sections() -> list[Section]:
    return [
        Section("Your utility", _letterhead_fields(DEFAULT_ZONE)),
        Section("Rate schedules that you offer", _offer_fields(filed_schedules())),
    ]


def read_new_utility(form: Form) -> CreateUtility:
    """A filed schedule that the form does not mention is offered."""
    filed = filed_schedules()
    reader = Reader({**{_offer_key(tariff): YES for tariff in filed}, **form})
    utility = _read_letterhead(reader, Utility(""))
    command = CreateUtility(utility, _read_offered(reader, filed), reader.optional("logo", _read_logo))
    reader.refuse_if_any()
    return command


def settings_pages(office: Office, policies: Sequence[PolicySection] = ()) -> dict[str, list[Section]]:
    pages = {str(page): [Section(page, fields)] for page, fields in _own_pages(office).items()}
    for policy in policies:
        pages.setdefault(policy.page, []).append(Section(policy.title, policy.fields()))
    return {page: [*sections, Section("", (REASON,))] for page, sections in pages.items()}


def _own_pages(office: Office) -> dict[SettingsPage, tuple[Field, ...]]:
    letterhead = _letterhead_fields(office.utility.zone)
    if office.utility.logo_id:
        letterhead += (Field("no_logo", "Remove the logo from new bills", FieldKind.YES_NO),)
    number, check_box = FieldKind.NUMBER, FieldKind.YES_NO
    return {
        SettingsPage.UTILITY: letterhead,
        SettingsPage.SCHEDULES: _offer_fields(_offerable(office)),
        SettingsPage.TERMS: (
            _setting("due_days", number, "Counted from the bill date."),
            _setting("working_days", check_box),
            _setting("late_percent", number, "Leave it blank for no late charge."),
            Field("late_base", LABELS["late_base"], FieldKind.CHOICE, tuple(LATE_BASES.items())),
            _setting("notice_days", number, "After that, the account goes on the cutoff list."),
        ),
        SettingsPage.READS: (
            _setting("read_high_percent", number, "Above the same time last year."),
            _setting("read_low_percent", number, "Below the same time last year."),
            _setting("read_spreads", number, "A multiple of the account's typical variation. Enter 0 for none."),
            _setting("read_least_kwh", number, "kWh."),
        ),
        SettingsPage.RULES: (
            _setting("prorate", check_box, "Otherwise every period is billed as one month."),
            _setting("last_version_only", check_box, "Otherwise old and new prices each apply to their own days."),
        ),
        SettingsPage.PRINTING: (
            _setting("message"),
            *(Field(key, f"In {name}", hint="If it is blank, the English is printed.") for key, name, _ in _messages()),
            _setting("offset_right_mm", number, "Millimeters. A minus sign moves it left."),
            _setting("offset_down_mm", number, "Millimeters. A minus sign moves it up."),
        ),
    }


def _messages() -> list[tuple[str, str, str]]:
    """The field, name and code of each other language that the message on bills can be given in."""
    return [(f"message.{code}", name, code) for code, name in language_names().items() if code != ENGLISH]


def settings_form(office: Office, policies: Sequence[PolicySection] = ()) -> dict[str, str]:
    utility = office.utility
    form = {key: str(getattr(utility, key)) for key in ("name", "address", "phone", "zone", "message", *_WHOLE_NUMBERS)}
    form |= {key: yes_no(getattr(utility, key)) for key in _CHECK_BOXES}
    form |= {_offer_key(tariff): yes_no(tariff.id in office.offered) for tariff in _offerable(office)}
    own = office.policy(OwnTerms).languages
    form |= {key: own.get(code, {}).get(utility.message, "") for key, _, code in _messages()}
    form |= policy_form(office, policies)
    return form | {
        "late_base": utility.late_base,
        "late_percent": "" if utility.late_percent is None else plain(utility.late_percent),
        "offset_right_mm": plain(utility.offset_right_mm),
        "offset_down_mm": plain(utility.offset_down_mm),
    }


def read_settings(form: Form, office: Office, policies: Sequence[PolicySection] = ()) -> SaveSettings:
    """`office` is as it stood when the form was filled."""
    reader, tariffs = Reader(form), _offerable(office)
    utility = replace(
        _read_letterhead(reader, office.utility),
        late_base=reader.member("late_base", LateBase, "base of the late charge", office.utility.late_base),
        late_percent=reader.optional("late_percent", typed.parse_percent),
        message=_printed(reader, "message", "message", 300),
        logo_id=None if reader.is_checked("no_logo") else office.utility.logo_id,
        **{key: reader.is_checked(key) for key in _CHECK_BOXES},
        **read_offset(reader),
        **{
            key: reader.value(key, partial(typed.parse_whole, least=least, most=most), 0)
            for key, (least, most) in _WHOLE_NUMBERS.items()
        },
    )
    checked, logo = _read_offered(reader, tariffs), reader.optional("logo", _read_logo)
    unchecked = frozenset(tariff.id for tariff in tariffs) - checked
    changed = read_policies(reader, office, policies)
    messages = {code: _printed(reader, key, "message", 400) for key, _, code in _messages() if utility.message}
    command = SaveSettings(
        utility, reader.reason(), checked - office.offered, unchecked & office.offered, logo, changed, messages
    )
    reader.refuse_if_any()
    return command


def _read_letterhead(reader: Reader, utility: Utility) -> Utility:
    zone = reader.given("zone") or utility.zone
    reader.parse("zone", time_zone, zone)
    return replace(
        utility,
        name=_printed(reader, "name", "utility's name", 80, required=True),
        address=_printed(reader, "address", "address", 100),
        phone=re.sub(r"^(\d{3})(\d{3})(\d{4})$", r"\1-\2-\3", _printed(reader, "phone", "phone number", 40)),
        zone=zone,
    )


def _read_offered(reader: Reader, tariffs: list[Tariff]) -> frozenset[str]:
    offered = frozenset(tariff.id for tariff in tariffs if reader.is_checked(_offer_key(tariff)))
    if not offered:
        reader.add(_offer_key(tariffs[0]), "Select at least one rate schedule.")
    return offered


def _printed(reader: Reader, key: str, what: str, most: int, required: bool = False) -> str:
    text = reader.text(key, what, most, required)
    if letters := unprintable([text]):
        reader.add(key, f"Bills cannot be printed with {' '.join(letters)}. Write the {what} without those characters.")
    return text


def _read_logo(path: str) -> bytes:
    from PIL import Image

    content = BytesIO(read_bytes(Path(path), _MOST_LOGO_BYTES))
    try:
        with Image.open(content, formats=("PNG", "JPEG", "GIF", "BMP")) as image:
            if image.width * image.height > 40_000_000:
                raise ValueError
            picture = image.convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise Refusal(
            f"{Path(path).name} cannot be used as a logo. Choose a PNG or JPEG picture under 40 megapixels."
        ) from None
    picture.thumbnail(_LOGO_PIXELS)
    picture.save(file := BytesIO(), "PNG")
    return file.getvalue()
