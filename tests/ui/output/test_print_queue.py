"""Printing through a real CUPS queue whose default is A4 and two-sided."""

import os
from datetime import date

import pypdfium2
import pytest
from PIL import Image
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QComboBox, QLineEdit, QRadioButton

from edmond_desk.desk.cycle import batch
from edmond_desk.desk.output import papers, pdfs, slips
from edmond_desk.ledger.issued import Letterhead
from edmond_desk.ledger.papers import Paper
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.widgets.printer import letter_printer, print_documents
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Canceled
from edmond_desk.values.refusal import Refusal
from tests import cups
from tests.ui.output.test_printing import DPI, assert_same_places, picture

LETTER = "612 792"


@pytest.fixture(scope="module")
def server():
    if not cups.is_installed():
        (pytest.fail if os.environ.get("EDMOND_DESK_NEEDS_PRINTING") else pytest.skip)("CUPS is not installed.")
    started = cups.PrintServer()
    try:
        started.add_two_sided_printer("office")
        yield started
    finally:
        started.stop()


@pytest.fixture
def queue(server, themed):
    yield server
    server.run("cancel", "-a", "-x")
    server.run("lpadmin", "-p", "office", "-E")


@pytest.fixture
def letters(demo):
    """For three customers, of one, two and one pages."""

    def letter(name, paragraphs):
        body = (f"For {name}.",) * paragraphs
        return Paper(Letterhead("Made-up Electric"), "Notice", date(2026, 12, 20), name, "", body, mail_to=(name,))

    return papers.document_of(demo, [letter("Ada", 1), letter("Ben", 45), letter("Cy", 1)])


@pytest.fixture
def went_out(clerk, letters):
    """Shows the letters, and gathers what the screen says has been printed or saved."""
    told = []
    clerk.window.go(to.DocumentView(letters, lambda pieces: told.append(list(pieces))))
    clerk.settle()
    return told


def whose(pdf):
    """The customer on each side of each sheet."""
    texts = [page.get_textpage().get_text_bounded() for page in pypdfium2.PdfDocument(pdf)]
    return ["".join(name for name in ("Ada", "Ben", "Cy") if name in text) for text in texts]


def print_from(clerk, *ticks, pages="", page_set=0):
    def answer(dialog):
        for name in (*ticks, "pagesRadioButton") if pages else ticks:
            dialog.findChild(QRadioButton, name).click()
        dialog.findChild(QLineEdit, "pagesLineEdit").setText(pages)
        dialog.findChild(QComboBox, "pageSetCombo").setCurrentIndex(page_set)
        dialog.accept()

    clerk.in_dialog("Ctrl+P", answer)
    clerk.settle()


def test_mail_goes_one_sided_on_letter_paper_whatever_the_queue_prefers(queue, clerk, went_out):
    print_from(clerk)
    assert queue.printed() == ([LETTER] * 4, "None")
    assert ("Sent to office." in clerk.sees(), went_out) == (True, [[0, 1, 2]])


def test_a_bill_comes_through_the_queue_at_true_size(queue, demo):
    bill, printer = pdfs.issued_document(demo, 30, copy=False), letter_printer("bill")
    printer.setDuplex(QPrinter.DuplexMode.DuplexNone)
    print_documents([bill], printer)
    assert queue.printed()[0] == [LETTER]
    assert_same_places(Image.open(queue.picture(DPI)), picture(bill.pdf))


def test_each_letter_starts_a_sheet_when_the_clerk_chooses_two_sided(queue, clerk, went_out):
    print_from(clerk, "duplexLong")
    assert queue.printed() == ([LETTER] * 6, "DuplexNoTumble")
    assert whose(queue.last_pdf()) == ["Ada", "", "Ben", "Ben", "Cy", ""]


def test_each_bill_of_a_batch_starts_a_sheet(queue, demo):
    queue.run("cupsdisable", "office")
    listed, printer = batch.mailings(demo, RevenueMonth("2026-11"))[:3], letter_printer("bills")
    assert printer.duplex() == QPrinter.DuplexMode.DuplexLongSide
    printed = print_documents(batch.documents(demo, listed), printer)
    sides = [page.get_textpage().get_text_bounded() for page in pypdfium2.PdfDocument(queue.last_pdf())]
    assert [bill.account in front for bill, front in zip(listed, sides[::2], strict=True)] == [True] * 3
    assert printed.message.startswith("office accepted the job, but it is paused")


@pytest.mark.parametrize(
    ("pages", "page_set", "sides", "whole"),
    [("1-2,4", 0, ["Ada", "", "Ben", "", "Cy", ""], [0, 2]), ("", 2, ["Ben", "", "Cy", ""], [2])],
)
def test_only_letters_printed_whole_count_as_printed(queue, clerk, went_out, pages, page_set, sides, whole):
    queue.run("cupsdisable", "office")
    print_from(clerk, "duplexLong", pages=pages, page_set=page_set)
    assert (whose(queue.last_pdf()), went_out) == (sides, [whole])


def test_a_rejected_job_is_not_reported_as_sent(queue, clerk, went_out):
    queue.run("cupsreject", "office")
    print_from(clerk)
    assert "Nothing was printed, because the printer office refused the job" in clerk.sees()
    assert "not accepting jobs" in clerk.sees()
    assert ("Sent" in clerk.sees(), went_out, queue.jobs()) == (False, [], [])


@pytest.mark.parametrize("stop_at", [2, 8, 14])
def test_canceling_queues_nothing(queue, demo, monkeypatch, stop_at):
    monkeypatch.setattr(batch, "BILLS_TO_A_FILE", 2)
    steps = iter(range(1, 100))

    def progress(done, of):
        if next(steps) == stop_at or not of:  # The last chance comes with no count.
            raise Canceled

    listed = batch.mailings(demo, RevenueMonth("2026-11"))[:4]
    with pytest.raises(Canceled):
        print_documents(batch.documents(demo, listed, progress), letter_printer("bills"), progress)
    assert queue.jobs() == []


def test_pages_that_the_document_lacks_are_refused(queue, letters):
    printer = letter_printer("letters")
    printer.setPrintRange(QPrinter.PrintRange.PageRange)
    printer.setFromTo(7, 9)
    with pytest.raises(Refusal, match="has none of those pages"):
        print_documents([letters], printer)


def test_looking_counts_as_nothing_and_saving_as_everything(clerk, went_out, tmp_path):
    clerk.in_dialog("Ctrl+P", lambda dialog: dialog.reject())
    assert went_out == []
    clerk.save_as(lambda: clerk.click("Save as PDF"), tmp_path / "letters")
    assert went_out == [[0, 1, 2]]


def test_a_slip_asks_the_queue_for_its_own_size(queue):
    slip = slips.slip_of(Paper(Letterhead("Made-up Electric"), "Receipt", date(2026, 12, 20), "Ada", "Thank you."))
    queue.add_roll_printer("roll")
    (printer := letter_printer("slip")).setPrinterName("roll")
    assert print_documents([slip], printer, roll_mm=slip.roll_mm).message == "Sent to roll."
    assert queue.printed()[0] == ["226 255"]  # 80 by 90 mm, in whole points.
