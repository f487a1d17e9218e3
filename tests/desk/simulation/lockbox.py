"""One account pays a little through a lockbox. The slipping clerk's files repeat, lose the account, or are undone."""

from pathlib import Path
from tempfile import TemporaryDirectory

from edmond_desk.desk.imports.undo import UndoImport, list_imports, undo_import
from edmond_desk.desk.money.suspense import items
from tests.desk.layouts.vendors import LOCKBOX, describe, lockbox_file
from tests.desk.simulation.town import request
from tests.desk_tasks import take_in

ACCOUNT = 2


def set_up(town):
    town.both("layout", lambda desk: describe(desk, LOCKBOX))


def after_bills(town, number):
    if number % 3:
        return
    with TemporaryDirectory() as folder:
        for desk in town.desks:
            slips = desk is town.slipping
            account = "999777" if slips else town.file(ACCOUNT, desk).account.number
            text = lockbox_file(str(town.today), (account, 300, 5000 + number))
            take_in(desk, Path(folder, "bank.dat"), text)
            if slips:
                _mend(desk, Path(folder, "again.dat"), text, town.dice(__name__).random())
    town.step("lockbox")


def _mend(desk, path, text, chance):
    def waiting():
        return items.list_suspense(desk)[0].entry.id

    assert take_in(desk, path, text).added == 0
    if chance < 0.3:
        undo_import(desk, UndoImport(list_imports(desk)[0].id, "Slip"))
        take_in(desk, path, text)
    elif chance < 0.6:
        items.refund_suspense(desk, items.RefundSuspense(request(), item := waiting(), "Slip"))
        items.return_to_suspense(desk, items.ReturnToSuspense(request(), item, "Slip"))
    items.assign_suspense(desk, items.AssignSuspense(request(), waiting(), ACCOUNT))


def at_end(town, months):
    listed = items.list_suspense(town.slipping)
    assert all(item.settled for item in listed)
    assert sum(item.is_assigned for item in listed) == len(range(0, months, 3))
