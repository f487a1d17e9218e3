"""A paper that is not a bill: an estimate, a confirmation, a letter or a rate sheet."""

from datetime import date
from decimal import Decimal

from edmond_desk.ledger.issued import Letterhead
from edmond_desk.rating.bill import Panel
from edmond_desk.values.record import Record


class Bars(Record, frozen=True):
    """One series of a chart. Each bar may reach from its low to its high; None is no known limit."""

    name: str
    lows: tuple[Decimal, ...]
    highs: tuple[Decimal | None, ...]


class Paper(Record, frozen=True, omit_defaults=True):
    """With `mail_to` it is laid out for a window envelope."""

    utility: Letterhead
    title: str
    day: date
    about: str
    headline: str = ""
    paragraphs: tuple[str, ...] = ()
    panels: tuple[Panel, ...] = ()
    chart_labels: tuple[str, ...] = ()
    chart: tuple[Bars, ...] = ()
    small_print: tuple[str, ...] = ()
    mail_to: tuple[str, ...] = ()
    marks: tuple[str, ...] = ()
