"""A tariff's own words that a customer may read, each of which needs a translation."""

from collections.abc import Iterator

from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.parts import Part
from edmond_desk.tariff.vocabulary import FactKind
from edmond_desk.values.measures import spoken
from edmond_desk.values.messages import Message
from edmond_desk.values.services import label_of

_FOR_CLERKS = ("issuer_name", "market")


def terms_of(tariff: Tariff) -> list[str]:
    """Not its citations: a clause keeps the name that it was filed under."""
    found = (
        label_of(tariff.service),
        *_labels(tariff),
        *(season.replace("_", " ") for season in tariff.seasons),
        *(spoken(period.id) for period in tariff.time_of_use),
        *(choice for fact in tariff.facts.values() for choice in fact.choices.values()),
        *(name.replace("_", " ") for fact in tariff.fact for name in fact.choices if fact.kind == FactKind.CHOICE),
        *(fact.label for fact in tariff.facts.values()),
    )
    return list(dict.fromkeys(str(text) for text in found if any(letter.isalpha() for letter in text)))


def _labels(value: object) -> Iterator[str]:
    if isinstance(value, Message):
        yield value
    elif isinstance(value, Part):
        for name in type(value).model_fields:
            if name not in _FOR_CLERKS:
                yield from _labels(getattr(value, name))
    elif isinstance(value, tuple):
        for part in value:
            yield from _labels(part)
