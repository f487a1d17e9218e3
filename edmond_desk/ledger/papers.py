"""A paper that is not a bill: an estimate, a confirmation, a letter or a rate sheet."""

from datetime import date
from decimal import Decimal

from edmond_desk.ledger.issued import Letterhead
from edmond_desk.rating.bill import Panel
from edmond_desk.values.language import Translation
from edmond_desk.values.record import Record


class Bars(Record, frozen=True, omit_defaults=True):
    """One series of a chart: each month's `likely` figure, with its likely range.

    A paper kept by the first release has no `likely`. Its bars are the lows, and may reach the highs, or beyond a None.
    """

    name: str
    lows: tuple[Decimal, ...]
    highs: tuple[Decimal | None, ...]
    likely: tuple[Decimal, ...] = ()


class WeekChart(Record, frozen=True):
    """The kW in each hour from Monday morning to Sunday night. None is an hour with no data."""

    title: str
    caption: str
    kw: tuple[Decimal | None, ...]
    expensive: tuple[bool, ...]


class Stub(Record, frozen=True):
    """To tear off a notice and return with a payment."""

    account: str
    cents: int
    due_on: date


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
    week: WeekChart | None = None
    signatures: tuple[str, ...] = ()
    """What stands under each line to sign on."""
    translation: Translation | None = None
    stub: Stub | None = None
