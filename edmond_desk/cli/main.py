"""`edmond-desk`: with no subcommand it opens the window."""

import argparse
import atexit
import gc
import json
import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

from edmond_desk.cli import console
from edmond_desk.values.refusal import Refusal

REFUSED = 2
_QUICK_START = {"OPENBLAS_NUM_THREADS": "1", "PYDANTIC_DISABLE_PLUGINS": "__all__"}
"""Otherwise numpy starts threads that no command uses, and pydantic searches every installed package."""
_ADVISE_FLAGS = (
    ("--to", "TARIFF", "a schedule's id, a tariff file or a URDB record (the case's own)"),
    ("--generation", "ID", "the id of the generation option (the case's own)"),
    ("--tilt", "DEG", "of the panels, from flat (20)"),
    ("--azimuth", "DEG", "that the panels face, from north (180, south)"),
    ("--battery-kw", "KW", "add a battery of this power"),
    ("--battery-kwh", "KWH", "what the battery holds"),
    ("--car-miles", "MILES", "add an electric car that goes this far each day"),
    ("--car-hours", "HOURS", 'when the car charges ("10 PM to 6 AM")'),
    ("--car-kw", "KW", "the car's charger (7.2)"),
    ("--quote", "DOLLARS", "the equipment's installed price, for the payback"),
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        message = re.sub(r"(?<=://)\S*@|(?<=password=)\S*", "…", message)  # It may quote a URL.
        raise Refusal(f"{message[:1].upper()}{message[1:]}. See {self.prog} --help.")

    def print_help(self, file: object = None) -> None:
        console.show(self.format_help().rstrip())


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="edmond-desk", description="A billing desk. With no command, opens the window.", allow_abbrev=False
    )
    parser.add_argument("--db", dest="window_db", metavar="DB", help="the database to open in the window")
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, about: str, db: bool | None) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        added.add_argument("--json", action="store_true", help="print one JSON value")
        if db is not None:
            added.add_argument("--db", required=db, help="a file path, or postgresql://USER@HOST/DATABASE")
        return added

    quote = command("quote", "Price a case, with no database.", None)
    quote.add_argument("case", type=Path, metavar="CASE.json")
    quote.add_argument("--pdf", type=Path, metavar="OUT", help="also write the bills as a PDF")

    advise = command("advise", "Price a case on another schedule, or with solar, a battery or a car.", None)
    advise.add_argument("case", type=Path, metavar="CASE.json")
    for flag, value, about in _ADVISE_FLAGS:
        advise.add_argument(flag, default="", metavar=value, help=about)
    advise.add_argument("--solar", dest="solar_kw", default="", metavar="KW", help="add panels of this DC rating")
    advise.add_argument(
        "--pvwatts", type=Path, metavar="FILE", help="a PVWatts hourly download (default: Oklahoma City's)"
    )
    inspect = command("inspect", "Say what is in a file, and store nothing.", False)
    store = command("import", "Store a file, all or nothing.", True)
    for reader in (inspect, store):
        add = reader.add_argument
        add("files", type=Path, nargs="+", metavar="FILE", help="one file, or many daily price files")
        add("--zone", default="", metavar="NAME", help="the zone of times that carry none")
        add("--local-time", action="store_true", help="read times that are marked as UTC as local clock time")
        add("--unit", default="", help="kWh, Wh, MWh, kW or W, for interval data that states none")
        add("--map", action="append", default=[], metavar="HEADING=FIELD", help="what a column is, or ignore")
        add(
            "--kind",
            default="",
            help="customers, services, history, reads, payments, factors, enrollments or intervals",
        )
        add(
            "--layout",
            default="",
            metavar="NAME",
            help="a saved layout, a .layout file, or none (default: the one that fits)",
        )
        add("--sheet", default="", metavar="NAME", help="one sheet of a workbook")
        add("--account", metavar="N", help="whose interval data it is")
        add("--meter", default="", metavar="N", help="which meter, where the account has several")
        add("--series", default="", metavar="N", help="only this one of a file's many meters")
    inspect.add_argument("--node", default="", metavar="NAME", help="the market's settlement location")
    store.add_argument("--replace", action="store_true", help="replace stored figures that differ, and rebill")
    command("shadow", "Price the imported history again, and list each difference from the old system.", True)
    command("export", "Write every record as CSV files, in one zip.", True).add_argument(
        "out", type=Path, metavar="OUT.zip"
    )
    rates = command("export-rates", "Write the simple schedules as a rate sheet, to change and import.", True)
    rates.add_argument("--out", required=True, type=Path, metavar="FILE", help="a .csv or .xlsx file")
    init = command("init", "Make an empty utility that offers the filed schedules.", True)
    init.add_argument("--name", required=True)
    init.add_argument("--zone", default="", metavar="NAME", help="its time zone (default: America/Chicago)")

    demo = command("demo", "Make a demo utility with made-up customers.", True)
    demo.add_argument("--accounts", type=int, metavar="N", help="how many (default: 200)")
    demo.add_argument("--seed", type=int, default=1, metavar="S")
    demo.add_argument("--month", metavar="YYYY-MM", help="the month whose reads are waiting (default: this one)")
    demo.add_argument("--electric-only", action="store_true", help="businesses that take only electricity, not a town")

    command("find", "Find accounts by name, address, phone, or any number on a bill or receipt.", True).add_argument(
        "text", nargs="+", metavar="TEXT"
    )
    account = command("account", "Show one account's balance, amount due and bills.", True)
    account.add_argument("number", metavar="NUMBER")
    account.add_argument("--pdf", type=Path, metavar="OUT", help="also reprint its last bill")
    budget = command("budget", "Quote, join or leave budget billing. With no account, list those on it.", True)
    budget.add_argument("number", nargs="?", default="", metavar="NUMBER")
    change = budget.add_mutually_exclusive_group()
    change.add_argument("--join", action="store_true", help="put the account on the plan, or change its terms")
    change.add_argument("--leave", action="store_true", help="take it off, and settle the deferred balance")
    budget.add_argument(
        "--method", choices=("rolling", "fixed"), help="(default: the account's, or else the utility's usual one)"
    )
    budget.add_argument(
        "--amount", default="", metavar="DOLLARS", help="a fixed plan's monthly amount (default: the average)"
    )
    run = command("run", "Bill every account that is ready and not yet billed.", True)
    run.add_argument("--month", required=True, metavar="YYYY-MM", help="the revenue month")
    run.add_argument("--cycle", default="", metavar="NAME", help="one cycle (default: all of them)")
    run.add_argument("--trial", action="store_true", help="say what would be billed and held, and store nothing")
    run.add_argument("--pdf", type=Path, metavar="OUT", help="write the month's bills, 10,000 to a file")
    run.add_argument(
        "--order", choices=("zip", "route"), default="zip", help="the order of the bills in the PDF (default: zip)"
    )
    run.add_argument("--only-new", action="store_true", help="put in the PDF only the bills that this call issues")
    run.add_argument("--from", dest="first", default="", metavar="N", help="start the PDF at this account's bill")
    report = command("report", "Print or save one of a month's or a year's reports.", True)
    report.add_argument("name", metavar="NAME", help="such as journal-summary, roll-forward, tax-returns or eia-861")
    report.add_argument("--month", default="", metavar="YYYY-MM")
    report.add_argument("--year", default="", metavar="YYYY", help="for eia-861")
    report.add_argument("--out", type=Path, metavar="OUT", help="save it as a .csv, .xlsx or .pdf file")
    _add_bank_drafts(command)
    send = command("send", "E-mail what has not gone yet. A password comes from EDMOND_DESK_SMTP_PASSWORD.", True)
    send.add_argument("--month", metavar="YYYY-MM", help="that month's bills (default: all that is in the outbox)")
    send.add_argument("--smtp", metavar="HOST:PORT", help="the mail server (default: from the settings)")
    send.add_argument(
        "--from", dest="sender", metavar="ADDRESS", help="the sender's address (default: from the settings)"
    )
    send.add_argument(
        "--security", choices=("starttls", "tls", "none"), help="(default: tls on port 465, or else starttls)"
    )
    _add_layouts(command)
    command("recovery-code", "Make a new recovery code, as a supervisor. The old one stops working.", True)
    recover = command("recover", "Give a supervisor a new password, with the recovery code.", True)
    recover.add_argument("name", metavar="NAME", help="the supervisor")
    command("verify", "Check the records and recompute every bill. Exits with 1 on any difference.", True)
    backup = command("backup", "Write the whole utility to one file, and check it.", True)
    backup.add_argument(
        "out", type=Path, nargs="?", metavar="OUT", help="the file (default: one among the daily backups)"
    )
    restore = command("restore", "Restore a backup, and keep a copy of the records that it replaces.", True)
    restore.add_argument("source", type=Path, metavar="IN")
    return parser


