"""An estimate that a true read has shown to be too high."""

from itertools import takewhile

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections.confirmation import Correction, Mended
from edmond_desk.desk.corrections.mistakes import everyone_at, with_rollovers
from edmond_desk.desk.corrections.rebills import Amendment
from edmond_desk.desk.reads import account_reads
from edmond_desk.metering.estimating import respread
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter, Read
from edmond_desk.values.measures import measure
from edmond_desk.values.refusal import Refusal


def _respread(file: AccountFile, meter: Meter, name: str) -> list[Read]:
    """The estimates that the first true read not yet billed comes after."""
    own = file.reads_of(meter, name)
    for at, true in enumerate(own):
        if true.day > file.billed_to and not true.estimated:
            run = list(takewhile(lambda each: each.estimated, reversed(own[:at])))[::-1]
            return respread(meter, None if measure(name).is_demand or not run else own[at - len(run) - 1], run, true)
    return []


def of_estimates(account_id: int) -> Correction:
    def mend(desk: Desk, db: Db) -> Mended:
        file, reason = load_file(db, account_id, with_intervals=False), "A true read settles the estimate"
        spread = (read for meter in file.meters for name in meter.registers for read in _respread(file, meter, name))
        changed = [
            replace(read, reason=reason, who=desk.who)
            for read in spread
            if read != file.reads[read.meter_id, read.measure, read.day]
        ]
        if not changed:
            raise Refusal("No estimate is waiting to be settled. Keep the true read first.")
        account_reads.store_difference(desk, db, file, with_rollovers(file, changed), reason)
        first = min(each.day for each in changed)
        what = (
            f"We could not read your meter on {words.day(first)}, and our estimate was too high. "
            "What you really used up to the next true read is now shared out by days."
        )
        return Mended(what, reason, Amendment(everyone_at(db, file), first))

    return mend
