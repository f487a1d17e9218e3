"""Each layout is written from the same made-up load, and must give back every interval of it."""

from datetime import UTC, datetime, time, timedelta
from decimal import Decimal

import pytest

from edmond_desk.readers.faults import FaultyFile
from edmond_desk.readers.intervals.rows import RowBlock
from edmond_desk.readers.mapping import IGNORE, NotUnderstood
from edmond_desk.readers.series import ManyMeters
from edmond_desk.values.refusal import Refusal
from tests.readers.saved_tables import feed, workbook, zipped
from tests.sample_files import green_button, moments

JULY, SPRING, AUTUMN = ("2026-07-01", "2026-07-03"), ("2026-03-07", "2026-03-10"), ("2026-10-31", "2026-11-03")
MINUTE = timedelta(minutes=1)


def load(days, minutes):
    """Start, end and kWh. No two neighbors are alike, so that a row in the wrong place shows."""
    for place, at in enumerate(moments(*days, minutes)):
        end = (at.astimezone(UTC) + MINUTE * minutes).astimezone(at.tzinfo)
        yield at, end, Decimal(1 + place * 7 % 23) / 20


def intervals(found, channel="delivered"):
    series = found.channels[channel]
    return list(zip(series.starts.tolist(), series.seconds.tolist(), series.values.tolist(), strict=True))


def expected(days, minutes):
    return [(int(at.timestamp()), minutes * 60, int(kwh * 10**6)) for at, _, kwh in load(days, minutes)]


def plus(at, minutes):
    """By the wall clock alone, as many exports label an end."""
    return at.replace(tzinfo=None) + MINUTE * minutes


def to_24(at, minutes):
    hour, minute = divmod(at.hour * 60 + at.minute + minutes, 60)
    return f"{hour:02}:{minute:02}"


def serial(at):
    return f"{(at.replace(tzinfo=None) - datetime(1899, 12, 30)) / timedelta(days=1):.6f}"


