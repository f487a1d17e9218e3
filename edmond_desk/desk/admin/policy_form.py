"""The subjects' sections of the Settings form."""

from collections.abc import Iterable

from msgspec.structs import replace

from edmond_desk.desk.admin.policies import PolicySection, SavePolicy, Setting
from edmond_desk.desk.core.forms import Reader
from edmond_desk.desk.core.office import Office
from edmond_desk.values import words
from edmond_desk.values.refusal import Refusal


def policy_form(office: Office, sections: Iterable[PolicySection]) -> dict[str, str]:
    return {
        section.key_of(setting.field.key): setting.text(office.policy(section.kind))
        for section in sections
        for setting in section.settings
    }


def read_policies(reader: Reader, office: Office, sections: Iterable[PolicySection]) -> tuple[SavePolicy, ...]:
    """Those that have changed."""
    changes = []
    for section in sections:
        was, faults = office.policy(section.kind), len(reader.fields)
        values = {setting.field.key: _read(reader, section, setting) for setting in section.settings}
        if len(reader.fields) > faults or (new := replace(was, **values)) == was:
            continue
        try:
            if section.check:
                section.check(new)
        except Refusal as refusal:
            for name, message in (refusal.fields or {section.settings[0].field.key: refusal.message}).items():
                reader.add(section.key_of(name), message)
        changes.append(SavePolicy(section, was, new))
    return tuple(changes)


def _read(reader: Reader, section: PolicySection, setting: Setting) -> object:
    key, choices = section.key_of(setting.field.key), dict(setting.field.choices)
    if choices and reader.chosen(key, choices, words.lower(setting.field.label)) not in choices:
        return None
    return reader.optional(key, setting.parse) if setting.optional else reader.value(key, setting.parse, None)
