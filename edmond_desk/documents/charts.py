"""Charts for paper, in grays that survive a mono laser printer."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from edmond_desk.documents.pen import BLACK, DARK, LEFT, MID, PALE, RIGHT, WHITE, Align, Pen, width_of
from edmond_desk.ledger.issued import MonthUse
from edmond_desk.ledger.papers import Bars, WeekChart
from edmond_desk.rating.bill import DailyDemands
from edmond_desk.values import words
from edmond_desk.values.figures import axis_ticks, number
from edmond_desk.values.messages import say
from edmond_desk.values.period import Period, RevenueMonth

LEGIBLE, SMALL = 7, 6.5
"""Sizes of an axis's labels. A bill's first two editions used the smaller."""
COMPARED = ((say("This month"), -1), (say("Last month"), -2), (say("A year ago"), 0))
"""The months of a usage chart whose figures are printed under it, by their places."""
_AXIS = 27
_PLOT_LEFT = LEFT + _AXIS + 6


def _axis(pen: Pen, area: tuple[float, float, float, float], ticks: tuple[str, ...], size: float) -> None:
    """The ticks are text, which is far quicker to hash than a Decimal."""
    x, y, width, height = area
    unit = height / float(ticks[-1])
    for place, tick in enumerate(map(Decimal, ticks)):
        level = y + height - float(tick) * unit
        pen.rule(x + _AXIS, level, x + width, 0.4, PALE - 0.12 if tick else BLACK)
        if height >= 50 or place in (0, len(ticks) - 1):
            pen.text(x + _AXIS - 3, level + 2, number(tick), size, align=Align.RIGHT, shade=DARK, within=_AXIS - 3)


def _bars(
    pen: Pen,
    area: tuple[float, float, float, float],
    values: Sequence[Decimal | None],
    dark: set[int],
    size: float,
    also: Decimal | None = None,
) -> tuple[float, float]:
    """Returns the width of a bar's slot and the height of one unit."""
    x, y, width, height = area
    ticks = axis_ticks(max((value for value in (*values, also) if value is not None), default=Decimal(0)))
    unit, slot = height / float(ticks[-1]), (width - _AXIS) / len(values)
    pen.shared(_axis, area, tuple(map(str, ticks)), size)
    for index, value in enumerate(values):
        if value:
            tall = max(float(value) * unit, 0.6)
            pen.box(
                x + _AXIS + slot * (index + 0.16), y + height - tall, slot * 0.68, tall, BLACK if index in dark else MID
            )
    return slot, unit


def usage_chart(
    pen: Pen, x: float, y: float, width: float, months: Sequence[MonthUse], height: float, size: float
) -> float:
    """Returns where it ends."""
    slot, _ = _bars(pen, (x, y, width, height), [month.kwh for month in months], {len(months) - 1}, size)
    pen.shared(_month_letters, x, y + height, slot, tuple([month.month for month in months]), size)
    return y + height + 18


def _month_letters(pen: Pen, x: float, y: float, slot: float, months: Sequence[RevenueMonth], size: float) -> None:
    for index, month in enumerate(months):
        middle, is_last = x + _AXIS + slot * (index + 0.5), index == len(months) - 1
        pen.text(middle, y + 8, pen.language.word(month.short)[0].upper(), size, align=Align.CENTER, bold=is_last)
        if is_last or not index:
            pen.text(middle, y + 15.5, f"’{month.year % 100:02}", size, align=Align.CENTER, shade=DARK)


def demand_chart(pen: Pen, x: float, y: float, width: float, daily: DailyDemands, period: Period, size: float) -> float:
    height, contract = 62, daily.contract_kw
    above = {index for index, kw in enumerate(daily.kw) if contract is not None and kw > contract}
    slot, unit = _bars(pen, (x, y, width, height), daily.kw, above, size, contract)
    for index, day in enumerate(period.dates()):
        if index % 7 == 0 and index < len(daily.kw) - (1 if size == SMALL else 2):
            pen.text(x + _AXIS + slot * (index + 0.5), y + height + 8, words.short_day(day), size, align=Align.CENTER)
    if contract is None:
        return y + height + 12
    pen.rule(x + _AXIS, y + height - float(contract) * unit, x + width, 0.9, dash=True)
    pen.rule(x + _AXIS, y + height + 16, x + _AXIS + 13, 0.9, dash=True)
    pen.text(x + _AXIS + 17, y + height + 18.5, say("Contract, {kw} kW", kw=number(contract)), 7.5)
    return y + height + 22


