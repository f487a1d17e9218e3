"""EDMOND_DESK_SEEDS=40 tries that many seeds, for two years each and verified after each step.

Without it the same acts are fitted into fourteen months and verified each quarter, and PostgreSQL lives five months.
"""

import os

import pytest

from edmond_desk.desk.bills.verification import verify
from tests.desk.simulation.town import EVERY_ACT, TWO_YEARS, Town

IN_FULL = "EDMOND_DESK_SEEDS" in os.environ


@pytest.mark.long
@pytest.mark.own_sql
@pytest.mark.parametrize("seed", range(int(os.environ.get("EDMOND_DESK_SEEDS", "1"))))
def test_months_of_slips_end_as_if_there_had_been_none(backend, in_files, seed):
    thorough = backend.name == "sqlite" or IN_FULL
    town = Town((backend.new(), in_files.new()), seed, verify_each_step=IN_FULL)
    town.live(TWO_YEARS if IN_FULL else EVERY_ACT if thorough else 5)
    slipping, careful = town.desks
    assert verify(slipping).differences == ()
    assert town.charges(slipping) == town.charges(careful)
    # These always owe, so both clerks charge them late on every bill.
    for account in (account_id for account_id, kind in town.kinds.items() if kind in ("ratchet", "timed", "best bill")):
        assert town.file(account, slipping).balance == town.file(account, careful).balance
    wanted = ["corrected read", "corrected multiplier", "late charges corrected"]
    wanted += ["corrected schedule", "transfer", "move-in", "write-off"] * thorough
    assert all(town.done[what] for what in wanted), town.done
    for desk in town.desks:
        desk.close()
