"""Whatever is written is read back, and whatever is damaged is read or refused."""

from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edmond_desk.desk.imports.summaries import particulars
from edmond_desk.readers.office.fields import FIELDS
from edmond_desk.values.refusal import Refusal
from tests.readers.office.test_layouts import accounting, european, table
from tests.readers.saved_tables import delimited, feed, with_part, workbook, zipped
from tests.readers.test_intervals import AUTUMN, JULY, LAYOUTS, expected, intervals, written
from tests.sample_files import green_button

DAYS = st.dates(date(2008, 1, 1), date(2060, 1, 1))
MONEY = st.decimals(-(10**7), 10**7, places=2)
AMOUNTS = st.decimals(0, 10**6, places=2)
NAMES = st.text("abñŘ王 ,;|\"'&<>", min_size=1, max_size=12).map(lambda text: " ".join(f"A{text}".split()))
NUMBERS = st.text("0123456789", min_size=1, max_size=18)
STYLES = [
    lambda rows: delimited(rows),
    lambda rows: delimited(spelled(rows, accounting, "%m/%d/%Y"), "\t", "\r\n", "utf-16"),
    lambda rows: delimited(spelled(rows, european, "%d %b %Y"), ";", "\r", "utf-8-sig"),
    lambda rows: workbook({"Sheet": rows}),
]
KINDS = {
    "customers": (
        {"Account": NUMBERS, "Name": NAMES, "Service Address": NAMES, "Start Date": DAYS, "Balance": MONEY},
        lambda row: (row.account, row.name, row.service_address, row.start_date, row.balance),
    ),
    "history": (
        {"Account": NUMBERS, "From": DAYS, "To": st.just(date(2061, 1, 1)), "kWh": AMOUNTS, "Amount": MONEY},
        lambda row: (row.account, row.start, row.end, row.registers["kwh"], row.amount),
    ),
    "reads": (
        {"Meter": NUMBERS, "Read Date": DAYS, "kW Read": AMOUNTS},
        lambda row: (row.meter, row.read_date, row.registers["kw"]),
    ),
    "payments": (
        {"Account": NUMBERS, "Date": DAYS, "Amount": AMOUNTS.filter(bool), "Method": NAMES},
        lambda row: (row.account, row.date, row.amount, row.method),
    ),
    "factors": (
        {"Factor": NUMBERS, "Month": DAYS.map(lambda day: f"{day:%Y-%m}"), "Value": st.decimals(-2, 2, places=6)},
        lambda row: (row.factor, row.month, row.value),
    ),
}


def spelled(rows, figure, day):
    def cell(value):
        return figure(value) if isinstance(value, Decimal) else f"{value:{day}}" if isinstance(value, date) else value

    return [list(map(cell, row)) for row in rows]


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=20)
@given(st.data(), st.sampled_from(STYLES))
def test_an_office_file_round_trips(read, kind, data, save):
    columns, taken = KINDS[kind]
    rows = data.draw(st.lists(st.tuples(*columns.values()), min_size=1, max_size=5, unique_by=lambda row: row[0]))
    assert list(map(taken, read(save([list(columns), *rows])).rows)) == rows


@given(st.sampled_from(list(LAYOUTS)), DAYS, st.sampled_from([5, 15, 30, 60]), st.sampled_from([list, reversed]))
def test_an_interval_table_round_trips(read, name, day, minutes, order):
    days = day, day + timedelta(days=1)
    assert intervals(read(written(name, days, minutes, order))) == expected(days, minutes)


@given(st.lists(st.integers(0, 10**6), min_size=1, max_size=9), st.integers(-3, 3), st.booleans())
def test_green_button_round_trips(read, values, power, packed):
    readings = [(1782882000 + 900 * step, 900, value) for step, value in enumerate(values)]
    text = green_button(readings, power=power)
    found = read(zipped({"a.xml": text}) if packed else text)
    assert intervals(found) == [(start, 900, value * 10 ** (power + 3)) for start, _, value in readings]


GRID = [["Date", *(f"HE{hour}" for hour in range(1, 25))], ["11/1/2026", *range(24)], ["3/8/2026", *[0] * 24]]
READINGS = [(1782882000, 900, 5), (1782882900, 900, 6)]
SOUND = [
    *(delimited(table(kind)[:4]) for kind in FIELDS),
    *(written(name, JULY, 60, lambda rows: rows[:4]).encode() for name in LAYOUTS),
    *(written(name, AUTUMN, 60, lambda rows: rows[23:29]).encode() for name in ("both clocks", "24:00")),
    delimited(GRID),
    feed({"1": [(1, "", READINGS)], "2": [(19, "", READINGS)]}).encode(),
    zipped({"a.xml": green_button(READINGS)}),
]
BOOK = workbook({"Sheet": [["Account", "Date", "Amount"], [1, date(2026, 1, 2), 5.5]]})
NOISE = st.binary(max_size=4) | st.text('09,.:;-/"\n<>eE ²', max_size=6).map(str.encode)
DAMAGE = st.tuples(st.integers(0, 10**6), st.sampled_from([0, 1, 2, 9, 10**6]), NOISE)


def damaged(content, damage):
    where, cut, noise = damage
    at = where * 7919 % len(content)
    return content[:at] + noise + content[at + cut :]


@settings(max_examples=400)
@given(st.sampled_from(SOUND), DAMAGE)
def test_a_damaged_file_never_gives_a_traceback(read, content, damage):
    with suppress(Refusal):
        assert particulars(read(damaged(content, damage)))


@given(st.sampled_from(["", "xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml"]), DAMAGE)
def test_a_damaged_workbook_never_gives_a_traceback(read, part, damage):
    content = with_part(BOOK, part, lambda own: damaged(own, damage)) if part else damaged(BOOK, damage)
    with suppress(Refusal):
        assert particulars(read(content))
