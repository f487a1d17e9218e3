import pypdfium2
import pytest
from PIL import ImageChops
from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from edmond_desk.desk import printing
from edmond_desk.ui.printer import letter_printer, print_pdf

DPI = 127  # Five pixels to the millimetre.


def picture(pdf):
    return pypdfium2.PdfDocument(pdf)[0].render(scale=DPI / 72).to_pil().convert("L")


def ink_in(image, inches):
    part = image.crop([round(edge * DPI) for edge in inches])
    return ImageChops.invert(part).point(lambda value: 255 * (value > 110)).getbbox()


def assert_true_size(printed, original):
    ours, theirs = picture(printed), picture(original)
    assert ours.size == theirs.size
    for inches in ((0.6, 2.1, 5, 3.3), (5.7, 1.42, 8, 1.8), (0.2, 10.1, 4, 10.9)):  # Address, amount, barcode.
        assert ink_in(ours, inches) == pytest.approx(ink_in(theirs, inches), abs=2)


@pytest.mark.parametrize("resolution", [300, 1200])
def test_a_bill_prints_at_true_size_at_any_resolution(themed, demo, tmp_path, resolution):
    pdf = printing.issued_document(demo, 30, copy=False).pdf
    printer = letter_printer("bill")
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    printer.setResolution(resolution)
    print_pdf(pdf, printer)
    assert_true_size((tmp_path / "printed.pdf").read_bytes(), pdf)


def test_printing_goes_through_the_print_dialog(clerk, tmp_path):
    def to_file(dialog):
        assert isinstance(dialog, QPrintDialog)
        dialog.findChild(QLineEdit, "filename").setText(str(tmp_path / "printed.pdf"))
        dialog.accept()

    clerk.open("obrien")
    clerk.press("Ctrl+P")
    clerk.in_dialog("Ctrl+P", to_file)
    assert "Sent to" in clerk.sees()
    assert_true_size((tmp_path / "printed.pdf").read_bytes(), clerk.screen.document.pdf)


def save_as(path):
    def answer(dialog):
        box = dialog.findChild(QLineEdit, "fileNameEdit")
        box.setText(str(path))
        QTest.keyClick(box, Qt.Key.Key_Return)

    return answer


def test_a_bill_is_saved_as_pdf(clerk, tmp_path):
    clerk.open("obrien")
    clerk.press("Ctrl+P")
    clerk.in_dialog("Ctrl+S", save_as(tmp_path / "march"))
    assert (tmp_path / "march.pdf").read_bytes() == clerk.screen.document.pdf
