"""The passages of a bill for several services, each half a page wide: sections, notices, charts and the message."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import groupby

from edmond_desk.documents import charts
from edmond_desk.documents.bill_body import banners_of, meter_rows, meter_titles, total_label
from edmond_desk.documents.pen import BLACK, DARK, MID, PALE, Align, Pen, TextRun, width_of, wrapped
from edmond_desk.ledger.issued import Page, ServiceSection
from edmond_desk.rating.bill import Line, Panel
from edmond_desk.values.figures import money, quantity
from edmond_desk.values.measures import measure
from edmond_desk.values.messages import counted, joined, say
from edmond_desk.values.record import Record
from edmond_desk.values.services import ELECTRIC

WIDE = 258
_METER_EDGES = (122, 160, 206, WIDE)


class Density(Record, frozen=True):
    """Sizes of type, and the space between lines and between passages."""

    size: float
    small: float
    line_gap: float
    passage_gap: float
    plot: float
    says_once: bool = False
    """A sentence of working that is already on the page is not repeated."""
    compares: bool = True
    """Under each chart are the figures for this month, last month and a year ago."""


ROOMY = Density(9, 7.8, 4, 11, 56)
CLOSE = Density(8, 7, 1.8, 6, 34, says_once=True)
TIGHT = Density(7.5, 7, 0.9, 4, 24, says_once=True, compares=False)


class Strip(Record, frozen=True):
    """What is never split between columns. `draw` takes its left and its top."""

    height: float
    draw: Callable[[float, float], None]


class Passage(Record, frozen=True):
    """`continued` heads the rest of it, where it runs on into another column."""

    strips: Sequence[Strip]
    continued: Strip | None = None

    @property
    def height(self) -> float:
        return sum([strip.height for strip in self.strips])


def stacked(*strips: Strip) -> Strip:
    def draw(x: float, top: float) -> None:
        for strip in strips:
            strip.draw(x, top)
            top += strip.height

    return Strip(sum(strip.height for strip in strips), draw)


@lru_cache(maxsize=2048)
def _set_line(name: str, product: str, amount: str, note: str, density: Density) -> tuple[float, tuple[TextRun, ...]]:
    """Its height and its text. Fixed charges and their taxes are the same on bill after bill."""
    size, small = density.size, density.small
    edge, needed = WIDE - max(width_of(amount, size) + 3, size * 4.2), width_of(product, size)
    is_beside = edge - needed >= 86
    label, notes = wrapped(name, size, edge - needed - 6 if is_beside else WIDE), wrapped(note, small, WIDE - 6)
    first, leading, rows = density.line_gap + size * 0.88, size * 1.1, max(len(label) + (not is_beside), 1)
    last = first + leading * (rows - 1)
    runs = (
        *(TextRun(0, first + leading * index, text, size) for index, text in enumerate(label)),
        TextRun(max(edge - needed, 0), last, product, size * min(edge / needed, 1)),
        TextRun(WIDE - width_of(amount, size), last, amount, size),
        *(TextRun(6, last + small * 1.12 * index, text, small, DARK) for index, text in enumerate(notes, 1)),
    )
    return density.line_gap + leading * rows + small * 1.12 * len(notes), runs


class Typesetter:
    """Sets one bill's passages at one density."""

    def __init__(self, pen: Pen, page: Page, density: Density) -> None:
        self._pen, self._page, self._density, self._word = pen, page, density, pen.language.word
        self._said: set[str] = set()

    def notices(self) -> list[Passage]:
        return [Passage([self._notice(*map(self._word, banner))]) for banner in banners_of(self._page)]

    def charges(self) -> list[Passage]:
        """Each service, and then their total. Panels explain electric charges, so they follow that section."""
        sections = self._page.sections
        passages = [self._section(section) for section in sections]
        last = passages.pop()
        passages.append(Passage([*last.strips[:-1], stacked(last.strips[-1], self._total())], last.continued))
        after = 1 if sections[0].service == ELECTRIC else len(passages)
        passages[after:after] = (self._panel(panel) for panel in self._page.bill.panels if not panel.repeats_meter)
        return passages

    def extras(self) -> list[Passage]:
        """These may stand in either column."""
        page, charted = self._page, [section for section in self._page.sections if section.is_charted]
        strips = [self._charts(charted[first : first + 2]) for first in range(0, len(charted), 2)]
        if page.bill.daily:
            strips.append(stacked(self._title(say("Daily maximum demand, kW")), Strip(94, self._draw_demand)))
        if page.message:
            message = self._words(self._word(page.message), self._density.size, BLACK)
            strips.append(stacked(self._title(say("A message for you")), message))
        return [Passage([strip]) for strip in strips]

    def _words(self, text: str, size: float, shade: float = DARK) -> Strip:
        lines, leading = wrapped(text, size, WIDE), size * 1.15

        def draw(x: float, top: float) -> None:
            for index, line in enumerate(lines):
                self._pen.text(x, top + size * 0.9 + leading * index, line, size, shade=shade)

        return Strip(leading * len(lines), draw)

    def _title(self, title: str, wide: float = WIDE) -> Strip:
        pen, size = self._pen, self._density.size

        def draw(x: float, top: float) -> None:
            pen.text(x, top + size, title, size, bold=True, within=wide)
            pen.rule(x, top + size + 2.5, x + wide, 0.6)

        return Strip(size + 4.5, draw)

    def _notice(self, word: str, says: str) -> Strip:
        pen, size, pad = self._pen, self._density.size, 2 + self._density.line_gap / 2
        indent, room = width_of(word, size + 2, True) + 5 if word else 0, WIDE - 10
        first, *_ = wrapped(says, size, room - indent) or [""]
        lines, leading = [first, *wrapped(says.removeprefix(first).strip(), size, room)], size * 1.15
        height = leading * len(lines) + 2 * pad + 1

        def draw(x: float, top: float) -> None:
            pen.box(x, top, WIDE, height, None, 1.1 if word else 0.4, radius=2)
            y = top + pad + size * 0.9 + 1
            pen.text(x + 5, y, word, size + 2, bold=True)
            for index, line in enumerate(lines):
                pen.text(x + 5 + (0 if index else indent), y + leading * index, line, size)

        return Strip(height, draw)

    def _band(self, name: str, subtotal: str = "", beside: str = "") -> Strip:
        pen, size = self._pen, self._density.size + 1.5
        name, figure = self._word(name), width_of(subtotal, size, True) + 7

        def draw(x: float, top: float) -> None:
            pen.box(x - 3, top, WIDE + 6, size + 3.5, PALE - 0.03)
            pen.text(x, top + size * 0.86 + 1.7, name, size, bold=True, within=WIDE - figure - 36)
            if subtotal:
                y = top + size * 0.86 + 1.7
                pen.text(x + width_of(name, size, True) + 6, y, beside, 7)
                pen.text(x + WIDE - figure + 3, y, say("Subtotal"), 7, align=Align.RIGHT)
                pen.text(x + WIDE, y, subtotal, size, bold=True, align=Align.RIGHT)

        return Strip(size + 4 + self._density.line_gap / 2, draw)

    def _section(self, section: ServiceSection) -> Passage:
        """Its period stands in the band where there is room, and its first source beside its schedule."""
        density, lines, label = self._density, self._page.lines_of(section), self._word(section.label)
        days = counted("{count} day", "{count} days", section.period.days)
        period, subtotal = self._word(joined((section.period.label, days), " · ")), money(section.subtotal)
        in_band = width_of(label + subtotal, density.size + 1.5, True) + width_of(period, 7) <= WIDE - 42
        cite = f"[{lines[0].cite}]" if lines else ""
        self._said = {cite, *(self._said if density.says_once else ())}
        about = " · ".join([section.schedule] if in_band else [period, section.schedule])
        head = self._band(label, subtotal, period if in_band else ""), self._words(f"{about} {cite}", density.small)
        first, *rest = [*self._meters(section), *self._lines(lines)] or [stacked()]
        return Passage([stacked(*head, first), *rest], self._band(joined((label, say("continued")), ", ")))

    def _meters(self, section: ServiceSection) -> Iterator[Strip]:
        page, pen, density = self._page, self._pen, self._density
        registers = [use for use in page.registers if use.service == section.service]
        others = page.other_usage if section is page.sections[0] else ()
        rows, size = meter_rows(page, registers, others, section.period), density.small
        is_plain = len(rows) == 1 and not any(use.rollover or use.estimated or use.part for use in registers)

        def draw(label: list[str], cells: Sequence[str], shade: float, x: float, top: float) -> None:
            y = top + size
            for index, text in enumerate(label):
                pen.text(x, y + size * 1.15 * index, text, size, shade=shade)
            for edge, cell, room in zip(_METER_EDGES, cells, (38, 36, 44, 50), strict=True):
                pen.text(x + edge, y, cell, size, align=Align.RIGHT, shade=shade, within=room)

        def underline(x: float, top: float) -> None:
            pen.rule(x, top + 1.2 + density.line_gap / 2, x + WIDE, 0.3, MID)

        for index, (meter, what, *cells) in enumerate(rows):
            named = joined((meter if not index or rows[index - 1][0] != meter else "", "" if is_plain else what), ", ")
            label = wrapped(self._word(named), size, 82 if cells[0] else 120)
            strips = [Strip(size * 1.15 * max(len(label), 1), partial(draw, label, cells, BLACK))]
            if not index:
                titles = partial(draw, [say("Meter")], meter_titles(registers), DARK)
                strips.insert(0, Strip(size * 1.15 + density.line_gap / 2, titles))
            if index == len(rows) - 1:
                strips.append(Strip(1.8 + density.line_gap / 2, underline))
            yield stacked(*strips)

    def _lines(self, lines: Sequence[Line]) -> Iterator[Strip]:
        """Neighbors that are worked alike, as taxes are, share one note. A source is cited once."""
        for (working, cite), alike in groupby(lines, lambda line: (line.working, line.cite)):
            *others, last = alike
            yield from map(self._line, others)
            note = [sentence for sentence in (*working, f"[{cite}]") if sentence not in self._said]
            self._said.update(note if self._density.says_once else [f"[{cite}]"])
            yield self._line(last, " ".join(note))

    def _line(self, line: Line, note: str = "") -> Strip:
        product = f"{self._word(line.quantity_text)} × {self._word(line.rate_text)} ="
        height, runs = _set_line(line.label, product, money(line.amount), note, self._density)
        return Strip(height, partial(self._pen.texts, runs))

    def _total(self) -> Strip:
        pen, page, size, gap = self._pen, self._page, self._density.size + 1.5, self._density.passage_gap

        def draw(x: float, top: float) -> None:
            pen.rule(x - 3, top + gap, x + WIDE + 3, 0.9)
            pen.text(x, top + gap + size + 1.5, total_label(page), size, bold=True)
            pen.text(x + WIDE, top + gap + size + 1.5, money(page.bill.total), size, bold=True, align=Align.RIGHT)

        return Strip(gap + size + 4, draw)

    def _panel(self, panel: Panel) -> Passage:
        pen, size = self._pen, self._density.small
        rows = [("", *panel.headings[1:]), *panel.rows] if panel.headings[1:] else list(panel.rows)
        count = max(map(len, rows)) - 1
        widest = max((width_of(cell, size, True) for row in rows for cell in row[1:]), default=0)
        step = min(widest + 6, (WIDE - 60) / max(count, 1))

        def row_strip(row: Sequence[str], bold: bool) -> Strip:
            rooms = (WIDE - step * count, *[step - 3] * count)
            cells = [wrapped(cell, size, room, bold) for cell, room in zip(row, rooms, strict=False)]

            def draw(x: float, top: float) -> None:
                for place, cell in enumerate(cells):
                    at, align = (WIDE - step * (count - place), Align.RIGHT) if place else (0, Align.LEFT)
                    for index, text in enumerate(cell):
                        pen.text(x + at, top + size * (0.9 + 1.15 * index), text, size, bold=bold, align=align)

            return Strip(size * 1.15 * max(map(len, cells)) + self._density.line_gap / 2, draw)

        strips = (row_strip(row, panel.totalled and index == len(rows)) for index, row in enumerate(rows, 1))
        return Passage([stacked(self._title(panel.title), *strips, self._words(panel.remark, size))])

    def _charts(self, sections: Sequence[ServiceSection]) -> Strip:
        """Side by side, to take less height."""
        pen, plot = self._pen, self._density.plot
        wide = (WIDE + 10) / len(sections) - 10
        titles = [
            self._title(joined((section.label, measure(section.measure).label), ", "), wide) for section in sections
        ]

        def draw(x: float, top: float) -> None:
            for place, (section, title) in enumerate(zip(sections, titles, strict=True)):
                left, months = x + place * (wide + 10), self._page.chart_of(section)
                title.draw(left, top)
                y = charts.usage_chart(pen, left, top + title.height + 4, wide, months, plot, charts.LEGIBLE) - 2
                for label, month in compared:
                    used, y = months[month].kwh, y + 9
                    figure = say("no bill") if used is None else quantity(used, measure(section.measure).unit)
                    pen.text(left, y, label, 7.5)
                    pen.text(left + wide, y, figure, 7.5, align=Align.RIGHT)

        compared = charts.COMPARED if self._density.compares else ()
        return Strip(titles[0].height + plot + 22 + 9 * len(compared), draw)

    def _draw_demand(self, x: float, top: float) -> None:
        bill = self._page.bill
        if bill.daily:
            period = self._page.sections[0].period
            charts.demand_chart(self._pen, x, top + 6, WIDE, bill.daily, period, charts.LEGIBLE)
