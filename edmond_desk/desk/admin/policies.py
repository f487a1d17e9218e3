"""How a subject's settings are shown, typed and logged. It describes its `Policy` once, as a `PolicySection`."""

from collections.abc import Callable, Mapping
from enum import StrEnum
from functools import partial
from typing import Any

from msgspec.structs import replace

from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.forms import YES, Field, FieldKind, differences, yes_no
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.ledger.tender import parse_cents
from edmond_desk.store import policies
from edmond_desk.store.backends.database import Db
from edmond_desk.values import typed, words
from edmond_desk.values.figures import from_cents
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.office.policy import Policy
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Conflict


class Setting(Record, frozen=True):
    """One value of a policy. The field's key is its name there. If it is `optional`, a blank is None."""

    field: Field
    parse: Callable[[str], Any]
    show: Callable[[Any], str] = str
    optional: bool = False

    def text(self, policy: Policy) -> str:
        value = getattr(policy, self.field.key)
        return "" if value is None else self.show(value)

    def in_words(self, policy: Policy) -> str:
        text = self.text(policy)
        if self.field.kind == FieldKind.YES_NO:
            return "yes" if text == YES else "no"
        return dict(self.field.choices).get(text, text)


def money_setting(name: str, label: str, hint: str = "", optional: bool = False) -> Setting:
    """In cents."""
    field = Field(name, label, FieldKind.MONEY, hint=hint)
    return Setting(field, partial(parse_cents, or_zero=True), lambda cents: f"{from_cents(cents):,f}", optional)


def whole_setting(name: str, label: str, least: int, most: int, hint: str = "", optional: bool = False) -> Setting:
    field = Field(name, label, FieldKind.NUMBER, hint=hint)
    return Setting(field, partial(typed.parse_whole, least=least, most=most), str, optional)


def text_setting(name: str, label: str, most: int, hint: str = "") -> Setting:
    parse = partial(typed.parse_text, what=words.lower(label), most=most, required=False)
    return Setting(Field(name, label, hint=hint), parse)


def yes_no_setting(name: str, label: str, hint: str = "") -> Setting:
    return Setting(Field(name, label, FieldKind.YES_NO, hint=hint), YES.__eq__, yes_no)


def choice_setting(name: str, label: str, choices: Mapping[Any, str], hint: str = "") -> Setting:
    """`choices` gives the label of each member of a `StrEnum`."""
    members: dict[str, StrEnum] = {member.value: member for member in choices}
    return Setting(Field(name, label, FieldKind.CHOICE, tuple(choices.items()), hint), members.__getitem__)


class PolicySection(Record, frozen=True):
    """Sections that name the same `page` of Settings share it."""

    kind: type[Policy]
    page: str
    title: str
    settings: tuple[Setting, ...]
    about: str = ""
    check: Callable[[Any], None] | None = None
    """Given the changed policy, refuses values that do not go together. It names a setting as the field at fault."""
    shown: Callable[[Office], bool] | None = None
    bears_on_money: bool = True
    """If so, a change to it goes on the month's report."""

    def key_of(self, name: str) -> str:
        return f"{self.kind.key}.{name}"

    def fields(self) -> tuple[Field, ...]:
        return tuple(replace(setting.field, key=self.key_of(setting.field.key)) for setting in self.settings)


class SavePolicy(Record, frozen=True):
    """`was` is what the form showed. What the section does not show is left as it is stored."""

    section: PolicySection
    was: Policy
    new: Policy


def apply_policy(desk: Desk, db: Db, change: SavePolicy, reason: str) -> None:
    """Within a write that has checked the role."""
    section, stored = change.section, policies.get(db, change.section.kind)
    names = [setting.field.key for setting in section.settings]
    if any(getattr(stored, name) != getattr(change.was, name) for name in names):
        raise Conflict("Someone else changed the settings while you had them open, so yours were not saved.")
    policies.put(db, replace(stored, **{name: getattr(change.new, name) for name in names}))
    before, after = (
        {setting.field.key: setting.in_words(side) for setting in section.settings} for side in (stored, change.new)
    )
    labels = {setting.field.key: setting.field.label for setting in section.settings}
    old, new = differences(before, after, labels)
    desk.log(db, f"Settings: {section.title}", reason, old, new)
    if section.bears_on_money:
        concede(desk, db, Concession.PRICES, None, None, f"{section.title}. {new}", reason)