LAYOUTS = {
    "together": ("Timestamp,Usage (kWh)", lambda s, e, m, kwh: f"{s:%m/%d/%Y %I:%M %p},{kwh}"),
    "apart": ("Date,Time,kWh", lambda s, e, m, kwh: f"{s:%m/%d/%y},{s:%H:%M},{kwh}"),
    "no colon": ("Date,Start Time,KWH", lambda s, e, m, kwh: f"{s:%Y%m%d},{s:%H%M},{kwh}"),
    "weekday": ("Day,Date,Start,kWh", lambda s, e, m, kwh: f"{s:%a},{s:%d-%b-%y},{s:%H:%M},{kwh}"),
    "ending by the clock": ("Interval End,kWh", lambda s, e, m, kwh: f"{e:%Y-%m-%d %H:%M},{kwh}"),
    "ending by addition": ("Interval Ending,kWh", lambda s, e, m, kwh: f"{plus(s, m):%Y-%m-%d %H:%M},{kwh}"),
    "24:00": ("Date,Time,kWh", lambda s, e, m, kwh: f"{s:%m/%d/%Y},{to_24(s, m)},{kwh}"),
    "00:00 ends the day": ("Date,End Time,kWh", lambda s, e, m, kwh: f"{s:%F},{plus(s, m):%H:%M},{kwh}"),
    "both clocks": ("Date,Start Time,End Time,Usage", lambda s, e, m, kwh: f"{s:%F},{s:%H:%M},{e:%H:%M},{kwh}"),
    "both stamps": ("Meter,From,To,kWh", lambda s, e, m, kwh: f"7,{s:%F %T},{e:%F %T},{kwh}"),
    "with an account": ("Account,Start,End,kWh", lambda s, e, m, kwh: f"7,{s:%F %T},{plus(s, m):%F %T},{kwh}"),
    "four columns": (
        "Start Date,Start Time,End Date,End Time,Energy (kWh)",
        lambda s, e, m, kwh: f"{s:%F,%T},{e:%F,%T},{kwh}",
    ),
    "range": ("Time period,Usage(kilowatt-hours)", lambda s, e, m, kwh: f"{s:%F %R} to {e:%F %R},{kwh}"),
    "range of clocks": ("Date,Interval,kWh", lambda s, e, m, kwh: f"{s:%F},{s:%R}-{plus(s, m):%R},{kwh}"),
    "watt-hours": ("Date/Time,Energy (Wh)", lambda s, e, m, kwh: f"{s:%F %R},{kwh * 1000:.0f}"),
    "kilowatts": ("DateTime,Site Load (kW)", lambda s, e, m, kwh: f"{s:%F %R},{kwh * 60 / m}"),
    "kWh beside kW": ("Start,kW,kWh,Cost", lambda s, e, m, kwh: f"{s:%F %R},99,{kwh},$0.10"),
    "unit column": ("Start,Value,UOM", lambda s, e, m, kwh: f"{s:%F %R},{kwh * 1000},Wh"),
    "unit above": ("Unit: Wh\nStart,Usage", lambda s, e, m, kwh: f"{s:%F %R},{kwh * 1000}"),
    "unit below": ("Start,Usage\n,Wh", lambda s, e, m, kwh: f"{s:%F %R},{kwh * 1000}"),
    "UTC": ("Time (UTC),kWh", lambda s, e, m, kwh: f"{s.astimezone(UTC):%F %R},{kwh}"),
    "zone name": ("Start,kWh", lambda s, e, m, kwh: f"{s:%m/%d/%Y %R %Z},{kwh}"),
    "zone column": ("Start,Time Zone,kWh", lambda s, e, m, kwh: f"{s:%F %R,%Z},{kwh}"),
    "Unix": ("timestamp,kwh", lambda s, e, m, kwh: f"{s.timestamp():.0f},{kwh}"),
    "serial": ("start,kwh", lambda s, e, m, kwh: f"{serial(s)},{kwh}"),
    "read time": ("Meter ID,Read Date,Read Time,kWh", lambda s, e, m, kwh: f"7,{s:%F,%R},{kwh}"),
    "inclusive end": (
        '\ufeffName,A B\nAddress,"1 Gas St, Water OK"\nAccount Number,0042\n\n'
        "TYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST,NOTES",
        lambda s, e, m, kwh: f"Electric usage,{s:%F,%R},{plus(s, m - 1):%R},{kwh},kWh,$0.07,",
    ),
    "duration": (
        "Name,A B\nTitle,CSV Export Electric Meter(s)\nResource,Electric\nMeter Number,01\nInterval UOM,Minute(s)\n"
        "Reading Start,7/1/2026 00:00\nReading End,7/2/2026 23:00\nTotal Duration,2 Days\nTotal Usage,9\nUOM,kWh\n"
        "Meter Number,Date,Start Time,Duration,Consumption,Generation,Net",
        lambda s, e, m, kwh: f'"01","{s.month}/{s.day}/{s.year}","{s:%I:%M %p}","{m}","{kwh}","","{kwh}"',
    ),
    "end a second short": ("Interval End,kWh", lambda s, e, m, kwh: f"{plus(s, m - 1):%F %R}:59,{kwh}"),
    "hour and minute": ("Date,Hour,Minute,kWh", lambda s, e, m, kwh: f"{s:%F},{s.hour},{s.minute},{kwh}"),
    "unit in the cell": ("Start,Usage", lambda s, e, m, kwh: f"{s:%F %R},{kwh} kWh"),
    "zone in the heading": ("Start (Etc/GMT-2),kWh", lambda s, e, m, kwh: f"{plus(s.astimezone(UTC), 120)},{kwh}"),
    "a solar plan": ("Service,Solar Choice\nStart,kWh,Rate", lambda s, e, m, kwh: f"{s:%F %R},{kwh},Solar"),
    "summary above": (
        "Account,Start Date,End Date,Total kWh\n7,7/1/2026,7/31/2026,500\n\nDate,Start Time,kWh",
        lambda s, e, m, kwh: f"{s:%F,%R},{kwh}",
    ),
}


def written(name, days, minutes, order=list):
    heading, row = LAYOUTS[name]
    return "\n".join([heading, *order([row(at, end, minutes, kwh) for at, end, kwh in load(days, minutes)])])


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_gives_every_interval_through_both_clock_changes_in_either_order(read, name):
    for days in (JULY, SPRING, AUTUMN):
        for minutes, order in ((15, list), (60, list), (30, reversed)):
            assert intervals(read(written(name, days, minutes, order))) == expected(days, minutes), (days, minutes)


