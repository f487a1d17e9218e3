"""Every code of the Green Button schema is read, or else refused or warned of by name."""

from decimal import Decimal

import pytest

from edmond_desk.readers.green_button import codes
from edmond_desk.readers.series import Question, Unanswered
from edmond_desk.values.refusal import Refusal
from tests.readers.test_intervals import intervals
from tests.sample_files import green_button

JULY = 1782882000  # Midnight in Chicago.
SPRING_AS_UTC, FALL_AS_UTC = 1772841600, 1793491200  # March 7 and November 1, 2026, at 00:00 UTC.


def reading(start, value, seconds=3600, quality=()):
    marks = "".join(f"<ReadingQuality><quality>{code}</quality></ReadingQuality>" for code in quality)
    period = f"<timePeriod><duration>{seconds}</duration><start>{start}</start></timePeriod>"
    return f"<IntervalReading>{marks}{period}<value>{value}</value></IntervalReading>"


def hours(*kwh, start=JULY, quality=()):
    return "".join(reading(start + 3600 * hour, value * 1000, quality=quality) for hour, value in enumerate(kwh))


USAGE = hours(1, 2, 3, 4)


def channel(block=USAGE, **fields):
    return "".join(f"<{key}>{code}</{key}>" for key, code in ({"uom": 72} | fields).items()), block


def feed(*channels, service=0, more=""):
    def entry(link, tag, inner, related=""):
        links = f'<link rel="self" href="{link}"/><link rel="related" href="{related}"/>'
        return f"<entry>{links}<content><{tag}>{inner}</{tag}></content></entry>"

    entries = [entry("P/1", "UsagePoint", f"<ServiceCategory><kind>{service}</kind></ServiceCategory>")]
    for n, (kind, block) in enumerate(channels):
        entries.append(entry(f"P/1/M/{n}", "MeterReading", "", f"T/{n}"))
        entries += [entry(f"P/1/M/{n}/B/1", "IntervalBlock", block), entry(f"T/{n}", "ReadingType", kind)]
    return f"<feed>{''.join(entries)}{more}</feed>"


def totals(found):
    return {name: readings.total for name, readings in found.channels.items()}


@pytest.mark.parametrize(
    ("listing", "usable"),
    [
        (codes.ACCUMULATION, {"4"}),
        (codes.QUALIFIER, {"2", "12", "26"}),
        (codes.MEASUREMENT, {"12"}),
        (codes.UNIT, {"72", "73", "119", "120", "128", "130", "169"}),
        (codes.FLOW, {"1", "4", "8", "10", "15", "16", "17", "18", "19"}),
    ],
    ids=lambda value: getattr(value, "element", ""),
)
def test_a_code_that_is_not_usage_is_named_and_never_counted(read, listing, usable):
    unusable = [*(code for code in listing.names if code not in usable), "999"]
    others = [channel(hours(7, 7, 7, 7), **{listing.element: code}) for code in unusable]
    found = read(feed(channel(), *others))
    assert totals(found) == {"delivered": 10}
    for code, warning in zip(unusable, found.warnings, strict=True):
        assert listing.named(code) in warning
    with pytest.raises(Refusal, match=f"holds only .*{listing.names[unusable[0]]}"):
        read(feed(others[0]))


@pytest.mark.parametrize("values", [(99997, 99998, 99999, 1), (812, 812, 812, 812), (4, 1, 3, 2)])
def test_the_accumulation_code_and_not_the_shape_says_what_is_a_register(read, values):
    with pytest.raises(Refusal, match="running register totals"):
        read(feed(channel(hours(*values), accumulationBehaviour=1)))
    assert totals(read(feed(channel(hours(*values), accumulationBehaviour=4)))) == {"delivered": sum(values)}


