"""A batch of bills, drawn a part at a time and bound into one PDF that holds each font and logo once."""

from collections.abc import Callable, Iterable
from typing import Any

from reportlab.pdfbase.pdfdoc import PDFObject, PDFResourceDictionary

from edmond_desk.documents import fonts
from edmond_desk.documents.batch_pen import BatchPen, DrawnPages
from edmond_desk.documents.envelope import Offset
from edmond_desk.documents.mail_pdf import draw_pieces
from edmond_desk.documents.pen import HEIGHT, WIDTH, Pdf, Pen, keep_picture
from edmond_desk.ledger.issued import Page
from edmond_desk.values.record import Record


class DrawnPart(Record, frozen=True):
    pages: DrawnPages
    piece_pages: tuple[int, ...]


def draw_part(
    place: int, pages: Iterable[Page], logo: Callable[[int | None], bytes | None], offset: Offset
) -> DrawnPart:
    """No two parts of a PDF have the same `place`."""
    lengths = draw_pieces(pen := BatchPen(place), pages, logo, offset)
    return DrawnPart(pen.drawn(), lengths)


class _Written(PDFObject):
    """One of a PDF's objects, as it stands in the file. reportlab's own take longer to write than a page to draw."""

    __RefOnly__ = 1

    def __init__(self, text: bytes) -> None:
        self._text = text

    def format(self, document: object) -> bytes:
        return self._text


def bound(title: str, author: str, parts: Iterable[DrawnPart]) -> Pdf:
    pen = Pen(title, author)
    document: Any = pen.canvas._doc  # type: ignore[attr-defined]
    resources: Any = PDFResourceDictionary()
    resources.basicFonts()

    def reference(to: object) -> bytes:
        return bytes(document.Reference(to).format(document))

    shared = (WIDTH, HEIGHT, reference(document.Pages), reference(resources))
    opening = b"<</Type/Page/MediaBox[0 0 %d %d]/Parent %b/Resources %b/Contents " % shared
    lengths, pictures, has_rare_letters = list[int](), dict[str, bytes](), False
    for part in parts:
        for content in part.pages.contents:
            stream = _Written(b"<</Filter/FlateDecode/Length %d>>\nstream\n%b\nendstream" % (len(content), content))
            document.addPage(_Written(opening + reference(stream) + b">>"))
        fonts.embed_outlines(document, part.pages.outline_name, part.pages.glyphs)
        lengths += part.piece_pages
        pictures |= part.pages.pictures
        has_rare_letters |= part.pages.has_rare_letters
    fonts.fix_codes(document, has_rare_letters)
    for name, data in pictures.items():
        keep_picture(pen.canvas, name, data)
    if pictures:
        resources.XObject = document.xobjDict(pictures)
    return Pdf(pen.finish(), tuple(lengths))
