"""Even intervals are found by arithmetic and others by search. Both must give what plain loops give."""

from hypothesis import given, settings
from hypothesis import strategies as st

from edmond_desk.metering.intervals import Channel, to_kwh

EVEN = st.sampled_from([300, 900]).flatmap(lambda step: st.lists(st.just((0, step)), max_size=30))
UNEVEN = st.lists(st.tuples(st.sampled_from([0, 0, 0, 300]), st.sampled_from([300, 900])), max_size=30)
EDGES = st.lists(st.integers(-4, 130).map(lambda each: each * 150), min_size=2, max_size=8, unique=True).map(sorted)


def rows_of(channel):
    return list(zip(channel.starts.tolist(), channel.seconds.tolist(), channel.values.tolist(), strict=True))


@settings(max_examples=300)
@given(EVEN | UNEVEN, st.sampled_from([0, 300, 900]), EDGES, st.randoms())
def test_sums_peaks_and_gaps_match_plain_loops(shape, at, edges, random):
    rows = []
    for gap, seconds in shape:
        rows.append((at + gap, seconds, random.randrange(-5, 1000)))
        at += gap + seconds
    channel, (start, *_, end) = Channel.of(rows), edges
    near, gaps, clipped = channel.over((start, end))
    assert rows_of(near) == [row for row in rows if row[0] < end and row[0] + row[1] > start]
    assert rows_of(clipped) == [row for row in rows if start <= row[0] < end]
    bare = {moment for moment in range(start, end, 150) if not any(row[0] <= moment < row[0] + row[1] for row in rows)}
    assert {moment for gap in gaps for moment in range(*gap, 150)} == bare
    spans = tuple(zip(edges[::2], edges[1::2], strict=False))
    for series in (
        channel,
        clipped,
        channel.windows(900, True),
        clipped.windows(900, False),
        clipped.windows(1800, True),
    ):
        inside = [value for first, _, value in rows_of(series) if any(a <= first < b for a, b in spans)]
        assert (series.sum_in(spans), series.highest(spans)) == (to_kwh(sum(inside)), to_kwh(max([0, *inside])))
