"""Documents as PDF bytes."""

from dataclasses import dataclass
from decimal import Decimal

from msgspec.structs import replace

from edmond_desk.desk.core.forms import Form, Reader
from edmond_desk.desk.core.session import Desk
from edmond_desk.documents.bill_pdf import bill_pdf
from edmond_desk.documents.envelope import Offset, alignment_page
from edmond_desk.ledger.issued import Page
from edmond_desk.store import bills, office
from edmond_desk.store.backends.database import Db
from edmond_desk.values import typed
from edmond_desk.values.account_numbers import in_file_name
from edmond_desk.values.refusal import Refusal

MOST_OFFSET_MM = 6


@dataclass(frozen=True)
class Document:
    title: str
    file_name: str
    pdf: bytes


def offset_of(db: Db) -> Offset:
    utility = office.utility(db)
    return Offset(utility.offset_right_mm, utility.offset_down_mm)


def _document(db: Db, pages: list[Page], copy: bool) -> Document:
    page = pages[0]
    what = "Purchase statement" if page.kind == "purchase" else "Bill"
    title = f"{what} {page.number}" if page.number else f"Preview of the {what.lower()}"
    title = f"Copy of {title.lower()}" if copy else title
    return Document(
        f"{title} · {page.bill.revenue_month.label} · {page.mail_to[0]}",
        f"{in_file_name(page.account)}-{page.bill.revenue_month}{'-copy' if copy else ''}.pdf",
        bill_pdf(pages, office.logo(db, page.utility.logo_id), offset_of(db), copy),
    )


def issued_page(desk: Desk, bill_id: int) -> Page:
    with desk.database.reading() as db:
        return bills.get(db, bill_id).page


def issued_document(desk: Desk, bill_id: int, copy: bool) -> Document:
    """The page as it was issued, with any statement that went out beside it."""
    with desk.database.reading() as db:
        header = bills.get(db, bill_id).header
        pages = [issued_page(desk, bill_id)] if header.part_of else bills.pages(db, [header.account_id], [bill_id])
        if not bills.is_live(db, bill_id):
            cancelled = ("CANCELLED", "This bill no longer stands. Do not pay it.")
            pages = [replace(page, banners=(cancelled, *page.banners)) for page in pages]
        return _document(db, pages, copy)


def preview_document(desk: Desk, pages: list[Page]) -> Document:
    with desk.database.reading() as db:
        return _document(db, pages, copy=False)


def alignment_document(desk: Desk, settings: Form) -> Document:
    """With the offset as typed, so that it can be tried before it is saved."""
    reader = Reader(settings)
    offset = Offset(*read_offset(reader).values())
    reader.refuse_if_any()
    return Document("Envelope alignment page", "alignment.pdf", alignment_page(desk.utility().name, offset))


def read_offset(reader: Reader) -> dict[str, Decimal]:
    return {key: reader.optional(key, _offset) or Decimal(0) for key in ("offset_right_mm", "offset_down_mm")}


def _offset(text: str) -> Decimal:
    value = typed.parse_number(text)
    if abs(value) > MOST_OFFSET_MM:
        raise Refusal(
            f"The address can move {MOST_OFFSET_MM} mm at most. For more, check that printing is at actual size."
        )
    return value
