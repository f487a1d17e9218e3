"""Fills the caches that the first account and the first bill would otherwise wait for."""

from contextlib import suppress

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.counter.overview import open_overview
from edmond_desk.desk.output.pdfs import issued_document
from edmond_desk.documents import fonts
from edmond_desk.store import accounts
from edmond_desk.tariff.hours import federal_holidays
from edmond_desk.values.refusal import Refusal


def prepare(desk: Desk | None) -> None:
    """On the window's own desk, which keeps its tariffs and its compiled statements."""
    fonts.load()
    if desk:
        federal_holidays(desk.today().year)
        with suppress(Refusal):  # The window reports what is wrong with the records.
            with desk.database.reading() as db:
                account_id = accounts.first_id(db)
            if account_id and (last := open_overview(desk, account_id).last_bill):
                issued_document(desk, last.id, copy=True)
