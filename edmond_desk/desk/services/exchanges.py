"""A meter exchange: the old meter's closing reads, and undoing one that no bill has used."""

import dataclasses
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from functools import partial

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import Field, Form, Reader
from edmond_desk.desk.core.loader import editing, index_for_search, load_file
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.reads import account_reads
from edmond_desk.desk.reads.read_checks import check_read
from edmond_desk.metering.registers import dial_text
from edmond_desk.store import meters
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import Meter, Read
from edmond_desk.values.measures import measure
from edmond_desk.values.period import Period
from edmond_desk.values.refusal import Refusal

_CLOSING = "closing."


def _exchange_day(file: AccountFile, leaving: Meter, form: Form) -> date:
    with suppress(Refusal):
        return typed.parse_date(form.get("exchanged", ""))
    return file.opened(leaving)


def closing_fields(office: Office, file: AccountFile, leaving: Meter, form: Form) -> Iterator[Field]:
    opened = file.opened(leaving)
    hint = f"It was last read on {words.day(opened)}. A later day takes its closing reads."
    yield Field("exchanged", "Exchanged on", "short", hint=hint, default=typed.date_text(opened))
    for name in leaving.registers if _exchange_day(file, leaving, form) > opened else ():
        last = None if measure(name).is_demand else file.reads.get((leaving.id, name, opened))
        says = f"Last read {dial_text(last.value, leaving.dials)}" if last else ""
        try:
            period = Period(opened, _exchange_day(file, leaving, form))
            checked = check_read(office, file, leaving, name, period, typed.parse_amount(form.get(_CLOSING + name, "")))
            warning = " ".join(filter(None, (checked.rollover, checked.doubt)))
        except Refusal:
            warning = ""
        yield Field(_CLOSING + name, f"Closing {measure(name).label}", "number", hint=says, warning=warning)


def closing_reads(
    reader: Reader, office: Office, file: AccountFile, leaving: Meter, new: Meter, needed: Sequence[str]
) -> tuple[date, list[Read]]:
    """The day of an exchange, and the old meter's reads on it. The reason for the change answers for an unusual one."""
    opened, found = file.opened(leaving), []
    if (day := reader.optional("exchanged", typed.parse_date) or opened) == opened:
        return day, []
    period = reader.parse("exchanged", partial(account_reads.check_day, office, opened), reader.given("exchanged"))
    for name in leaving.registers if period else ():
        with reader.at(_CLOSING + name):
            checked = check_read(
                office, file, leaving, name, Period(opened, day), typed.parse_amount(reader.given(_CLOSING + name))
            )
            found.append(checked.answered(reader.given("reason"), office.who))
    by_intervals = leaving.records_intervals and new.records_intervals
    if uneven := [
        name for name in needed if (name in leaving.registers) != (name in new.registers) and not by_intervals
    ]:
        reader.add(
            "exchanged",
            f"Only one of the two meters has a {measure(uneven[0]).label} register, so they cannot share a bill. "
            "Give the new one its registers, or bill the old one to this day first.",
        )
    return day, found


def undoable_exchange(file: AccountFile) -> tuple[Meter, Meter] | None:
    """The old meter and the new, of the latest exchange that no bill has used."""
    for new in sorted(file.meters_in_service, key=lambda each: -each.id):
        same_place = (
            each
            for each in file.meters
            if new.stands_for in (each.id, each.stands_for or 0) and each.removed == new.installed
        )
        if new.installed >= file.billed_to and (old := max(same_place, key=lambda each: each.id, default=None)):
            return None if file.account.end or new.installed < file.account.start else (old, new)
    return None


def undo_exchange(desk: Desk, account_id: int, form: Form) -> None:
    """The new meter and both meters' reads since the last bill are taken out, and stay in the log."""
    with editing(desk, account_id, form, deed="undo a meter exchange") as (db, _, file, reader):
        if (pair := undoable_exchange(file)) is None:
            raise Refusal("There is no exchange since the last bill to undo.")
        (old, new), reason = pair, reader.reason()
        reader.refuse_if_any()
        if meters.has_intervals(db, new.id):
            raise Refusal(f"Meter {new.number} has interval data. Undo that import first.")
        kept = {
            key: read
            for key, read in file.reads.items()
            if key[0] != new.id and not (key[0] == old.id and key[2] > file.opened(old))
        }
        account_reads.store_difference(desk, db, file, dataclasses.replace(file, reads=kept), reason)
        meters.remove(db, new.id)
        meters.save(db, replace(old, removed=None))
        index_for_search(db, load_file(db, account_id, with_intervals=False))
        desk.log(db, f"Exchange of meter {old.number} for {new.number} undone", reason, account_id=account_id)
