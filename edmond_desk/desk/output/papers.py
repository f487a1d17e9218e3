"""Papers as PDFs, and keeping them on an account."""

import re
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from edmond_desk.desk.core.languages import translation_of
from edmond_desk.desk.core.office import Office, current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output.pdfs import Document, draw_mail
from edmond_desk.documents.pen import Pdf
from edmond_desk.documents.report_pdf import report_pdf
from edmond_desk.ledger.papers import Paper
from edmond_desk.ledger.reports import Report
from edmond_desk.store import bills
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.language import Language
from edmond_desk.values.messages import say
from edmond_desk.values.progress import Progress, no_progress

_WORDS_IN_A_FILE_NAME = 10


def marks_of(office: Office, *marks: str) -> tuple[str, ...]:
    return (say("Sample"), *marks) if office.utility.is_demo else marks


def in_language(paper: Paper, language: Language) -> Paper:
    """The last step in writing one. Its own fields stay English, for the clerk and the change log."""
    return replace(paper, translation=translation_of(paper, language))


def document_of(desk: Desk, papers: Sequence[Paper], progress: Progress = no_progress) -> Document:
    def counted() -> Iterator[Paper]:
        for done, paper in enumerate(papers):
            progress(done, len(papers))
            yield paper

    return _document(papers, draw_mail(desk, papers[0].title, papers[0].utility.name, counted()))


def _document(papers: Sequence[Paper], pdf: Pdf) -> Document:
    first = papers[0]
    title = f"{first.title} · {len(papers):,} letters" if len(papers) > 1 else first.title
    name = "-".join((*re.findall(r"\w+", first.title.lower()), f"{first.day}.pdf"))
    translated = (first,) if first.translation and len(papers) == 1 else ()
    return Document(title, name, pdf.data, pdf.piece_pages, translated=translated)


def report_document(desk: Desk, report: Report, progress: Progress = no_progress) -> Document:
    office = current_office(desk)
    pdf = report_pdf(report, office.utility.name, f"Printed {words.moment(desk.clock())}", marks_of(office), progress)
    return Document(f"{report.title} · {report.about}", f"{file_stem(report)}.pdf", pdf.data, pdf.piece_pages)


def file_stem(report: Report) -> str:
    return "-".join(
        re.findall(r"\w+", f"{report.title} {report.about}".replace("'", "").lower())[:_WORDS_IN_A_FILE_NAME]
    )


def keep(desk: Desk, db: Db, account_id: int, paper: Paper, why: str) -> int:
    """The same paper asked for again is kept once. Returns its id."""
    if (paper_id := bills.paper_id(db, account_id, paper)) is None:
        paper_id = bills.add_paper(db, account_id, paper)
        desk.log(db, paper.title, why, after=paper.headline, account_id=account_id, paper_id=paper_id)
    return paper_id


def kept_document(desk: Desk, paper_id: int, copy: bool = True) -> Document:
    with desk.database.reading() as db:
        paper = bills.paper(db, paper_id)
    return _document([paper], draw_mail(desk, paper.title, paper.utility.name, [paper], copy))