@pytest.mark.parametrize(("heading", "first"), [("Hour", 0), ("Hour", 1), ("Hour Ending", 1), ("HE", 1)])
def test_hours_may_be_numbered_from_zero_or_one(read, heading, first):
    rows = [f"{at:%F},{at.hour + first},{kwh}" for at, _, kwh in load(AUTUMN, 60)]
    assert intervals(read("\n".join([f"Date,{heading},kWh", *rows]))) == expected(AUTUMN, 60)


@pytest.mark.parametrize(
    "label",
    [
        lambda at: f"{at:%I:%M %p} kWH",
        lambda at: to_24(at, 30),
        lambda at: f"{plus(at, 30):%R}",
        lambda at: f"{at:%R}-{plus(at, 30):%R}",
        lambda at: f"Interval {at.hour * 2 + at.minute // 30 + 1}",
    ],
)
def test_a_row_may_hold_a_whole_day_of_intervals(read, label):
    slots = list(moments("2026-07-01", "2026-07-02", 30))
    days = {}
    for at, _, kwh in load(SPRING, 30):
        days.setdefault(at.date(), dict.fromkeys((slot.time() for slot in slots), 0))[at.time()] = kwh
    rows = [["Account No", "Recorder ID", "Date", *map(label, slots), "Total"]]
    rows += [["0042", "R1", day, *by_slot.values(), sum(by_slot.values())] for day, by_slot in days.items()]
    found = read(workbook({"kWH Usage": rows}))
    assert (intervals(found), found.meter, found.account) == (expected(SPRING, 30), "R1", "0042")


def test_quarter_hours_may_be_numbered(read):
    rows = [f"{at:%F},{place % 96 + 1},{kwh}" for place, (at, _, kwh) in enumerate(load(JULY, 15))]
    assert intervals(read("\n".join(["Date,Interval,kWh", *rows]))) == expected(JULY, 15)


def test_a_blank_export_is_zero_only_where_the_net_proves_it(read):
    found = read("Start,Consumption,Generation,Net\n" + hours("1,,1", "1,3,-2", "2,,1"))
    assert [value for _, _, value in intervals(found, "received")] == [0, 3 * 10**6]


def test_a_second_sheet_of_generation_is_received_energy(read):
    def sheet(unit, value):
        slots = (f"{at:%I:%M %p} {unit}" for at in moments("2026-07-01", "2026-07-02", 30))
        return [["Account No", "Recorder ID", "Date", *slots], ["7", "R1", "07/01/2026", *[value] * 48]]

    found = read(workbook({"About": [["Thank you"]], "kWH Usage": sheet("kWH", 1), "kWH Generation": sheet("kW", 0.5)}))
    assert (found.total("delivered"), found.total("received")) == (48, 24)
    assert any("says kWh and its columns say kW" in text for text in found.warnings)
    assert any("The sheet About" in text for text in found.warnings)


def test_a_workbooks_own_dates_and_times(read):
    rows = [["Date", "End Time", "kWh"]]
    for at, end, kwh in load(JULY, 15):
        rows.append([at.date(), timedelta(days=1) if end.time() == time() else end.time(), float(kwh)])
    assert intervals(read(workbook({"Export": rows}))) == expected(JULY, 15)


@pytest.mark.parametrize(
    ("heading", "rows"),
    [
        ("IMPORT (KWh),EXPORT (KWh),TOTAL IMPORT COST,TOTAL EXPORT CREDIT (=A+B+C)", ["3,0,$1,$0", "0,2,$0,-$1.00"]),
        ("Consumption,Generation,Net", ["3,0,3", "0,2,-2"]),
        ("kWh from grid,kWh to grid", ["3,0", "0,-2"]),
        ("Net (kWh)", ["3", "(2)"]),
        ("Consumed", ["3", "-2"]),
        ("Import (+) / Export (-) kWh", ["3", "-2"]),
        ("kWh In,kWh Out", ["3,0", "0,2"]),
    ],
)
def test_delivered_and_received_energy_are_kept_apart(read, heading, rows):
    found = read(f"Date,Start Time,{heading}\n7/1/2026,01:00:00 AM,{rows[0]}\n7/1/2026,02:00:00 AM,{rows[1]}")
    assert (found.count, found.total("delivered"), found.total("received")) == (2, 3, 2)


