"""The fixed words of a bill. Each edition is kept, because a bill reprints as it was issued."""

from edmond_desk.ledger.issued import BillKind, Edition, Page
from edmond_desk.values.messages import in_english_as, say
from edmond_desk.values.record import Record
from edmond_desk.values.services import ELECTRIC, SEWER, STORMWATER, TRASH, WATER, kind_of


class BillWords(Record, frozen=True):
    bill_title: str
    statement_title: str
    schedule: str
    issued: str
    charges: str
    usage: str
    meter: str
    percent_sign: str
    tear_off: str
    pay_to: str
    meters_together: str
    higher_of_meters: str
    sum_of_meters: str
    canceled: tuple[str, str]


WORDS = {
    Edition.FIRST: BillWords(
        bill_title="Electric bill",
        statement_title="Purchase statement",
        schedule="Schedule",
        issued="Issued",
        charges="This bill's charges",
        usage="Your use, kWh",
        meter="Your meter",
        percent_sign=" %",
        tear_off="Tear off and return with your payment",
        pay_to="Pay to",
        meters_together="Together",
        higher_of_meters="the higher",
        sum_of_meters="added",
        canceled=("CANCELLED", "This bill no longer stands. Do not pay it."),
    ),
    Edition.SECOND: BillWords(
        bill_title="Electric Bill",
        statement_title="Purchase Statement",
        schedule="Rate schedule",
        issued="Bill date",
        charges="New charges",
        usage="Your usage, kWh",
        meter="Meter readings",
        percent_sign="%",
        tear_off="Detach and return this stub with your payment",
        pay_to="Make checks payable to",
        meters_together="Combined",
        higher_of_meters="highest",
        sum_of_meters="total",
        canceled=("CANCELED", "This bill was canceled. Do not pay it."),
    ),
    Edition.THIRD: BillWords(
        bill_title=say("Electric Bill"),
        statement_title=say("Purchase Statement"),
        schedule=say("Rate schedule"),
        issued=say("Bill date"),
        charges=say("New charges"),
        usage=say("Your usage, kWh"),
        meter=say("Meter readings"),
        percent_sign="%",
        tear_off=say("Detach and return this stub with your payment"),
        pay_to=say("Make checks payable to"),
        meters_together=say("Combined"),
        higher_of_meters=say("highest"),
        sum_of_meters=say("total"),
        canceled=(say("CANCELED"), say("This bill was canceled. Do not pay it.")),
    ),
}
_TITLES = {
    (WATER,): say("Water Bill"),
    (SEWER,): say("Sewer Bill"),
    (TRASH,): say("Trash Bill"),
    (STORMWATER,): say("Stormwater Bill"),
    (WATER, SEWER): say("Water and Sewer Bill"),
}


def heading_of(page: Page) -> str:
    """A bill is titled for what it bills."""
    wording, kinds = WORDS[page.edition], tuple(dict.fromkeys(kind_of(section.service) for section in page.sections))
    if page.kind == BillKind.PURCHASE:
        return wording.statement_title
    if kinds in ((), (ELECTRIC,)):
        return wording.bill_title
    if len(page.sections) == 1 and (name := page.sections[0].name):
        return say("{service} Bill", service=in_english_as(name.title(), name))
    return _TITLES.get(kinds) or say("Utility Bill")
