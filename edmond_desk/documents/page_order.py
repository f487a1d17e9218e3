"""A finished PDF with only some of its pages, or with blank ones between."""

from collections.abc import Sequence
from io import BytesIO

from pypdf import PdfReader, PdfWriter

from edmond_desk.values.progress import Progress


def rearranged(pdf: bytes, pages: Sequence[int | None], progress: Progress) -> bytes:
    """Pages count from 0, and None is a blank one."""
    source, writer = PdfReader(BytesIO(pdf)), PdfWriter()
    for done, page in enumerate(pages):
        progress(done, len(pages))
        if page is None:
            writer.add_blank_page()
        else:
            writer.add_page(source.pages[page])
    writer.write(file := BytesIO())
    return file.getvalue()
