"""An account's services. A service's key is its kind, with a number after the first: `water`, then `water/2`.

Kinds are data: a schedule names its own, and those listed here only come first on a bill.
"""

import re
from collections.abc import Collection
from datetime import date
from itertools import count

from edmond_desk.values.messages import joined, say, term
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

ELECTRIC, WATER, SEWER, TRASH, STORMWATER = SUPPLIED_KINDS = ("electric", "water", "sewer", "trash", "stormwater")
SUPPLIED_LABELS = (say("Electric"), say("Water"), say("Sewer"), say("Trash"), say("Stormwater"))
"""For the catalogs. A utility translates the name of another kind itself."""
_OTHER_NAMES = {
    ELECTRIC: "electricity elec el power",
    WATER: "wtr wa",
    SEWER: "wastewater sewage swr",
    TRASH: "refuse garbage sanitation solidwaste",
    STORMWATER: "storm drainage",
}


class Service(Record, frozen=True):
    """With no `start` or `end`, it starts and ends with the account."""

    account_id: int
    key: str
    start: date | None = None
    end: date | None = None
    billed_from: date | None = None
    """The day up to which another system billed it, where that is not the account's."""
    revenue_class: str = ""
    import_id: int | None = None

    @property
    def kind(self) -> str:
        return kind_of(self.key)

    @property
    def label(self) -> str:
        return label_of(self.key)


def kind_of(key: str) -> str:
    return key.partition("/")[0]


def label_of(key: str) -> str:
    """Of a service or a kind: "Water", "Water 2", "Security light"."""
    kind, _, number = key.partition("/")
    return joined((term(kind.replace("_", " ").capitalize()), number))


def kind_named(text: str) -> str:
    """The supplied kind that a word stands for, if any."""
    word = "".join(filter(str.isalpha, text.lower()))
    return next((kind for kind, others in _OTHER_NAMES.items() if word in (kind, *others.split())), "")


def parse_kind(text: str) -> str:
    """A supplied kind, or one of the utility's own: Security Light is `security_light`."""
    kind = kind_named(text) or "_".join(re.findall("[a-z0-9]+", text.lower()))
    if not re.fullmatch("[a-z].{0,29}", kind):
        raise Refusal("Name the service in up to 30 letters, such as stormwater or security light.")
    return kind


def next_key(kind: str, taken: Collection[str]) -> str:
    keys = (kind if number == 1 else f"{kind}/{number}" for number in count(1))
    return next(key for key in keys if key not in taken)


def bill_order(key: str) -> tuple[int, str, int]:
    kind, _, number = key.partition("/")
    return SUPPLIED_KINDS.index(kind) if kind in SUPPLIED_KINDS else len(SUPPLIED_KINDS), kind, int(number or 1)
