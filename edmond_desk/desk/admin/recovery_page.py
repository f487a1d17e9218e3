"""The recovery code on paper. It is never kept with the records."""

from edmond_desk.desk.admin.recovery import CodeMade
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger.papers import Paper

ADVICE = "Print this recovery code and lock it away. It cannot be shown again."
_PARAGRAPHS = (
    "This code gives a supervisor a new password for Edmond Desk. Anyone who has it can take over the utility's "
    "records, so keep this page in the safe, away from the counter.",
    "To use it, click Forgot Password on the sign-in screen. Enter the code, a supervisor's name and a new password.",
    "It works once, and you then get a new code. It also stops working when a supervisor makes a new one under "
    "Setup > Sign-In Settings. Destroy any older page.",
)


def recovery_page(desk: Desk, made: CodeMade) -> Document:
    office = current_office(desk)
    paper = Paper(
        office.letterhead, "Recovery code", office.today, f"Made for {made.user.name}", made.code, _PARAGRAPHS
    )
    return papers.document_of(desk, [paper])
