"""The sheet that records a producer's election, to go with the filed purchase agreement."""

from edmond_desk.documents.letterhead import draw_letterhead
from edmond_desk.documents.pen import DARK, LEFT, MID, RIGHT, Align, Pen
from edmond_desk.ledger.issued import Letterhead
from edmond_desk.values.record import Record


class Election(Record, frozen=True):
    utility: Letterhead
    particulars: tuple[tuple[str, str], ...]
    terms: tuple[str, ...]
    marking: str = ""


def election_pdf(election: Election, logo: bytes | None) -> bytes:
    pen = Pen("Election sheet", election.utility.name)
    draw_letterhead(pen, election.utility, logo, 420)
    pen.text(RIGHT, 50, "Election sheet", 17, bold=True, align=Align.RIGHT)
    pen.text(RIGHT, 64, election.marking, 9, bold=True, align=Align.RIGHT)
    pen.rule(LEFT, 84, RIGHT, 0.8)
    intro = (
        "This sheet records the options that the producer has chosen. It accompanies the filed purchase agreement "
        "and does not replace it. If the two differ, the filed agreement governs."
    )
    y = pen.paragraph(LEFT, 104, intro, RIGHT - LEFT, 10) + 12
    for label, value in election.particulars:
        pen.text(LEFT, y, label, 9, shade=DARK, within=145)
        y = pen.paragraph(LEFT + 155, y, value, RIGHT - LEFT - 155, 10.5) + 7
        pen.rule(LEFT, y - 13.5, RIGHT, 0.3, MID)
    pen.text(LEFT, y + 16, "What this means", 11, bold=True)
    y += 34
    for term in election.terms:
        pen.text(LEFT, y, "•", 10)
        y = pen.paragraph(LEFT + 12, y, term, RIGHT - LEFT - 12, 10) + 4
    y = min(y + 46, 700)
    for party in ("For the producer", "For the utility"):
        for x, to_x, label in ((LEFT, 270, party), (285, 460, "Name and title"), (475, RIGHT, "Date")):
            pen.rule(x, y, to_x)
            pen.text(x, y + 11, label, 8, shade=DARK)
        y += 48
    pen.end_page()
    return pen.finish()
