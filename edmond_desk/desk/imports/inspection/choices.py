"""What a person says about how to read a file. Nothing here needs the records."""

import re
from collections.abc import Sequence
from pathlib import Path

from edmond_desk.readers.files import Understood
from edmond_desk.readers.mapping import AS_FOUND, ColumnMap
from edmond_desk.readers.office.fields import FIELDS, TariffTerms
from edmond_desk.readers.series import NO_CHOICES, ManyMeters, MeterChoices
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.model import Fact
from edmond_desk.values import words
from edmond_desk.values.measures import measure
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class FileChoice(Record, frozen=True):
    """The files, and all that a person has said about how to read them and whose they are."""

    paths: Sequence[Path]
    mapping: ColumnMap = AS_FOUND
    zone: str = ""
    choices: MeterChoices = NO_CHOICES
    series: str = ""
    account_id: int | None = None
    meter: str = ""
    node: str = ""
    layout: str = ""


def known_in(tariffs: Library) -> TariffTerms:
    """A fact that several schedules share takes the choices of all. Which of them apply depends on the account."""
    facts: dict[tuple[str, str], Fact] = {}
    choices: dict[str, dict[str, str]] = {}
    for fact in (fact for tariff in tariffs.all_newest() for fact in tariff.fact):
        facts.setdefault((fact.id, fact.label), fact)
        choices.setdefault(fact.id, {}).update(fact.choices)
    periods = dict.fromkeys(period.id for tariff in tariffs.all_newest() for period in tariff.time_of_use)
    periods |= dict.fromkeys(measure(name).time_of_use for tariff in tariffs.all_newest() for name in tariff.supplied)
    return TariffTerms(
        [fact.model_copy(update={"choices": choices[fact.id]}) for fact in facts.values()], list(periods)
    )


def _field_named(text: str) -> str:
    """By its key or its template's heading, in any case."""

    def tidy(name: str) -> str:
        return re.sub("[ -]+", "_", name.strip().casefold())

    headed = {tidy(field.heading): field.key for fields in FIELDS.values() for field in fields}
    return headed.get(tidy(text), tidy(text).removesuffix("_read"))


def typed_mapping(pairs: Sequence[str], kind: str, sheet: str) -> ColumnMap:
    """From the command line's HEADING=FIELD."""
    if wrong := [pair for pair in pairs if "=" not in pair]:
        raise Refusal(f'{words.quoted(wrong[0])} is not a mapping. Write it like "Acct Ref=account".')
    columns = {heading.strip(): _field_named(key) for heading, _, key in (pair.rpartition("=") for pair in pairs)}
    return ColumnMap(columns, kind.casefold(), sheet) if columns or kind or sheet else AS_FOUND


NO_LAYOUT = "none"
"""In place of a layout's name: read the file by its own headings."""


_MOST_LISTED = 10


def name_of(paths: Sequence[Path]) -> str:
    return paths[0].name if len(paths) == 1 else f"{paths[0].name} and {words.count(len(paths) - 1, 'other file')}"


def one_of(found: Understood, series: str) -> Understood:
    """One meter of a file that has many."""
    if not series:
        return found
    meters = found.meters if isinstance(found, ManyMeters) else {}
    if series not in meters:
        has = f"It has {words.series(list(meters)[:_MOST_LISTED])}." if meters else "It is not a file of many meters."
        raise Refusal(f"The file has no meter {words.quoted(series)}. {has}")
    return meters[series]