def _wide_axis(pen: Pen, figures: Sequence[Decimal], top: float, height: float) -> Callable[[Decimal], float]:
    """Across the page. Returns where on the page a value falls."""
    ticks = axis_ticks(max(figures), min(figures))

    def level(value: Decimal) -> float:
        return top + height * float((ticks[-1] - value) / (ticks[-1] - ticks[0]))

    for tick in ticks:
        pen.rule(_PLOT_LEFT, level(tick), RIGHT, 0.4, PALE - 0.12 if tick else BLACK)
        pen.text(_PLOT_LEFT - 4, level(tick) + 2, number(tick), 7, align=Align.RIGHT, shade=DARK)
    return level


def _whisker(pen: Pen, middle: float, top: float, bottom: float) -> None:
    pen.stroke(middle, top, middle, bottom, 0.9)
    for y in (top, bottom):
        pen.rule(middle - 3, y, middle + 3, 0.9)


def cost_chart(pen: Pen, labels: Sequence[str], series: Sequence[Bars], height: float, top: float) -> None:
    """Side by side for each month, with a whisker for the likely range."""
    figures = [value for bars in series for value in (*bars.lows, *bars.highs) if value is not None]
    plot, has_likely = height - 36, any(bars.likely for bars in series)
    level = _wide_axis(pen, figures, top, plot)
    slot, key, key_top = (RIGHT - _PLOT_LEFT) / len(labels), float(_PLOT_LEFT), top + plot + 19
    wide = min(slot * 0.7 / len(series), 34)
    shades = (PALE - 0.1, MID - 0.1) if has_likely else (MID, BLACK)  # A black whisker must show on either bar.
    for order, (bars, shade) in enumerate(zip(series, shades, strict=False)):
        for place, (value, low, high) in enumerate(zip(bars.likely or bars.lows, bars.lows, bars.highs, strict=True)):
            x = _PLOT_LEFT + slot * (place + 0.5) + wide * (order - len(series) / 2)
            pen.box(x, level(value), wide, level(Decimal(0)) - level(value), shade)
            if high is not None and high > low and has_likely:
                _whisker(pen, x + wide / 2, level(high), level(low))
            elif high is not None and high > low:
                pen.box(x + 0.3, level(high), wide - 0.6, level(low) - level(high), WHITE, 0.6)
        pen.box(key, key_top, 7, 7, shade)
        name = pen.language.word(say("{name}, at the least", name=bars.name)) if None in bars.highs else bars.name
        pen.text(key + 10, key_top + 6.5, name, 8)
        key += width_of(name, 8) + 26
    if any(high not in (None, low) for bars in series for low, high in zip(bars.lows, bars.highs, strict=True)):
        if has_likely:
            _whisker(pen, key + 3.5, key_top, key_top + 7)
        else:
            pen.box(key, key_top, 7, 7, WHITE, 0.6)
        pen.text(key + 10, key_top + 6.5, say("Likely range") if has_likely else "Could reach", 8)
    for place, text in enumerate(labels):
        pen.text(_PLOT_LEFT + slot * (place + 0.5), top + plot + 10, text, 7.5, align=Align.CENTER, within=slot - 2)


def week_chart(pen: Pen, week: WeekChart, height: float, top: float) -> None:
    plot, wide = height - 28, (RIGHT - _PLOT_LEFT) / len(week.kw)
    level = _wide_axis(pen, [kw or Decimal(0) for kw in week.kw], top, plot)
    for hour, (kw, expensive) in enumerate(zip(week.kw, week.expensive, strict=True)):
        if kw:  # A little wider than its hour, so that no hairline shows between neighbors.
            shade = DARK if expensive else PALE - 0.15
            pen.box(_PLOT_LEFT + hour * wide, level(kw), wide + 0.2, level(Decimal(0)) - level(kw), shade)
    pen.rule(_PLOT_LEFT, level(Decimal(0)), RIGHT, 0.4)
    for day, name in enumerate(words.WEEKDAYS):
        x = _PLOT_LEFT + day * 24 * wide
        pen.stroke(x, top + plot, x, top + plot + 3)
        pen.text(x + 12 * wide, top + plot + 10, name, 7.5, align=Align.CENTER)
    pen.text(_PLOT_LEFT, top + plot + 22, week.caption, 8)
