"""A bill or letter that the first release issued reprints as it did then."""

import hashlib
import lzma

import pypdfium2

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output import papers, pdfs
from tests.desk_tasks import PASSWORD
from tests.releases.keep import FOLDER

BILLS = range(1, 186, 8)
AS_RELEASED = "ed3d857173601517"
"""Taken with the first release itself. The bills include canceled, corrected and past-due ones, and statements."""
LETTERS = range(1, 44, 6)
LETTERS_AS_RELEASED = "5280d1eee8446f2f"


def fingerprint(pdfs_of_bills):
    """Of every word, and where each run of text stands, to the point."""
    digest = hashlib.sha256()
    for pdf in pdfs_of_bills:
        for page in pypdfium2.PdfDocument(pdf):
            runs = page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_TEXT])
            places = [[round(figure) for figure in run.get_matrix().get()] for run in runs]
            digest.update(f"{''.join(page.get_textpage().get_text_range().split())}{places}".encode())
    return digest.hexdigest()[:16]


def test_the_first_release_s_bills_and_letters_keep_their_words_and_layout(tmp_path, monkeypatch):
    monkeypatch.setenv("EDMOND_DESK_USER", "Cal")
    monkeypatch.setenv("EDMOND_DESK_PASSWORD", PASSWORD)
    (path := tmp_path / "kept.db").write_bytes(lzma.decompress((FOLDER / "0001/utility.sqlite.xz").read_bytes()))
    with Desk.open(path) as desk:
        assert fingerprint(pdfs.issued_document(desk, bill, copy=True).pdf for bill in BILLS) == AS_RELEASED
        assert fingerprint(papers.kept_document(desk, letter).pdf for letter in LETTERS) == LETTERS_AS_RELEASED
