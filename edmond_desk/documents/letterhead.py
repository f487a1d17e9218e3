"""The utility's name at the top of a document."""

from edmond_desk.documents.pen import DARK, LEFT, Pen
from edmond_desk.ledger.issued import Letterhead


def draw_letterhead(pen: Pen, utility: Letterhead, logo: bytes | None, right: float) -> None:
    x = LEFT + (pen.image(logo, LEFT, 34, 96, 40) + 10 if logo else 0)
    pen.text(x, 50, utility.name, 17, bold=True, within=right - x)
    pen.text(x, 63, ", ".join(utility.address), 8.5, shade=DARK, within=right - x)
    pen.text(x, 73.5 if utility.address else 63, utility.phone, 8.5, shade=DARK, within=right - x)
