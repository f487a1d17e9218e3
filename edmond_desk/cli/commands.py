"""Each subcommand: call the desk, and return what to print. Each imports only what it needs, to answer quickly."""

from argparse import Namespace
from collections.abc import Callable

from edmond_desk.cli import console, files, reports
from edmond_desk.cli.result import Result
from edmond_desk.values import typed, words
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Damaged, Refusal


def quote(options: Namespace) -> Result:
    from edmond_desk.desk.pricing.quotes import quote_case, quote_pdf

    priced = quote_case(options.case)
    if options.pdf:
        from edmond_desk.desk.core.session import system_clock
        from edmond_desk.desk.output.saved_files import save_file

        save_file(quote_pdf(priced, system_clock().date()), options.pdf)
    data = {"bills": [reports.bill_data(bill) for bill in priced.bills], "warnings": list(priced.warnings)}
    return Result(data, "\n\n".join([*map(reports.bill_text, priced.bills), *reports.warned(priced.warnings)]))


def advise(options: Namespace) -> Result:
    from edmond_desk.cli import advice

    return advice.advise(options)


def init(options: Namespace) -> Result:
    from edmond_desk.desk.admin.settings import create_utility
    from edmond_desk.desk.admin.settings_form import read_new_utility
    from edmond_desk.desk.core.session import Desk
    from edmond_desk.desk.money.bank_drafts import passphrase

    create_utility(options.db, read_new_utility({"name": options.name, "zone": options.zone}))
    if passphrase.from_environment():
        with Desk.open(options.db) as desk:
            passphrase.adopt_from_environment(desk)
    return Result({"name": options.name}, f"Created {options.db}, with no accounts yet.")


def demo(options: Namespace) -> Result:
    from edmond_desk.desk.core.session import system_clock
    from edmond_desk.desk.demo.builder import ACCOUNTS, create_demo

    month = typed.parse_month(options.month) if options.month else RevenueMonth.of(system_clock().date())
    count = ACCOUNTS if options.accounts is None else options.accounts
    create_demo(options.db, month, count, options.seed, electric_only=options.electric_only)
    text = f"Created {options.db}, with {words.count(count, 'made-up account')} and {month.label}'s reads waiting."
    return Result({"accounts": count, "month": month, "seed": options.seed}, text)


def find(options: Namespace) -> Result:
    from edmond_desk.desk.core.session import Desk
    from edmond_desk.desk.counter.search import find_accounts

    with Desk.open(options.db) as desk:
        matches = find_accounts(desk, " ".join(options.text))
    data = [reports.match_data(match) for match in matches]
    text = "\n".join(map(reports.match_text, matches))
    return Result({"matches": data}, text or "Nothing matches. Try fewer letters, or the phone's last digits.")


def account(options: Namespace) -> Result:
    from edmond_desk.cli import account_command

    return account_command.account(options)


def budget(options: Namespace) -> Result:
    from edmond_desk.cli import account_command

    return account_command.budget(options)


def run(options: Namespace) -> Result:
    from edmond_desk.desk.core import workers

    with workers.started_early(options.db, "edmond_desk.cli.run_command"):
        from edmond_desk.cli import run_command

        return run_command.run(options)


def report(options: Namespace) -> Result:
    from edmond_desk.cli import report_command

    return report_command.report(options)


def backup(options: Namespace) -> Result:
    from edmond_desk.cli import backups

    return backups.write_backup(options)


def restore(options: Namespace) -> Result:
    from edmond_desk.cli import backups

    return backups.restore_backup(options)


def verify(options: Namespace) -> Result:
    from edmond_desk.desk.bills import verification

    found = verification.verify_at(options.db)
    data = {"bills": found.bills, "differences": len(found.differences), "details": list(found.differences)}
    data |= {"seal": found.seal or None, "closing_seals": found.closing_seals}
    lines = [f"Seal at the closing of {month.label}: {words.seal(seal)}" for month, seal in found.closing_seals.items()]
    return Result(data, "\n".join([*found.differences, *lines, found.summary]), 1 if found.differences else 0)


def _of_bank_drafts(options: Namespace) -> Result:
    from edmond_desk.cli import draft_command

    return draft_command.COMMANDS[options.command](options)


def _of_layouts(options: Namespace) -> Result:
    from edmond_desk.cli import layout_command

    return layout_command.COMMANDS[options.command](options)


def send(options: Namespace) -> Result:
    from edmond_desk.cli import send_command

    return send_command.send(options)


def _of_recovery(options: Namespace) -> Result:
    from edmond_desk.cli import recovery

    return recovery.recover(options) if options.command == "recover" else recovery.make_code(options)


COMMANDS: dict[str, Callable[[Namespace], Result]] = {
    "quote": quote,
    "advise": advise,
    "inspect": files.inspect,
    "import": files.store,
    "shadow": files.shadow,
    "export": files.export,
    "export-rates": files.export_rates,
    "init": init,
    "demo": demo,
    "find": find,
    "account": account,
    "budget": budget,
    "run": run,
    "send": send,
    "report": report,
    **dict.fromkeys(("draft", "bank-file", "returns", "enrollment", "bank-passphrase"), _of_bank_drafts),
    **dict.fromkeys(("recovery-code", "recover"), _of_recovery),
    **dict.fromkeys(("layout", "export-route", "export-balances", "suspense"), _of_layouts),
    "verify": verify,
    "backup": backup,
    "restore": restore,
}


def perform(options: Namespace) -> Result:
    """From here on `--db` is a location, which shows no password."""
    if (given := getattr(options, "db", None)) is None:
        return COMMANDS[options.command](options)
    if not given:
        raise Refusal("--db is empty. Give a file path or a URL.")
    from edmond_desk.desk.admin.server import share_warning
    from edmond_desk.desk.core.session import locate

    options.db = locate(given)
    try:
        result = COMMANDS[options.command](options)
    except Damaged as refusal:
        from edmond_desk.desk.admin.backups import remedy

        raise Refusal(f"{refusal.message} {remedy(options.db)}") from None
    if warning := share_warning(options.db):
        console.tell(warning)
    return result
