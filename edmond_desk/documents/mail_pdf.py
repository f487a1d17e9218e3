"""Bills and letters in one PDF, and how many pages each takes, so that each can start a sheet."""

from collections.abc import Callable, Iterable

from edmond_desk.documents.bill_pdf import draw_bill
from edmond_desk.documents.envelope import Offset
from edmond_desk.documents.paper_pdf import draw_paper
from edmond_desk.documents.pen import Pdf, Pen
from edmond_desk.ledger.issued import Page
from edmond_desk.ledger.papers import Paper


def mail_pdf(
    title: str,
    author: str,
    pieces: Iterable[Page | Paper],
    logo: Callable[[int | None], bytes | None],
    offset: Offset,
    copy: bool = False,
) -> Pdf:
    lengths = draw_pieces(pen := Pen(title, author), pieces, logo, offset, copy)
    return Pdf(pen.finish(), lengths)


def draw_pieces(
    pen: Pen,
    pieces: Iterable[Page | Paper],
    logo: Callable[[int | None], bytes | None],
    offset: Offset,
    copy: bool = False,
) -> tuple[int, ...]:
    """Returns how many pages each took."""
    lengths = []
    for piece in pieces:
        before = pen.pages
        if isinstance(piece, Page):
            draw_bill(pen, piece, logo(piece.utility.logo_id), offset, copy)
        else:
            draw_paper(pen, piece, logo(piece.utility.logo_id), offset, copy)
        lengths.append(pen.pages - before)
    return tuple(lengths)
