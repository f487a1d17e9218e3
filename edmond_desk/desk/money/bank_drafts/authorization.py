"""The authorization that a customer signs for bank drafts."""

from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.letters.writing import write_letter
from edmond_desk.desk.money.bank_drafts.enrollments import current_enrollment
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.rating.bill import Panel
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.messages import say
from edmond_desk.values.office.bank import BankAccountType

_TYPES = {BankAccountType.CHECKING: say("Checking"), BankAccountType.SAVINGS: say("Savings")}
_BLANK = "_" * 34


def authorization_document(desk: Desk, account_id: int) -> Document:
    """For an account that is not enrolled, it is a blank form to take home."""
    office, file = open_file(desk, account_id, with_intervals=False)
    labels = say("Routing number"), say("Bank account number"), say("Checking or savings"), say("Limit for one draft")
    values: tuple[str, ...] = (_BLANK,) * len(labels)
    if enrollment := current_enrollment(file):
        values = (
            enrollment.routing,
            say("Ending in {digits}", digits=enrollment.last_four),
            _TYPES[enrollment.account_type],
            say("No limit") if enrollment.limit_cents is None else dollars(enrollment.limit_cents),
        )
    rows = tuple(zip(labels, values, strict=True))
    if enrollment:
        rows += ((say("Date authorized"), words.day(enrollment.authorized_on)),)
    parts = {"panels": (Panel(say("Bank account"), rows),), "signatures": (say("Customer's signature and date"),)}
    return papers.document_of(desk, [write_letter(office, file, "bank-draft-authorization", {}, **parts)])
