"""A batch has its own, quicker pen. Its pages must be those that the ordinary one draws."""

from decimal import Decimal
from io import BytesIO

import numpy as np
import pdfplumber
import pypdfium2
import pytest
from msgspec.structs import replace

from edmond_desk.desk.core.languages import language_of, translation_of
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.output import pdfs
from edmond_desk.documents.batch_pdf import bound, draw_part
from edmond_desk.documents.envelope import Offset
from edmond_desk.documents.mail_pdf import mail_pdf
from edmond_desk.documents.page_order import rearranged
from edmond_desk.ledger.issued import Edition
from edmond_desk.values.progress import no_progress
from tests.desk_tasks import account_of
from tests.documents import town

pytestmark = pytest.mark.sqlite
NAMES = ["Nguyễn Thị Ánh (Ελένη) \\ Peña", "王秀英", "김민준"]


def letters(pdf):
    with pdfplumber.open(BytesIO(pdf)) as document:
        return [letter for page in document.pages for letter in page.chars]


def pictures(pdf):
    return np.array([page.render(1.5, grayscale=True).to_numpy() for page in pypdfium2.PdfDocument(pdf)])


def test_a_batch_s_pages_look_and_read_as_single_bills_do(demo, desk):
    town.import_town(desk)
    home = town.with_extras(town.july_previews(desk)[0])
    shop = pdfs.issued_page(demo, open_file(demo, account_of(demo, "obrien"))[1].headers[-1].id)
    pages = [
        shop,
        replace(shop, edition=Edition.FIRST, sections=()),
        replace(home, translation=translation_of(home, language_of("es"))),
        *(replace(shop, mail_to=(name, *shop.mail_to[1:])) for name in NAMES),
    ]
    drawing = pdfs.logos_of(demo), Offset(Decimal(2), Decimal(-1))
    usual = mail_pdf("Bills", "Town", pages, *drawing)
    batch = bound("Bills", "Town", [draw_part(1, pages[:5], *drawing), draw_part(2, pages[5:], *drawing)])
    assert batch.piece_pages == usual.piece_pages
    one, other = letters(batch.data), letters(usual.data)
    assert [letter["text"] for letter in one] == [letter["text"] for letter in other]
    places = [[(letter["x0"], letter["y0"], letter["size"]) for letter in found] for found in (one, other)]
    assert np.allclose(*places, atol=0.02, rtol=0)
    # A line with rare letters changes font midway, where the renderer rounds to the dot afresh.
    plain = [0, 1, 2, 4, 5]
    assert (pictures(rearranged(batch.data, plain, no_progress)) == pictures(usual.data)[plain]).all()
