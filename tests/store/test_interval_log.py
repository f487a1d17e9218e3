"""Interval data as it stood after each import."""

from random import Random

from edmond_desk.metering.intervals import Channel
from edmond_desk.store.metering import intervals
from edmond_desk.values.measures import DELIVERED, RECEIVED
from tests.desk_tasks import open_account

DAY = 86_400


def _listed(channels):
    return {
        name: [found.starts.tolist(), found.seconds.tolist(), found.values.tolist()] for name, found in channels.items()
    }


def test_the_log_agrees_with_a_fresh_reading_whatever_was_replaced_and_in_any_order(desk):
    open_account(desk)
    random, log = Random(1), intervals.IntervalLog()
    with desk.writing() as db:
        for serial in range(1, 21):
            first, length = 20_000 + 10 * serial - random.randrange(40), random.choice((1, 2, 3))
            days = [day for day in range(first, first + 40, length) if random.random() < 0.8]
            new = Channel.of((day * DAY, length * DAY, serial) for day in days)
            intervals.add(db, 1, serial, DELIVERED if serial % 5 else RECEIVED, new)
        for serial in (*range(1, 21), 20, 3, 17, 9, 10):
            assert _listed(log.of_meter(db, 1, serial)) == _listed(intervals.of_meter(db, 1, serial))
