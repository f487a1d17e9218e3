import os
import subprocess
import sys

import pypdfium2
import pytest
from PIL import ImageChops
from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QLineEdit

from edmond_desk.desk.output import papers, pdfs
from edmond_desk.desk.reports import catalog
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.widgets import page_view
from edmond_desk.ui.widgets.page_painter import paint_pages
from edmond_desk.ui.widgets.printer import letter_printer
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Canceled
from edmond_desk.values.refusal import Refusal

DPI = 127  # Five pixels to the millimeter.


def picture(pdf):
    return pypdfium2.PdfDocument(pdf)[0].render(scale=DPI / 72).to_pil().convert("L")


def ink_in(image, inches):
    part = image.crop([round(edge * DPI) for edge in inches])
    return ImageChops.invert(part).point(lambda value: 255 * (value > 110)).getbbox()


def paint(pdf, printer, folder, *progress):
    """As on Windows."""
    (folder / "job.pdf").write_bytes(pdf)
    paint_pages([folder / "job.pdf"], printer, *progress)


def assert_true_size(printed, original):
    assert_same_places(picture(printed), picture(original))


def assert_same_places(ours, theirs):
    assert ours.size == theirs.size
    for inches in ((0.6, 2.1, 5, 3.3), (5.7, 1.42, 8, 1.8), (0.2, 10.1, 4, 10.9)):  # Address, amount, barcode.
        assert ink_in(ours, inches) == pytest.approx(ink_in(theirs, inches), abs=2)


@pytest.mark.parametrize("resolution", [300, 1200])
def test_a_bill_prints_at_true_size_at_any_resolution(themed, demo, tmp_path, resolution):
    pdf = pdfs.issued_document(demo, 30, copy=False).pdf
    printer = letter_printer("bill")
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    printer.setResolution(resolution)
    paint(pdf, printer, tmp_path)
    assert_true_size((tmp_path / "printed.pdf").read_bytes(), pdf)


def test_a_queue_that_is_set_to_a4_is_still_asked_for_letter(themed, demo, tmp_path):
    pdf = pdfs.issued_document(demo, 30, copy=False).pdf
    printer = letter_printer("bill")
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    printer.setResolution(300)
    paint(pdf, printer, tmp_path)
    assert_true_size((tmp_path / "printed.pdf").read_bytes(), pdf)


def test_a_stop_after_pages_were_spooled_says_how_many(themed, demo, tmp_path):
    def stop(done, steps):
        raise Canceled

    printer = letter_printer("bills")
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    printer.setResolution(72)
    with pytest.raises(Refusal, match="stopped after 1 page had gone"):
        paint(pdfs.preview_document(demo, [pdfs.issued_page(demo, 30)] * 3).pdf, printer, tmp_path, stop)


def test_printing_goes_through_the_print_dialog(clerk, tmp_path):
    def to_file(dialog):
        assert isinstance(dialog, QPrintDialog)
        dialog.findChild(QLineEdit, "filename").setText(str(tmp_path / "printed.pdf"))
        dialog.accept()

    clerk.open("obrien")
    clerk.press("Ctrl+2", "Ctrl+P")
    clerk.in_dialog("Ctrl+P", to_file)
    assert "Saved as" in clerk.sees()
    assert_true_size((tmp_path / "printed.pdf").read_bytes(), clerk.screen.document.pdf)


def test_a_bill_is_saved_as_pdf(clerk, tmp_path):
    clerk.open("obrien")
    clerk.press("Ctrl+2", "Ctrl+P")
    clerk.save_as("Ctrl+Shift+S", tmp_path / "march")
    assert (tmp_path / "march.pdf").read_bytes() == clerk.screen.document.pdf


def test_a_batch_is_printed_from_the_chosen_bill_on(clerk, demo, tmp_path):
    def to_file(dialog):
        dialog.findChild(QLineEdit, "filename").setText(str(tmp_path / "printed.pdf"))
        dialog.accept()

    clerk.choose("Print Bills")
    clerk.fill({"Revenue month": "2026-11", "Sort by": "Route"})
    routes = [int(row[-1]) for row in clerk.screen.table.rows]
    assert routes == sorted(routes)
    clerk.tab_to("Bills in order")
    clerk.press("End", "Up")
    clerk.click("Start at Selected Bill")
    first = int(clerk.screen.table.rows[-2][1])
    clerk.in_dialog("Ctrl+P", to_file)
    printed = (tmp_path / "printed.pdf").read_bytes()
    assert len(pypdfium2.PdfDocument(printed)) == 2
    assert_true_size(printed, pdfs.issued_document(demo, first, copy=False).pdf)


def test_a_wide_report_is_printed_on_its_side(themed, demo, tmp_path):
    pdf = papers.report_document(demo, catalog.month_report(demo, "register", RevenueMonth("2026-11"))).pdf
    printer = letter_printer("report")
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    printer.setResolution(300)
    paint(pdf, printer, tmp_path)
    turned, printed = picture(pdf).rotate(90, expand=True), picture((tmp_path / "printed.pdf").read_bytes())
    assert turned.size == printed.size
    assert ink_in(printed, (0, 0, 8.5, 11)) == pytest.approx(ink_in(turned, (0, 0, 8.5, 11)), abs=2)


PRINT_IT = """
import sys
from pathlib import Path
from PySide6.QtWidgets import QApplication
from edmond_desk.ui.widgets.printer import letter_printer
from edmond_desk.ui.widgets.page_painter import paint_pages
application, bill = QApplication([]), Path(sys.argv[1])
assert application.primaryScreen().devicePixelRatio() == float(sys.argv[2])
printer = letter_printer("bill")
printer.setOutputFileName(str(bill.with_name("printed.pdf")))
printer.setResolution(300)
paint_pages([bill], printer)
"""


@pytest.mark.parametrize("scale", ["1.25"])
def test_the_display_s_scaling_does_not_reach_the_paper(demo, tmp_path, scale):
    (bill := tmp_path / "bill.pdf").write_bytes(pdfs.issued_document(demo, 30, copy=False).pdf)
    subprocess.run(
        [sys.executable, "-c", PRINT_IT, bill, scale], env=os.environ | {"QT_SCALE_FACTOR": scale}, check=True
    )
    assert_true_size((tmp_path / "printed.pdf").read_bytes(), bill.read_bytes())


@pytest.mark.parametrize("most_in_a_roll", [1, 100])
def test_a_long_document_is_turned_a_page_at_a_time(clerk, demo, monkeypatch, most_in_a_roll):
    monkeypatch.setattr(page_view, "_MOST_IN_A_ROLL", most_in_a_roll)
    clerk.window.go(to.DocumentView(pdfs.preview_document(demo, [pdfs.issued_page(demo, 30)] * 3)))
    clerk.settle()
    assert "Page 1 of 3" in clerk.sees()
    clerk.click("Next Page")
    assert ("Page 2 of 3" in clerk.sees(), clerk.screen.view.pageNavigator().currentPage()) == (True, 1)
    clerk.click("Show Whole Page")
    assert "Page 2 of 3" in clerk.sees()
    clerk.press("Alt+PgUp", "Alt+PgUp")
    assert "Page 1 of 3" in clerk.sees()