def hours(*values, tail=""):
    return "".join(f"2026-07-01 {hour:02}:00,{value}{tail}\n" for hour, value in enumerate(values))


@pytest.mark.parametrize(
    "text",
    [
        "Start,kWh,Whatever\n" + hours(3, 1, tail=",Consumption") + hours(0, 2, tail=",Surplus Generation"),
        "Start,kWh,Channel\n" + hours(3, 1, tail=",D") + hours(0, 2, tail=",R"),
        "".join(f"=====\nBlock\nTime period,Usage (kWh)\n{hours(*pair)}" for pair in ((0, -2), (3, 1), (3, -1))),
        f"Energy Delivered time period,kWh\n{hours(3, 1)}\nEnergy Received time period,kWh\n{hours(0, 2)}",
        f"Direction: Delivered\nStart,kWh\n{hours(3, 1)}\nDirection: Received\nStart,kWh\n{hours(0, 2)}",
        zipped({"a.csv": "Start,kWh\n" + hours(3, 1), "b.csv": "Start,Export kWh\n" + hours(0, 2)}),
    ],
)
def test_directions_in_rows_blocks_or_files_are_never_added_together(read, text):
    found = read(text)
    assert (found.count, found.total("delivered"), found.total("received")) == (2, 4, 2)


def test_the_finer_of_two_columns_is_used_alone(read):
    rows = [f"{at:%F %R},{'-,-,-' if at.minute else '9,kwh,60min'},{kwh},kwh,15min" for at, _, kwh in load(JULY, 15)]
    found = read("\n".join(["Start,Usage,Units,Interval,Usage,Units,Interval", *rows]))
    assert intervals(found) == expected(JULY, 15)


def test_a_change_of_length_is_followed_though_the_duration_stays(read):
    first, second = ("2026-07-01", "2026-07-01T03:00"), ("2026-07-01T03:00", "2026-07-01T05:00")
    rows = [f"{at:%F,%R},60,{kwh}" for at, _, kwh in (*load(first, 60), *load(second, 15))]
    found = read("\n".join(["Date,Start Time,Duration,kWh", *rows]))
    assert intervals(found) == expected(first, 60) + expected(second, 15)


def test_a_mislabeled_hour_at_either_change_finds_its_place(read):
    spring = written("inclusive end", SPRING, 60).replace("03-08,03:00,03:59", "03-08,02:00,02:59")
    assert intervals(read(spring)) == expected(SPRING, 60)
    before, _, after = written("both clocks", AUTUMN, 15).rpartition("11-01,01:00,01:15")
    assert intervals(read(f"{before}11-01,02:00,01:15{after}")) == expected(AUTUMN, 15)


@pytest.mark.parametrize("twice", [lambda rows: rows * 2, lambda rows: [row for row in rows for _ in "12"]])
def test_a_file_pasted_twice_counts_once_even_in_the_repeated_hour(read, twice):
    found = read(written("apart", AUTUMN, 30, twice))
    assert intervals(found) == expected(AUTUMN, 30)
    assert "146 duplicate readings counted only once." in found.warnings
    once = "Start,kWh\n" + hours(1, 2, 3).replace("07-01", "11-01") * 2
    assert read(once).total("delivered") == 6


def test_a_blank_is_a_gap_and_a_zero_is_a_zero(read):
    found = read("Start,kWh\n" + hours(2, "", 0))
    assert [value for _, _, value in intervals(found)] == [2 * 10**6, 0]
    assert any("gap from Jul 1, 2026 1:00 AM to Jul 1, 2026 2:00 AM" in text for text in found.warnings)
    assert read("Start,kWh,Status\n" + hours(2, 1, tail=",A") + "2026-07-01 02:00,0,Missing").count == 2


