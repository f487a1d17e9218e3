"""Measures the ink on a PDF's first page, since a printed page may be a picture with no text."""

from pathlib import Path

import pypdfium2  # type: ignore[import-untyped]
from PIL import Image, ImageChops, ImageFilter

DPI = 508
"""Twenty pixels to the millimeter."""

Box = tuple[float, float, float, float]
"""Left, top, right and bottom, in millimeters from the sheet's top left corner."""


def is_whole(pdf: Path) -> bool:
    return pdf.exists() and pdf.read_bytes().rstrip().endswith(b"%%EOF")


def words(pdf: Path) -> str:
    return " ".join(pypdfium2.PdfDocument(pdf.read_bytes())[0].get_textpage().get_text_bounded().split())


def ink(pdf: Path, dpi: int = DPI, darker_than: int = 128) -> Image.Image:
    page: Image.Image = pypdfium2.PdfDocument(pdf.read_bytes())[0].render(scale=dpi / 72).to_pil()
    return page.convert("L").point(lambda shade: 255 * (shade < darker_than))


def extent(page: Image.Image, within: Box) -> Box:
    left, top, right, bottom = (round(edge * DPI / 25.4) for edge in within)
    if not (found := page.crop((left, top, right, bottom)).getbbox()):
        raise SystemExit(f"FAILED: the page is blank within {within} mm.")
    mm = 25.4 / DPI
    return (left + found[0]) * mm, (top + found[1]) * mm, (left + found[2]) * mm, (top + found[3]) * mm


def look_alike(one: Path, other: Path) -> bool:
    """Every dark mark on each lies within a pixel, at 200 dpi, of a mark on the other."""
    for first, second in ((one, other), (other, one)):
        dark, any_mark = ink(first, 200, 90), ink(second, 200, 200).filter(ImageFilter.MaxFilter(3))
        if dark.size != any_mark.size or not dark.getbbox() or ImageChops.subtract(dark, any_mark).getbbox():
            return False
    return True
