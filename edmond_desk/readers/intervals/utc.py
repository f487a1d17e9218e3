"""Some portals write local clock time and mark it as UTC, which shifts every interval by several hours."""

from datetime import timedelta

from edmond_desk.metering.intervals import Channel
from edmond_desk.readers.intervals.collector import Gathered
from edmond_desk.readers.series import Question
from edmond_desk.readers.sheets.clock import DAY_SECONDS
from edmond_desk.values import words
from edmond_desk.values.period import local

HOW_TO_READ_AS_LOCAL = "choose Local clock time in the import preview, or give --local-time on the command line"


def note_utc_times(readings: Channel, gathered: Gathered, suspect: bool = False) -> None:
    """For readings whose times are marked as UTC. `suspect` is any other sign in the file that they are not."""
    gathered.questions.add(Question.CLOCK)
    if gathered.choices.local_clock:
        gathered.warn(f"The times are marked as UTC. They are read as local clock time in {gathered.zone}, as chosen.")
        return
    start, end = int(readings.starts.min()), int(readings.ends.max())
    first = local(start, gathered.zone)
    behind = -(first.utcoffset() or timedelta()) // timedelta(hours=1)
    if not behind or first.hour == first.minute == 0:
        return
    # A download covers whole local days, so one that keeps to UTC's midnights is probably not in UTC.
    if suspect or not start % DAY_SECONDS or (end - start >= DAY_SECONDS and not end % DAY_SECONDS):
        gathered.looks_local = True
        gathered.warn(
            "The times are marked as UTC and are read that way, but they look like local clock time. If they are, "
            f"every interval is {words.count(abs(behind), 'hour')} {'early' if behind > 0 else 'late'} and a "
            f"time-of-use bill would be wrong. To read them as local time, {HOW_TO_READ_AS_LOCAL}."
        )