def test_daily_rows_last_their_whole_days(read):
    days = [f"2026-03-0{day}" for day in (7, 8, 9)]
    for text in (
        "Date,kWh\n" + "".join(f"{day},{kwh}\n" for day, kwh in zip(days, (5, 3, 4), strict=True)),
        "Meter,Date,Usage\n" + "".join(f"7,{day},4\n" for day in days),
        "Start Date,End Date,kWh\n" + "".join(f"{day},{day},4\n" for day in days),
    ):
        assert [seconds // 3600 for _, seconds, _ in intervals(read(text))] == [24, 23, 24]


@pytest.mark.parametrize("by_time", [False, True])
def test_many_meters_are_kept_apart(read, by_time):
    rows = [(at, f"00{n},A{n},{at:%F %R},{kwh * n}") for n in (1, 2) for at, _, kwh in load(AUTUMN, 60)]
    rows.sort(key=lambda row: row[0].timestamp() * by_time)
    found = read("\n".join(["Meter Number,Account,Interval Start,kWh", *(text for _, text in rows)]))
    assert isinstance(found, ManyMeters)
    assert intervals(found.meters["001"]) == expected(AUTUMN, 60)
    assert found.meters["002"].total("delivered") == 2 * found.meters["001"].total("delivered")
    assert found.meters["002"].account == "A2"


def test_each_block_may_name_its_meter(read):
    found = read("".join(f"Meter Number,0{n}\nStart,kWh\n{hours(n, n)}Total,{2 * n}\n\n" for n in (1, 2)))
    assert {number: meter.total("delivered") for number, meter in found.meters.items()} == {"01": 2, "02": 4}


def test_green_button_with_several_usage_points(read):
    def flat(value):
        return [(1782882000 + 900 * step, 900, value) for step in range(4)]

    points = {"1": [(1, "", flat(1000)), (19, "", flat(250))], "10": [(1, "", flat(500))]}
    found = read(feed(points | {"3": [(19, "Energy Delivered", flat(2000))]}))
    totals = {number: (meter.total("delivered"), meter.total("received")) for number, meter in found.meters.items()}
    assert totals == {"1": (4, 1), "10": (2, None), "3": (None, 8)}
    assert any("titled delivered" in text for text in found.warnings)


def test_a_zip_gives_its_electric_months_and_says_what_it_left(read):
    months = {f"{n}.xml": green_button([(1782882000 + 3600 * n, 3600, 1000)]) for n in (0, 1)}
    gas = "TYPE,DATE,USAGE (therms)\nNatural gas usage,2026-07-01,2\nNatural gas usage,2026-07-02,3"
    found = read(zipped(months | {"gas.csv": gas, "customer.xml": "<feed/>", "view.xslt": "<a/>"}))
    assert (found.count, found.total("delivered")) == (2, 2)
    assert found.warnings == (
        "customer.xml is not a file that can be imported, and is skipped.",
        "The natural gas readings are left out.",
    )


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("Start,Usage (therms)\n" + hours(1, 2), "natural gas"),
        ("Start,Usage,Units\n" + hours(1, 2, tail=",CCF"), "natural gas"),
        ("Resource,Gas\nStart,Consumption\n" + hours(1, 2), "natural gas"),
        ("Hourly gas usage\nStart,Usage\n" + hours(1, 2), "natural gas"),
        ("Start,Gallons\n" + hours(1, 2), "water"),
        ("Start,kWh x 1000\n" + hours(1, 2), "not in a layout"),
        ("Start,Value\n" + hours(1, 2), "does not say its unit"),
        ("Start,House kWh,Barn kWh\n" + hours(1, 2, tail=",3"), "could each be the delivered energy"),
        ("Start,kWh Reading\n" + hours(100, 102, 103), "running total"),
        ("Start,kWh\n" + hours(*(90000 + n * n for n in range(9))), "running total"),
        ("Date,kW\n7/1/2026,5\n7/2/2026,4", "may be a peak"),
        ("Date,kWh\n7/1/2026,5\n8/1/2026,4", "not evenly spaced"),
        ("Start,kWh\n13/07/2026 00:00,1\n13/07/2026 01:00,1", "day first"),
        ("Start,kWh\n" + "".join(f"0{day}/07/2026 {h}:00,1\n" for day in (1, 2) for h in range(24)), "day first"),
        ("Start\tkWh\n2026-07-01 00:00\t1,234\n2026-07-01 01:00\t2,345", "decimal comma or a thousands"),
        ("Start,kWh\n" + hours(1, "1,5", 2), "more cells than headings"),
        ("Start,kWh\n" + hours(1, '"2', 3), "quotation mark is not closed"),
        ("Start,kWh\n" + hours(1, 2) + "2026-07-0", "is not a date"),
        ("Meter,Start,kWh\n" + "".join(f"{n}.1E+15,2026-07-01 0{h}:00,1\n" for n in (1, 2) for h in (0, 1)), "rounded"),
        ("Start,End,kWh\n2026-07-01 00:00,2026-07-01 01:00,4\n2026-07-01 00:15,2026-07-01 00:30,1", "in row 2"),
    ],
)
def test_what_would_be_misread_is_refused_with_its_cause(read, text, says):
    with pytest.raises(Refusal, match=says):
        read(text)