def _add_bank_drafts(command: Callable[[str, str, bool], argparse.ArgumentParser]) -> None:
    draft = command("draft", "Write the bank's file of drafts, and post its payments.", True)
    draft.add_argument("--on", required=True, metavar="DATE", help="the banking day on which the money moves")
    output = draft.add_mutually_exclusive_group(required=True).add_argument
    output("--out", type=Path, metavar="FILE", help="the NACHA file; it needs EDMOND_DESK_BANK_PASSPHRASE")
    output("--trial", action="store_true", help="say who would be drafted and who is left out, and store nothing")
    draft.add_argument(
        "--bank", default="", metavar="ROUTING", help="your bank's routing number (default: from the settings)"
    )
    draft.add_argument(
        "--company-id", default="", metavar="ID", help="your ID at that bank (default: from the settings)"
    )
    files = command("bank-file", "List the bank files, or save one again, mark it as sent or withdraw it.", True)
    files.add_argument("number", type=int, nargs="?", metavar="NUMBER")
    act = files.add_mutually_exclusive_group().add_argument
    act("--out", type=Path, metavar="FILE", help="save an identical copy")
    act("--sent", action="store_true", help="mark it as sent to the bank")
    act("--withdraw", metavar="REASON", help="reverse its payments, if it was never sent")
    files.add_argument("--rejected", action="store_true", help="with --withdraw: the bank rejected the whole file")
    returns = command("returns", "List the bank's returns and notices of change.", True)
    returns.add_argument("--reviewed", type=int, metavar="NUMBER", help="mark one as reviewed")
    enrollment = command("enrollment", "Show or change one account's bank draft.", True)
    enrollment.add_argument("number", metavar="ACCOUNT")
    act = enrollment.add_mutually_exclusive_group().add_argument
    for flag in ("suspend", "resume", "end"):
        act(f"--{flag}", action="store_true", help=f"{flag} it")
    act("--limit", metavar="DOLLARS", help="the most for one draft, or none")
    act("--pdf", type=Path, metavar="OUT", help="write the authorization to sign")
    passphrase = command("bank-passphrase", "Set the bank passphrase to EDMOND_DESK_NEW_BANK_PASSPHRASE.", True)
    passphrase.add_argument("--lost", action="store_true", help="the current one is lost: erase every account number")


