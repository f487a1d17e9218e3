"""The rate review of a whole book, from the database to its findings. The books are kept beside the main one."""

import sys
import time
from pathlib import Path
from unittest.mock import patch

from msgspec.structs import replace

from edmond_desk.desk.advisor.review import review_book
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.demo import builder, loads, roster
from edmond_desk.values.measures import REACTIVE
from tests.benchmarks.measuring import MONTH, report


def metered(profile, span, random, whole=loads.interval_load):
    """Only a service that has kVArh gets that channel."""
    return {
        name: channel
        for name, channel in whole(profile, span, random).items()
        if name != REACTIVE or profile.kvarh_share
    }


def book(path, accounts, load):
    """The demo's trades, each account with a size, a year of bills and a load of its own."""
    if not path.exists():
        print(f"  Making a book of {accounts:,} accounts.", flush=True)
        script = roster.load_script()
        trades = [
            replace(trade, profile=replace(trade.profile, load=roster.LoadShape(load))) for trade in script.trades
        ]
        with (
            patch.object(builder, "load_script", lambda: replace(script, accounts=[], trades=trades)),
            patch.object(roster, "WITH_FULL_HISTORY", 0),
            patch.object(loads, "interval_load", metered),
        ):
            builder.create_demo(path, MONTH, accounts, short_history=12, electric_only=True)
    return path


def main(folder):
    for accounts, load, source, most in (
        (10_000, "monthly", "monthly reads", 60),
        (1_000, "office", "15-minute data", 15),
    ):
        with Desk.open(book(folder / f"book-{accounts}.db", accounts, load)) as desk:
            start = time.perf_counter()
            review = review_book(desk)
            seconds = time.perf_counter() - start
        assert review.compared == accounts, review.skipped[:1]
        figure = f"{seconds:.1f} s, {len(review.findings):,} findings"
        report(f"{accounts:,} accounts compared, from {source}", figure, f"{most} s", seconds < most)


if __name__ == "__main__":
    main(Path(sys.argv[1]).parent)
