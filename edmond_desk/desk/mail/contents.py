"""What a message says and carries, in the customer's language and the utility's wording."""

import re

from anyascii import anyascii
from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.letters.writing import Fields, letter_text
from edmond_desk.desk.mail.mime import EmailContent
from edmond_desk.desk.money.cashiering.receipts import receipt_paper
from edmond_desk.desk.output import papers, pdfs
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger import aging
from edmond_desk.ledger.amounts_due import amounts_due, bank_draft_notice, disconnection_notice
from edmond_desk.ledger.emails import Email
from edmond_desk.ledger.issued import BillKind, Page
from edmond_desk.ledger.papers import Paper
from edmond_desk.store import bills
from edmond_desk.values import words
from edmond_desk.values.figures import money
from edmond_desk.values.language import as_written
from edmond_desk.values.messages import joined, say


def why_not(office: Office, file: AccountFile, email: Email) -> str:
    """Why it should no longer go, if that is so. A canceled bill is withdrawn as it is canceled."""
    if email.is_copy:
        return ""
    if not file.customer.gets_email:
        return "The customer no longer gets e-mail."
    if email.entry_id and any(entry.reverses == email.entry_id for entry in file.entries):
        return "The payment was reversed."
    if email.also_prints and not email.bill_id and not aging.past_due(file.entries, office.today):
        return "Nothing is past due any longer."
    return ""


def content_of(desk: Desk, office: Office, file: AccountFile, email: Email) -> EmailContent:
    kept = [_named(papers.kept_document(desk, email.paper_id, email.is_copy))] if email.paper_id else []
    if email.bill_id:
        fields = _bill_fields(pdfs.issued_page(desk, email.bill_id), is_corrected=bool(kept))
        bill = pdfs.issued_document(desk, email.bill_id, email.is_copy)
        return _written(office, file, "email-bill", fields, [bill, *kept])
    if email.entry_id:
        paper = receipt_paper(desk, email.entry_id, email.is_copy)
        receipt = _named(papers.document_of(desk, [paper]))
        return _written(office, file, "email-receipt", _paper_fields(paper), [receipt])
    with desk.database.reading() as db:
        paper = bills.paper(db, email.paper_id or 0)
    return _written(office, file, "email-notice", _paper_fields(paper), kept)


def _named(document: Document) -> Document:
    """In the customer's language. The name stays in ASCII, which every mail program saves unchanged."""
    if not (document.translated and isinstance(paper := document.translated[0], Paper)):
        return document
    title = re.findall("[a-z0-9]+", anyascii(as_written(paper).title).lower())
    return replace(document, file_name="-".join((*title, f"{paper.day}.pdf")))


def _written(office: Office, file: AccountFile, key: str, fields: Fields, attached: list[Document]) -> EmailContent:
    text = letter_text(office, file, key, fields)
    return EmailContent(text.title, "\n\n".join(filter(None, (text.headline, text.body, text.small_print))), attached)


def _paper_fields(paper: Paper) -> Fields:
    written = as_written(paper)
    return {"title": written.title, "summary": written.headline, "date": words.day(paper.day)}


def _bill_fields(page: Page, is_corrected: bool) -> Fields:
    correction = say("This bill replaces an earlier one. The attached letter explains what changed.")
    return {
        "month": page.bill.revenue_month.label,
        "date": words.day(page.issued_on),
        "what_is_due": joined((_what_is_due(page), disconnection_notice(page))),
        "bank_draft": bank_draft_notice(page),
        "correction": correction if is_corrected else "",
    }


def _what_is_due(page: Page) -> str:
    due = page.summary.amount_due
    if page.kind == BillKind.PURCHASE and page.bill.total <= 0:
        return say("This statement of our purchases from you comes to {amount}.", amount=money(abs(page.bill.total)))
    if due < 0:
        return say("You have a credit of {amount}, so there is nothing to pay.", amount=money(-due))
    if (parts := amounts_due(page)) or not (due and page.due_on):
        listed = (joined((part.label, f"{money(part.amount)}."), ": ") for part in parts)
        return joined((say("The amount due is {amount}.", amount=money(due)), *listed))
    return say("The amount due is {amount}, and the due date is {day}.", amount=money(due), day=words.day(page.due_on))