def test_only_electricity_is_read(read):
    for code, name in codes.SERVICE.names.items():
        if code != "0":
            with pytest.raises(Refusal, match=f"holds {name} readings, not electricity"):
                read(feed(channel(), service=code))
    found = read(feed(channel(), *(channel(commodity=code) for code in codes.COMMODITY.names)))
    assert totals(found) == {"delivered": 10}
    assert all(name in found.warnings[0] for name in set(codes.COMMODITY.names.values()) - {"electricity"})


@pytest.mark.parametrize(
    ("flows", "expected"),
    [
        ((8, 10), {"delivered": 10, "received": 10}),
        ((15, 18, 16, 17), {"delivered": 20, "received": 20}),
        ((1, 15, 18), {"delivered": 10}),
        ((1, 8), {"delivered": 10}),
        ((1, 4, 20), {"delivered": 10}),
    ],
)
def test_quadrants_are_read_as_delivered_and_received_and_count_once(read, flows, expected):
    assert totals(read(feed(*(channel(flowDirection=flow) for flow in flows)))) == expected


def test_phases_and_price_periods_add_up_unless_the_whole_is_given(read):
    phases = [channel(phase=code) for code in (128, 64, 32)]
    assert totals(read(feed(*phases))) == {"delivered": 30}
    assert totals(read(feed(*phases, channel(hours(3, 6, 9, 13), phase=224)))) == {"delivered": 31}
    assert read(feed(*phases[:2], channel(hours(1, 2), phase=32))).count == 2
    assert "only the readings for phase A" in read(feed(phases[0])).warnings[0]
    assert totals(read(feed(channel(hours(1, 2), tou=1), channel(hours(1, 0, 5), tou=2)))) == {"delivered": 9}


@pytest.mark.parametrize(
    ("flows", "lagging"), [((3,), None), ((13, 17, 18, 19), None), ((2, 3), 10), ((5, 13), 10), ((15, 18, 1), 10)]
)
def test_only_lagging_reactive_energy_is_kept(read, flows, lagging):
    found = read(feed(channel(), *(channel(uom=73, flowDirection=flow) for flow in flows)))
    assert (found.total("delivered"), found.total("reactive")) == (10, lagging)
    assert any("leading kVArh" in warning for warning in found.warnings)


def test_every_doubtful_quality_is_warned_of_wherever_it_is_given(read):
    for code, name in codes.QUALITY.names.items():
        summary = f"<entry><content><UsageSummary><qualityOfReading>{code}</qualityOfReading></UsageSummary></content>"
        for text in (
            feed(channel(hours(1, 2, 3, 4, quality=(code, 0)))),
            feed(channel(defaultQuality=code)),
            feed(channel(), more=f"{summary}</entry>"),
        ):
            found = read(text)
            assert totals(found) == {"delivered": 10}
            assert [name in warning for warning in found.warnings] == (
                [] if code in ("0", "17", "18", "19") else [True]
            )
    assert not read(feed(channel(hours(1, 2, quality=(0,)), defaultQuality=8))).warnings


def untimed(seconds, *values):
    readings = "".join(f"<IntervalReading><value>{value}</value></IntervalReading>" for value in values)
    return f"<interval><duration>{seconds}</duration><start>{JULY}</start></interval>{readings}"


@pytest.mark.parametrize("fields", [{"intervalLength": 3600}, {}])
def test_readings_with_no_times_follow_from_the_start_of_their_block(read, fields):
    found = read(feed(channel(untimed(10800, 1000, "", 3000), **fields)))
    assert intervals(found) == [(JULY, 3600, 10**6), (JULY + 7200, 3600, 3 * 10**6)]


def test_readings_with_no_times_that_do_not_fill_their_block_are_refused(read):
    with pytest.raises(Refusal, match="their times are not known"):
        read(feed(channel(untimed(14400, 1, 2, 3), intervalLength=3600)))


