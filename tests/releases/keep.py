"""Keeps a made-up utility in the newest format, for later releases to open: python -m tests.releases.keep"""

import json
import lzma
import sys
import tempfile
from pathlib import Path

from edmond_desk.desk.accounts import arrears
from edmond_desk.desk.admin import backups, change_log, staff
from edmond_desk.desk.core import shipped
from edmond_desk.desk.output import pdfs
from edmond_desk.store import accounts, schema
from tests import account_forms
from tests.desk.simulation.town import EVERY_ACT, Town
from tests.desk_tasks import PASSWORD, everything_in, file_of, move_in, open_account, take_in
from tests.money_forms import send_notices
from tests.sample_files import load_file, price_files

FOLDER = Path(__file__).parent


def what_it_holds(desk):
    """In a clerk's terms, which hold whatever the tables become."""
    with desk.database.reading() as db:
        files = [file_of(desk, account_id) for account_id in accounts.all_ids(db)]
    return {
        file.account.number: {
            "name": file.customer.name,
            "cents": [file.balance, file.deposit],
            "bank": str(file.first.bank),
            "bills": " ".join(
                f"{header.number}={pdfs.issued_page(desk, header.id).bill.total}" for header in file.headers
            ),
            "counts": [
                len(change)
                for change in (file.reads, file.first.old_bills, file.notes, change_log.changes(desk, file.account.id))
            ],
            "intervals": sum(map(len, file.first.intervals.values())),
        }
        for file in files
    }


def main(scratch):
    if (folder := FOLDER / schema.REVISIONS[-1]).exists():
        sys.exit(f"{folder} is kept already. Once a format has been released, its files never change.")
    town = Town((path := scratch / "utility.db", scratch / "twin.db"), seed=0, verify_each_step=False)
    town.live(months=EVERY_ACT - 1)  # In the last month come taxes, and the accounts below have no district.
    desk = town.slipping
    account = open_account(desk, name="Made-up Mill", number="900", meter_number="M900", registers=(), intervals="true")
    take_in(
        desk, load_file(scratch / "load.csv", "2026-01-01", "2026-02-01", kwh=lambda at: at.hour), account_id=account
    )
    account_forms.issue_bill(desk, account, {"end": "2026-02-01"}, "intervals")
    account_forms.add_note(desk, account, {"kind": "alert", "text": "Peña's dog", "start": str(town.today)})
    send_notices(desk, [arrears_row.account.id for arrears_row in arrears.list_arrears(desk)])
    move_in(desk, "customers", "history")
    take_in(desk, price_files(scratch, "2027-06", lambda at: 20)[0])
    staff.save_access(desk, staff.SaveAccess(True, 10, "Audit", staff.Credentials("Sue", PASSWORD)))
    supervisor = desk.signed_in("Sue", PASSWORD)  # The simulation has hired Sue and Cal.
    folder.mkdir()
    rows = {name: counts.total() for name, counts in everything_in(desk).items() if counts}
    backups.back_up_to(supervisor, folder / "utility.edbackup")
    (folder / "holds.json").write_text(json.dumps({"rows": rows, "accounts": what_it_holds(desk)}, indent=1) + "\n")
    for copy in town.desks:
        copy.close()
    (folder / "utility.sqlite.xz").write_bytes(lzma.compress(path.read_bytes()))
    (folder / "tariff.toml").write_text(
        next(version for version in shipped.tariff_texts() if 'id = "edmond/GS-M"' in version)
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
