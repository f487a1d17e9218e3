"""Documents as PDF bytes."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import cache

from msgspec.structs import replace

from edmond_desk.desk.core.forms import Form, Reader
from edmond_desk.desk.core.service_file import mail_to
from edmond_desk.desk.core.session import Desk
from edmond_desk.documents.bill_pdf import title_of
from edmond_desk.documents.envelope import Offset, alignment_page
from edmond_desk.documents.mail_pdf import mail_pdf
from edmond_desk.documents.pen import Pdf
from edmond_desk.ledger.issued import BillKind, Page
from edmond_desk.ledger.papers import Paper
from edmond_desk.store import accounts, bills, office_records
from edmond_desk.store.backends.database import Db
from edmond_desk.values import typed
from edmond_desk.values.account_numbers import in_file_name
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

MOST_OFFSET_MM = 6


class Document(Record, frozen=True):
    title: str
    file_name: str
    pdf: bytes
    piece_pages: tuple[int, ...] = (1,)
    """How many pages each bill or letter in it takes. Each starts a sheet."""
    roll_mm: tuple[int, int] | None = None
    """A slip's width and length. Everything else is on letter paper."""
    translated: tuple[Page | Paper, ...] = ()
    """One customer's bill or letter, where it is in another language, so that the clerk can see it in English too."""


def offset_of(db: Db) -> Offset:
    utility = office_records.utility(db)
    return Offset(utility.offset_right_mm, utility.offset_down_mm)


def draw_mail(desk: Desk, title: str, author: str, pieces: Iterable[Page | Paper], copy: bool = False) -> Pdf:
    """Each with the logo that it was issued under, and with today's envelope offset."""
    with desk.database.reading() as db:
        offset = offset_of(db)
    return mail_pdf(title, author, pieces, logos_of(desk), offset, copy)


def logos_of(desk: Desk) -> Callable[[int | None], bytes | None]:
    @cache
    def logo(logo_id: int | None) -> bytes | None:
        with desk.database.reading() as db:
            return office_records.logo(db, logo_id)

    return logo


def _document(desk: Desk, pages: list[Page], copy: bool) -> Document:
    page = pages[0]
    what = "Purchase statement" if page.kind == BillKind.PURCHASE else "Bill"
    title = f"{what} {page.number}" if page.number else f"Preview of the {what.lower()}"
    title = f"Copy of {title.lower()}" if copy else title
    pdf = draw_mail(desk, title_of(page), page.utility.name, pages, copy)
    return Document(
        f"{title} · {page.bill.revenue_month.label} · {page.mail_to[0]}",
        f"{in_file_name(page.account)}-{page.bill.revenue_month}{'-copy' if copy else ''}.pdf",
        pdf.data,
        pdf.piece_pages,
        translated=tuple(page for page in pages if page.translation),
    )


def issued_page(desk: Desk, bill_id: int) -> Page:
    with desk.database.reading() as db:
        return bills.get(db, bill_id).page


def as_mailed_today(db: Db, account_ids: Sequence[int], bill_ids: Sequence[int]) -> list[Page]:
    """The customer may have moved since the run. A copy from the Bills tab stays as it was issued."""
    present = {head[0].number: mail_to(*head) for head in accounts.heads(db, account_ids)}
    return [replace(page, mail_to=present[page.account]) for page in bills.pages(db, account_ids, bill_ids)]


def issued_document(desk: Desk, bill_id: int, copy: bool) -> Document:
    """The page as it was issued, with any statement that went out beside it."""
    with desk.database.reading() as db:
        header = bills.get(db, bill_id).header
        pages = [issued_page(desk, bill_id)] if header.part_of else bills.pages(db, [header.account_id], [bill_id])
        if not bills.is_live(db, bill_id):
            pages = [replace(page, is_canceled=True) for page in pages]
    return _document(desk, pages, copy)


def in_english(desk: Desk, document: Document) -> Document:
    pieces = [replace(piece, translation=None) for piece in document.translated]
    pdf = draw_mail(desk, document.title, pieces[0].utility.name, pieces)
    return Document(f"{document.title}, in English", document.file_name, pdf.data, pdf.piece_pages)


def preview_document(desk: Desk, pages: list[Page]) -> Document:
    return _document(desk, pages, copy=False)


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
            f"The address can move up to {MOST_OFFSET_MM} mm. If it needs more, check that the printer is not scaling."
        )
    return value
