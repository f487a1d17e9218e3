"""Charts for paper, in grays that survive a mono laser printer."""

from collections.abc import Sequence
from decimal import Decimal

from edmond_desk.documents.pen import BLACK, DARK, LEFT, MID, PALE, RIGHT, WHITE, Align, Pen, width_of
from edmond_desk.ledger.issued import MonthUse
from edmond_desk.ledger.papers import Bars
from edmond_desk.rating.bill import DailyDemands
from edmond_desk.values.figures import axis_ticks, number
from edmond_desk.values.period import Period

_AXIS = 27


def _bars(
    pen: Pen,
    area: tuple[float, float, float, float],
    values: Sequence[Decimal | None],
    dark: set[int],
    also: Decimal | None = None,
) -> tuple[float, float]:
    """Returns the width of a bar's slot and the height of one unit."""
    x, y, width, height = area
    ticks = axis_ticks(max((value for value in (*values, also) if value is not None), default=Decimal(0)))
    unit, slot = height / float(ticks[-1]), (width - _AXIS) / len(values)
    for tick in ticks:
        level = y + height - float(tick) * unit
        pen.rule(x + _AXIS, level, x + width, 0.4, PALE - 0.12 if tick else BLACK)
        pen.text(x + _AXIS - 3, level + 2, number(tick), 6.5, align=Align.RIGHT, shade=DARK, within=_AXIS - 3)
    for index, value in enumerate(values):
        if value:
            tall = max(float(value) * unit, 0.6)
            pen.box(
                x + _AXIS + slot * (index + 0.16), y + height - tall, slot * 0.68, tall, BLACK if index in dark else MID
            )
    return slot, unit


def usage_chart(pen: Pen, x: float, y: float, width: float, months: Sequence[MonthUse]) -> float:
    """Returns where it ends."""
    height = 62
    slot, _ = _bars(pen, (x, y, width, height), [month.kwh for month in months], {len(months) - 1})
    for index, month in enumerate(months):
        middle = x + _AXIS + slot * (index + 0.5)
        pen.text(middle, y + height + 8, month.month.short[0], 6.5, align=Align.CENTER, bold=index == len(months) - 1)
        if index in (0, len(months) - 1):
            pen.text(middle, y + height + 15.5, f"’{month.month.year % 100:02}", 6.5, align=Align.CENTER, shade=DARK)
    return y + height + 18


def demand_chart(pen: Pen, x: float, y: float, width: float, daily: DailyDemands, period: Period) -> float:
    height, contract = 62, daily.contract_kw
    above = {index for index, kw in enumerate(daily.kw) if contract is not None and kw > contract}
    slot, unit = _bars(pen, (x, y, width, height), daily.kw, above, contract)
    for index, day in enumerate(period.dates()):
        if index % 7 == 0 and index < len(daily.kw) - 1:
            pen.text(
                x + _AXIS + slot * (index + 0.5), y + height + 8, f"{day.month}/{day.day}", 6.5, align=Align.CENTER
            )
    if contract is None:
        return y + height + 12
    pen.rule(x + _AXIS, y + height - float(contract) * unit, x + width, 0.9, dash=True)
    pen.rule(x + _AXIS, y + height + 16, x + _AXIS + 13, 0.9, dash=True)
    pen.text(x + _AXIS + 17, y + height + 18.5, f"Contract, {number(contract)} kW", 7.5)
    return y + height + 22


def cost_chart(pen: Pen, labels: Sequence[str], series: Sequence[Bars], height: float, top: float) -> None:
    """Side by side for each month. An open box above a bar is how far it could rbars."""
    figures = [value for bars in series for value in (*bars.lows, *bars.highs) if value is not None]
    ticks, plot, left = axis_ticks(max(figures), min(figures)), height - 36, LEFT + _AXIS + 6

    def level(value: Decimal) -> float:
        return top + plot * float((ticks[-1] - value) / (ticks[-1] - ticks[0]))

    for tick in ticks:
        pen.rule(left, level(tick), RIGHT, 0.4, PALE - 0.12 if tick else BLACK)
        pen.text(left - 4, level(tick) + 2, number(tick), 7, align=Align.RIGHT, shade=DARK)
    slot, key = (RIGHT - left) / len(labels), float(left)
    wide = min(slot * 0.7 / len(series), 34)
    for order, (bars, shade) in enumerate(zip(series, (MID, BLACK), strict=False)):
        for place, (low, high) in enumerate(zip(bars.lows, bars.highs, strict=True)):
            x = left + slot * (place + 0.5) + wide * (order - len(series) / 2)
            pen.box(x, level(low), wide, level(Decimal(0)) - level(low), shade)
            if high is not None and high > low:
                pen.box(x + 0.3, level(high), wide - 0.6, level(low) - level(high), WHITE, 0.6)
        pen.box(key, top + plot + 19, 7, 7, shade)
        name = bars.name + (", at least" if None in bars.highs else "")
        pen.text(key + 10, top + plot + 25.5, name, 8)
        key += width_of(name, 8) + 26
    if any(high not in (None, low) for bars in series for low, high in zip(bars.lows, bars.highs, strict=True)):
        pen.box(key, top + plot + 19, 7, 7, WHITE, 0.6)
        pen.text(key + 10, top + plot + 25.5, "Could be as high as", 8)
    for place, text in enumerate(labels):
        pen.text(left + slot * (place + 0.5), top + plot + 10, text, 7.5, align=Align.CENTER, within=slot - 2)