def bare(*headers):
    """With no UsagePoint or ReadingType, and no durations."""
    readings = "".join(
        f"<IntervalReading><timePeriod><start>{JULY + 900 * n}</start></timePeriod>"
        f"<readingQuality>{quality}</readingQuality><value>{value}</value></IntervalReading>"
        for n, (quality, value) in enumerate([("ACTUAL", "1"), ("ACTUAL", "0.4105"), ("ESTIMATED", ".09")])
    )
    blocks = "".join(f"<interval>{header}</interval>{readings}" for header in headers)
    return f"<entry><content><IntervalBlock>{blocks}</IntervalBlock></content></entry>"


def described(point=1, service="ELECTRIC", unit="kWH"):
    return (
        f"<servicePointId>{point}</servicePointId><serviceType>{service}</serviceType>"
        f"<unitOfMeasure>{unit}</unitOfMeasure><secondsPerInterval>900</secondsPerInterval>"
    )


def test_a_block_may_state_its_own_unit_service_and_meter(read):
    found = read(bare(described()))
    assert (found.count, found.minutes, totals(found)) == (3, 15, {"delivered": Decimal("1.5005")})
    assert found.warnings == ('The file marks 1 reading as "estimated".',)
    found = read(bare(described(), described(2), described(3, "GAS", "CCF")))
    assert (list(found.meters), found.total("delivered")) == (["1", "2"], Decimal("3.001"))


@pytest.mark.parametrize(("unit", "kwh"), [("kwh", "1.5005"), ("wh", "0.001501"), ("kw", "0.375125")])
def test_a_missing_unit_is_asked_for_and_can_be_given(read, unit, kwh):
    with pytest.raises(Unanswered, match="does not say what unit") as asked:
        read(bare(""))
    found = read(bare(""), unit=unit)
    assert (asked.value.question, found.minutes, found.total("delivered")) == (Question.UNIT, 15, Decimal(kwh))


def test_a_given_unit_never_overrides_the_files_own(read):
    found = read(feed(channel()), unit="kwh")
    assert (totals(found), found.warnings) == (
        {"delivered": 10},
        ("The file states its own unit, so the choice of kWh is not used.",),
    )


def test_local_time_stamped_as_utc_is_warned_of_and_can_be_read_as_local(read):
    text = feed(channel(hours(*(int(hour != 26) for hour in range(72)), start=SPRING_AS_UTC)))
    found = read(text)
    assert (found.count, found.span[0]) == (72, SPRING_AS_UTC)
    assert "look like local clock time. If they are, every interval is 6 hours early" in found.warnings[0]
    found = read(text, local_clock=True)
    assert (found.count, found.total("delivered")) == (71, 71)
    assert found.span == (SPRING_AS_UTC + 6 * 3600, SPRING_AS_UTC + 77 * 3600)
    assert not read(text, zone="UTC").warnings
    assert not read(feed(channel(hours(*[1] * 43)))).warnings  # It starts at local midnight, and ends at UTC's.


def test_on_the_local_clock_the_repeated_hour_is_kept_and_skipped_energy_is_refused(read):
    text = feed(channel(hours(1, 2, start=FALL_AS_UTC) + hours(3, 4, start=FALL_AS_UTC + 3600)))
    with pytest.raises(Unanswered, match="look like local clock time"):
        read(text)
    first = FALL_AS_UTC + 5 * 3600
    assert intervals(read(text, local_clock=True)) == [(first + 3600 * n, 3600, (n + 1) * 10**6) for n in range(4)]
    with pytest.raises(Refusal, match=r"Mar 8, 2026 2:00 AM, a time that the clock change skips.*Etc/GMT\+8"):
        read(feed(channel(hours(*[1] * 48, start=SPRING_AS_UTC))), "America/Los_Angeles", local_clock=True)


def test_days_on_the_local_clock_last_from_midnight_to_midnight(read):
    found = read(green_button([(SPRING_AS_UTC + 86400 * day, 86400, 1) for day in range(3)]), local_clock=True)
    assert [seconds // 3600 for _, seconds, _ in intervals(found)] == [24, 23, 24]
