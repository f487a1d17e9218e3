"""Checks a file's rows a lot of accounts at a time, on all cores where the lots have no bearing on each other."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import TypeVar

from edmond_desk.desk.core import workers
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.jobs import JobPlan
from edmond_desk.desk.core.loader import batches, load_files, load_services
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.imports.intake import UNNUMBERED, Intake, Tally
from edmond_desk.readers.faults import FaultyFile
from edmond_desk.store import accounts, entries
from edmond_desk.store.backends.database import Db
from edmond_desk.values.progress import no_progress

R = TypeVar("R")
Owned = Iterable[tuple[int | None, R]]
"""Each row with its account. Those with none have been reported."""
Lot = list[tuple[AccountFile, list[R]]]

_ACCOUNTS = 200


def _grouped(owned: Owned[R]) -> dict[int, list[R]]:
    grouped = defaultdict(list)
    for account_id, row in owned:
        if account_id is not None:
            grouped[account_id].append(row)
    return grouped


def by_account(intake: Intake, owned: Owned[R], ledgers_only: bool = False) -> Iterator[Lot[R]]:
    grouped = _grouped(owned)
    for ids in batches(sorted(grouped), intake.progress, _ACCOUNTS):
        files = _ledgers(intake.db, ids) if ledgers_only else load_files(intake.db, ids, with_intervals=False)
        yield [(file, grouped[file.account.id]) for file in files]


def _ledgers(db: Db, ids: Sequence[int]) -> list[AccountFile]:
    """Files with their entries, but no service, meters or bills, which take most of the time to load."""
    posted = entries.of_accounts(db, ids)
    return [
        AccountFile(account, customer, premise, [], entries=posted[account.id])
        for account, customer, premise in accounts.heads(db, ids)
    ]


def check_apart(
    intake: Intake, owned: Owned[R], check: Callable[[Intake, Lot[R]], None], tied: Mapping[int, int] = {}
) -> None:
    """`check` is a module's own function. It gets files with no ledger, and an intake of its own for each lot.

    Accounts with the same number in `tied` stay in one lot.
    """
    grouped, lots, last = _grouped(owned), list[list[tuple[int, list[R]]]](), None
    for group, key in sorted((tied.get(key, key), key) for key in grouped):
        if not lots or (len(lots[-1]) >= _ACCOUNTS and group != last):
            lots.append([])
        lots[-1].append((key, grouped[key]))
        last = group
    work = partial(_checked, check, intake.source, intake.plan is not None)
    with workers.shared(intake.desk, lots, work, intake.progress) as tallies:
        for tally in tallies:
            intake.add_tally(tally)


def _checked(
    check: Callable[[Intake, Lot[R]], None], source: str, plans: bool, desk: Desk, lot: Sequence[tuple[int, list[R]]]
) -> Tally:
    with desk.database.reading() as db:
        own = Intake(desk, db, load_office(desk, db), UNNUMBERED, source, no_progress, JobPlan() if plans else None)
        files = load_services(db, [key for key, _ in lot])
        with suppress(FaultyFile):  # It is raised again once these faults join the file's.
            check(own, [(file, rows) for file, (_, rows) in zip(files, lot, strict=True)])
    tally = Tally(source, JobPlan())
    with suppress(FaultyFile):
        tally.add_tally(own)
    return tally
