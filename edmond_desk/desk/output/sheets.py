"""Which page goes on which side of which sheet. No customer's page is ever on the back of another's."""

from collections.abc import Callable, Iterable, Iterator

from edmond_desk.desk.output.pdfs import Document
from edmond_desk.values.progress import Progress
from edmond_desk.values.record import Record


class Sheets(Record, frozen=True):
    """One document, ready for the printer. `pieces` are the places in the job of the bills and letters it has whole."""

    pdf: bytes
    sides: int
    pieces: tuple[int, ...]


def laid_out(
    documents: Iterable[Document], wanted: Callable[[int], bool], two_sided: bool, progress: Progress
) -> Iterator[Sheets]:
    """`wanted` is asked about each page, counting from 1 through all the documents."""
    pages_before = pieces_before = 0
    for document in documents:
        sides: list[int | None] = []
        whole, first = [], 0
        for place, length in enumerate(document.piece_pages, pieces_before):
            chosen = [page for page in range(first, first + length) if wanted(pages_before + page + 1)]
            sides += chosen
            if two_sided and len(chosen) % 2:
                sides.append(None)
            if len(chosen) == length:
                whole.append(place)
            first += length
        pages_before += first
        pieces_before += len(document.piece_pages)
        if sides == list(range(first)):
            yield Sheets(document.pdf, len(sides), tuple(whole))
        elif sides:
            from edmond_desk.documents.page_order import rearranged  # Slow to import, and most jobs go as they are.

            yield Sheets(rearranged(document.pdf, sides, progress), len(sides), tuple(whole))
