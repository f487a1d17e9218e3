"""When an account starts, and when it is read and billed. Nothing here needs the records."""

from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.core.forms import Reader
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Account
from edmond_desk.values.period import add_months
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class AccountSettings(Record, frozen=True):
    """The part of a command that says when an account is read and billed."""

    cycle: str = ""
    route: str = ""
    stop: int | None = None
    note: str = ""
    late_exempt: bool = False


def check_start(today: date, start: date) -> None:
    if start > today and start > add_months(today, 12):  # The first test spares a large import the arithmetic.
        raise Refusal(f"{words.day(start)} is more than a year away. Check the year.", "start")


def with_settings(account: Account, settings: AccountSettings) -> Account:
    return replace(
        account,
        cycle=settings.cycle,
        route=settings.route,
        stop=settings.stop,
        note=settings.note,
        late_exempt=settings.late_exempt,
    )


def read_settings(reader: Reader) -> AccountSettings:
    return AccountSettings(
        reader.given("cycle"),
        reader.text("route", "route", 20, required=False),
        reader.optional("stop", typed.parse_whole),
        reader.free_text("note", "note", 300, required=False),
        reader.is_checked("late_exempt"),
    )
