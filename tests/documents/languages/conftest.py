import re
from itertools import combinations

import pytest

from edmond_desk.documents.pen import Align, Pen, width_of

SMALLEST, MOST_SHRUNK = 5.5, 0.7
ENGLISH_WORDS = re.compile(
    r"(?i)\b(the|of|and|your?|is|for|to|on|in|at|by|from|with|bills?|charges?|pay|payments?|due|days?|months?|usage|"
    r"account|energy|peak|balance|jan|apr|aug|dec|january|june|july|summer|winter|demand|water|above|credit|rates?|tax|fee)\b"
)


class Proof:
    """Every run of text that is drawn, page by page, with the place that it takes."""

    def __init__(self):
        self.pages, self.faults, self.pen = [[]], [], None

    def note(self, pen, x, y, text, size=9, *, bold=False, align=Align.LEFT, shade=0, within=0):
        if not (text := pen.language.word(text)).strip():
            return
        if pen is not self.pen:  # A slip is first measured with a pen of its own.
            self.pages[-1], self.pen = [], pen
        needed = width_of(text, size, bold)
        scale = min(within / needed, 1) if within else 1
        left = x - needed * scale * {Align.LEFT: 0, Align.CENTER: 0.5, Align.RIGHT: 1}[align]
        right, page_width = left + needed * scale, pen.canvas._pagesize[0]
        if scale < MOST_SHRUNK or size * scale < SMALLEST:
            self.faults.append(f"{text!r} has to shrink to {scale:.0%}")
        if left < 4 or right > page_width - (38 if page_width > 300 else 4) or y > pen._height - 4:
            self.faults.append(f"{text!r} runs off the page")
        self.pages[-1].append((left, right, y - size * scale * 0.7, y, text))

    def note_all(self, pen, runs, x, top):
        for run in runs:
            self.note(pen, x + run.x, top + run.y, run.text, run.size)

    def overflows(self):
        crossing = [
            f"{one[4]!r} runs into {other[4]!r}"
            for page in self.pages
            for one, other in combinations(page, 2)
            if one[2] < other[3] and other[2] < one[3] and one[0] < other[1] - 0.2 and other[0] < one[1] - 0.2
        ]
        return sorted({*self.faults, *crossing})

    def english(self, *but):
        """Outside the brackets, where a clause keeps its filed name."""
        text = re.sub(r"\[[^\]]*\]", "", " ".join(run[4] for page in self.pages for run in page))
        for kept in but:
            text = text.replace(kept, "")
        return sorted({text[max(word.start() - 15, 0) : word.end() + 15] for word in ENGLISH_WORDS.finditer(text)})


@pytest.fixture
def proof(monkeypatch):
    proof, end_page = Proof(), Pen.end_page
    monkeypatch.setattr(Pen, "text", lambda *given, **named: proof.note(*given, **named))
    monkeypatch.setattr(Pen, "texts", lambda *given: proof.note_all(*given))
    monkeypatch.setattr(Pen, "end_page", lambda pen: (proof.pages.append([]), end_page(pen)))
    return proof