def test_all_problems_are_listed_with_row_and_column(read):
    with pytest.raises(FaultyFile) as refused:
        read("My usage\n\nDate,Time,kWh\n7/1/26,0:00,x\n7/32/26,1:00,1\n7/1/26,25:00,1\n7/1/26,,1\n7/1/26,4:00,1")
    assert [(fault.row, fault.column) for fault in refused.value.faults] == [
        (4, "kWh"),
        (5, "Date"),
        (6, "Time"),
        (7, "Time"),
    ]


def test_unknown_headings_are_offered_for_mapping(read):
    text = "Fin,Consumo,Otro\n" + hours(500, 250, tail=",x")
    with pytest.raises(NotUnderstood) as refused:
        read(text)
    (outline,) = refused.value.outlines
    assert [(column.heading, column.samples) for column in outline.columns[1:]] == [
        ("Consumo", ("500", "250")),
        ("Otro", ("x",)),
    ]
    found = read(text, columns={"fin": "end", "Consumo": "received_wh", "Otro": IGNORE})
    assert (found.total("received"), found.span[1]) == (Decimal("0.75"), 1782882000 + 3600)
    assert not any("not used" in text for text in found.warnings)
    with pytest.raises(Refusal, match='Did you mean "kwh"'):
        read(text, columns={"Consumo": "kwhh"})


@pytest.mark.parametrize("name", ["apart", "range", "both clocks"])
@pytest.mark.parametrize("order", [list, reversed])
@pytest.mark.parametrize(("moved", "hours_out"), [(1, 1), (0, -1)])
def test_the_repeated_hour_may_be_labeled_as_the_hour_beside_it(read, name, order, moved, hours_out):
    heading, row = LAYOUTS[name]
    rows = []
    for at, _, kwh in load(AUTUMN, 15):
        label = plus(at, 60 * hours_out if (at.day, at.hour, at.fold) == (1, 1, moved) else 0)
        rows.append(row(label, plus(label, 15), 15, kwh))
    assert intervals(read("\n".join([heading, *order(rows)]))) == expected(AUTUMN, 15)


def test_daily_blocks_of_delivered_net_and_received_leave_out_a_block_of_peak_demand(read):
    def block(unit, *values):
        rows = (f"2026-01-0{day} 00:00 to 2026-01-0{day + 1} 00:00,{value}\n" for day, value in enumerate(values, 5))
        return f"====\nDetailed Usage\nTime period,Usage(Real energy in {unit})\n{''.join(rows)}\n"

    energy = "".join(block("kilowatt-hours", *values) for values in ((30, 20), (25, -4), (-5, -24)))
    found = read(energy + block("kilowatts", 7))
    assert (found.count, found.total("delivered"), found.total("received")) == (2, 50, 29)
    assert any("may be a peak" in text for text in found.warnings)


@pytest.mark.parametrize("headings", ["Hourly Total,Daily Total", "Hourly Total,Daily Total (kWh)"])
def test_an_hourly_total_is_the_usage_and_the_daily_total_beside_it_is_not(read, headings):
    rows = [f"7,01/05/2026,{hour}:00 AM,{hour},6,kWh" for hour in (1, 2, 3)]
    found = read("\n".join([f"Meter Number,Day,Hour of Day,{headings},Unit of Measurement", *rows]))
    assert (found.count, found.total("delivered")) == (3, 6)


