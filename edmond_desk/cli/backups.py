"""Backing up and restoring, from the command line."""

from argparse import Namespace

from edmond_desk.cli.result import Result
from edmond_desk.desk.admin import backups
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.restoring import restore
from edmond_desk.values.office.utility import Manifest


def _data(manifest: Manifest) -> dict[str, object]:
    return {"utility": manifest.utility, "made": manifest.made, "accounts": manifest.accounts, "bills": manifest.bills}


def write_backup(options: Namespace) -> Result:
    with Desk.open(options.db) as desk:
        if path := options.out:
            manifest = backups.back_up_to(desk, path)
        else:
            manifest = backups.read_manifest(path := backups.back_up(desk))
    return Result(_data(manifest) | {"file": str(path)}, f"Wrote and checked {path}: {backups.describe(manifest)}.")


def restore_backup(options: Namespace) -> Result:
    done = restore.restore(options.source, options.db)
    return Result(_data(done.manifest) | {"kept": done.kept and str(done.kept)}, done.summary)