def _add_layouts(command: Callable[[str, str, bool], argparse.ArgumentParser]) -> None:
    layout = command("layout", "List the saved file layouts, or load, write out or delete one.", True)
    layout.add_argument("name", nargs="?", default="", metavar="NAME")
    act = layout.add_mutually_exclusive_group().add_argument
    act("--load", type=Path, metavar="FILE", help="save the layout that is in this file")
    act("--out", type=Path, metavar="FILE", help="write the named layout to a file")
    act("--delete", action="store_true", help="delete the named layout")
    route = command("export-route", "Write a route's meters for a handheld or drive-by system.", True)
    route.add_argument("route", metavar="ROUTE", help='its name, or "" for the accounts that have none')
    for export in (route, command("export-balances", "Write what each account owes, for a card processor.", True)):
        export.add_argument("--out", type=Path, required=True, metavar="FILE")
        export.add_argument(
            "--layout", default="", metavar="NAME", help="a saved layout or a .layout file (default: plain CSV)"
        )
    suspense = command("suspense", "List the payments that have no account, or settle one.", True)
    suspense.add_argument("item", type=int, nargs="?", metavar="ITEM")
    act = suspense.add_mutually_exclusive_group().add_argument
    act("--assign", metavar="ACCOUNT", help="post it to this account, as of the day that it was received")
    act("--refund", metavar="REASON", help="record that it was refunded")
    act("--put-back", metavar="REASON", help="undo its assignment or refund")


def main(arguments: Sequence[str] | None = None) -> int:
    console.prepare()
    try:
        return _run(_parser().parse_args(arguments))
    except Refusal as refusal:
        console.tell(refusal.message)
        return REFUSED
    except KeyboardInterrupt:
        console.tell("Stopped. Nothing was partly stored. A billing run keeps the bills that it had issued.")
        return 130


def _run(options: argparse.Namespace) -> int:
    # Each branch imports its own needs: a command never loads Qt, and the window waits for no command.
    if options.version:
        from importlib.metadata import version

        console.show(f"Edmond Desk {version('edmond-desk')}")
        return 0
    if options.command is None:
        from edmond_desk.ui.application import run

        return run(options.window_db)
    if options.window_db:
        raise Refusal(f"Put --db after {options.command}.")
    gc.set_threshold(100_000, 10, 10)  # At the default, a large job spends a ninth of its time looking for garbage.
    atexit.register(gc.freeze)  # Nor need it look once more on the way out.
    for variable, value in _QUICK_START.items():
        os.environ.setdefault(variable, value)
    from edmond_desk.cli.commands import perform

    result = perform(options)
    console.show(json.dumps(result.data, indent=2) if options.json else result.text)
    return result.status