def test_a_second_service_with_negative_usage_is_received_energy(read):
    found = read(zipped({"2.csv": "Start,kWh\n" + hours(2, 1, 0.5), "3.csv": "Start,kWh\n" + hours(0, -1, -3)}))
    assert (found.count, found.total("delivered"), found.total("received")) == (3, Decimal("3.5"), 4)
    assert any("negative usage in 3.csv" in text for text in found.warnings)


def test_a_conflict_between_files_names_both(read):
    with pytest.raises(Refusal, match=r"\(1 and 5\) for Jul 1, 2026 1:00 AM, in row 3 of a.csv and in row 3 of b.csv"):
        read(zipped({"a.csv": "Start,kWh\n" + hours(2, 1), "b.csv": "Start,kWh\n" + hours(2, 5)}))


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("Start,kWh\n" + hours(1, 2) + hours(3), "add a Meter or Direction column"),
        ("Start,kWh\n" + (hours(*range(9)) + "2026-07-01 07:00,9").replace("07-01", "11-01"), "Keep both"),
        ("Start,On-Peak kWh,Off-Peak kWh\n" + hours(1, 2, tail=",3"), "add them into one column"),
        ("Start,kWh,Received kWh\n" + hours(1, -2, tail=",3"), "map that column as net"),
        ("Start,Received kWh\n" + hours(1, -2), "map the column as net"),
        ("Start,Daily Total,Unit\n" + hours(3, 3, tail=",kWh"), "each day would count many times"),
        ("Start,Usage,Unit\n" + hours(1, 2, tail=",kVAh"), 'holds only figures in "kVAh"'),
    ],
)
def test_a_refusal_never_advises_deleting_energy_or_changing_its_sign(read, text, advice):
    with pytest.raises(Refusal, match=advice):
        read(text)


@pytest.mark.parametrize("heading", ["Value", "Usage"])
def test_a_tables_missing_unit_can_be_given(read, heading):
    assert read(f"Start,{heading}\n" + hours(500, 250), unit="wh").total("delivered") == Decimal("0.75")


@pytest.mark.parametrize(
    "text",
    [
        "Start,kWh\n" + hours(1, 2).replace(":00,", ":00Z,"),
        "Time (UTC),kWh\n" + hours(1, 2),
        "Time Zone,UTC\nStart,kWh\n" + hours(1, 2),
        "timestamp,kWh\n1782864000,1\n1782867600,2",
    ],
)
def test_a_tables_local_time_marked_as_utc_is_warned_of_and_can_be_read_as_local(read, text):
    assert any("look like local clock time" in warning for warning in read(text).warnings)
    assert (read(text).span[0], read(text, local_clock=True).span[0]) == (1782864000, 1782882000)


def test_rows_marked_as_forecasts_are_warned_of(read):
    assert 'The file marks 2 rows as "forecast".' in read("Start,kWh,Status\n" + hours(1, 2, tail=",Forecast")).warnings


@pytest.mark.parametrize("unit", ["kWh", "Wh", "kW"])
def test_a_stray_cell_far_down_is_met_as_it_would_be_row_by_row(read, monkeypatch, unit):
    def outcome(text):
        try:
            found = read(text.encode())
        except Refusal as refusal:
            return refusal.message
        return {name: intervals(meter) for name, meter in getattr(found, "meters", {"": found}).items()}, found.warnings

    strays = [(3, cell) for cell in ("0.05", "", "-0.5", "1.0000005", "0.0005", "99999999", "x", '"1,5"')]
    for column, stray in (*strays, (0, "B"), (1, "Total"), (1, "7/2/2026 25:00"), (2, "Estimated")):
        rows = [["A", f"{at:%m/%d/%Y %H:%M}", "Actual", str(kwh)] for at, _, kwh in load(JULY, 15)]
        rows[150][column] = stray
        text = "\n".join([f"Meter,Start,Quality,{unit}", *map(",".join, rows)])
        together = outcome(text)
        with monkeypatch.context() as patch:
            patch.setattr(RowBlock, "take_together", lambda *_: False)
            assert together == outcome(text)
