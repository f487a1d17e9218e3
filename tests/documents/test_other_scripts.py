"""Names that the shipped typeface cannot spell."""

import os

import pypdfium2
import pytest

from edmond_desk.documents import shaping, typefaces
from edmond_desk.documents.pen import Pen, width_of
from edmond_desk.documents.shaping import shaped
from tests.sample_files import drawn_text

NAMES = ["王秀英", "김민준", "محمد عبد الله"]


@pytest.fixture
def with_fonts():
    if typefaces.unprintable(NAMES):
        (pytest.fail if os.environ.get("EDMOND_DESK_NEEDS_PRINTING") else pytest.skip)("The fonts are not installed.")


@pytest.fixture
def without_fonts(monkeypatch, tmp_path):
    def forget():
        for remembering in (typefaces._installed, typefaces.font_for, shaping.shaped, width_of):
            remembering.cache_clear()

    (tmp_path / "damaged.ttf").write_bytes(b"not a font")
    monkeypatch.setattr(typefaces, "font_folders", lambda: [tmp_path, tmp_path / "absent"])
    forget()
    yield
    forget()


def pdf_of(text):
    pen = Pen("Test", "Test")
    pen.paragraph(40, 100, text, 500, 20)
    pen.end_page()
    return pen.finish()


def order_of(text):
    return "".join(glyph.text for glyph in shaped(text, False))


@pytest.mark.parametrize("name", NAMES)
def test_a_name_is_inked_across_its_width_with_no_warning(with_fonts, name):
    picture = pypdfium2.PdfDocument(pdf_of(name))[0].render().to_pil().convert("L")
    left, _, right, _ = picture.point(lambda shade: 255 * (shade < 128)).getbbox()
    assert (left, right) == pytest.approx((40, 40 + width_of(name, 20)), abs=4)
    assert sorted(drawn_text(pdf_of(name))) == sorted(name)
    assert typefaces.print_warning(name) == ""


def test_more_letters_than_one_font_holds_stay_text(with_fonts):
    text = "".join(map(chr, range(0x4E00, 0x4E00 + 120)))
    assert drawn_text(pdf_of(text)).replace("\n", "") == text


def test_arabic_letters_join(with_fonts):
    (alone,), joined = shaped("ع", False), shaped("ععع", False)
    assert len({alone.outline, *(glyph.outline for glyph in joined)}) == 4


@pytest.mark.parametrize(
    ("text", "on_paper"),
    [
        ("عمر حسن", "نسح رمع"),
        ("Account 41 · عمر حسن, 123 Main St", "Account 41 · نسح رمع, 123 Main St"),
        ("متجر 24 حسن LLC", "نسح 24 رجتم LLC"),
        ("عمر (حسن) 7", ")نسح( رمع 7"),  # Each bracket is drawn as its mirror image.
        ("عمر · حسن", "رمع · نسح"),
    ],
)
def test_a_name_runs_right_to_left_and_leaves_the_english_in_place(with_fonts, text, on_paper):
    assert order_of(text) == on_paper


@pytest.mark.parametrize("name", NAMES)
def test_with_no_font_the_name_draws_a_warning(without_fonts, name):
    assert typefaces.print_warning("Ann", name).startswith(f"No font on this computer has {name[0]} {name[1]}")
    assert set(drawn_text(pdf_of(name))) <= {"?", " "}


def test_accents_and_invisible_marks_draw_no_warning(without_fonts):
    assert typefaces.print_warning("Nguye\u0302\u0303n", "Łukasz\u200e", "Иван") == ""
    assert drawn_text(pdf_of("Łukasz\u200e")).startswith("Łukasz")
