"""Bank drafts, from the command line."""

import os
from argparse import Namespace
from collections.abc import Callable
from typing import TypeVar

from msgspec.structs import replace

from edmond_desk.cli import reports
from edmond_desk.cli.result import Result
from edmond_desk.desk.core.forms import Reader, yes_no
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.bank_drafts import bank_files, enrollment_form, passphrase
from edmond_desk.desk.money.bank_drafts.bank_files import BankFileChanged, BankFileWritten
from edmond_desk.desk.money.bank_drafts.enrollments import current_enrollment, described, set_bank_draft
from edmond_desk.desk.money.bank_drafts.passphrase_form import read_passphrase
from edmond_desk.desk.money.bank_drafts.preview import DraftAct, DraftPreview, preview_drafts
from edmond_desk.desk.money.bank_drafts.rules import parse_company_id
from edmond_desk.desk.output.saved_files import save_file
from edmond_desk.ledger.bank_drafts import banking_day_from
from edmond_desk.values import typed, words
from edmond_desk.values.figures import dollars, from_cents
from edmond_desk.values.office.bank import BankFile, parse_routing
from edmond_desk.values.refusal import Refusal

T = TypeVar("T")
NEW_PASSPHRASE = "EDMOND_DESK_NEW_BANK_PASSPHRASE"


def _parsed(flag: str, text: str, parse: Callable[[str], T]) -> T:
    try:
        return parse(text)
    except Refusal as refusal:
        refusal.preface(f"{flag}:")
        raise


def _amount(cents: int) -> str:
    return f"{from_cents(cents):f}"


def _file_data(file: BankFile | None) -> dict[str, object]:
    if file is None:
        return {"count": 0, "total": _amount(0), "prenotes": 0, "number": None, "on": None, "file": None}
    data = {"count": file.drafts, "total": _amount(file.cents), "prenotes": file.prenotes, "number": file.id}
    return data | {"on": str(file.effective_on), "file": file.path, "status": file.status}


def _written(result: BankFileWritten) -> Result:
    text = "\n".join([result.summary, *reports.warned(result.warnings)])
    return Result(_file_data(result.file) | {"warnings": list(result.warnings)}, text)


def _changed(result: BankFileChanged) -> Result:
    return Result(_file_data(result.file), result.summary)


def _previewed(preview: DraftPreview) -> Result:
    listed = [
        {"account": line.account_number, "amount": _amount(line.decision.cents), "remark": line.decision.remark}
        for line in preview.lines
    ]
    count = len(preview.those(DraftAct.DEBIT))
    data = {"count": count, "total": _amount(preview.cents), "prenotes": len(preview.those(DraftAct.PRENOTE))}
    lines = ["  ".join(line.values()).strip() for line in listed]
    lines.append(f"The file would have {words.count(count, 'draft')} for {dollars(preview.cents)}. Nothing was stored.")
    data |= {"accounts": listed, "warnings": list(preview.warnings)}
    return Result(data, "\n".join([*lines, *reports.warned(preview.warnings)]))


def draft(options: Namespace) -> Result:
    """A night run cannot choose again, so a day when the banks are closed gives way to the next when they are open."""
    asked = _parsed("--on", options.on, typed.parse_date)
    routing = options.bank and _parsed("--bank", options.bank, parse_routing)
    company_id = options.company_id and _parsed("--company-id", options.company_id, parse_company_id)
    with Desk.open(options.db) as desk:
        day = banking_day_from(asked) if asked >= desk.today() else asked
        moved = [f"{words.day(asked)} is not a banking day, so {words.day(day)} is used."] if day != asked else []
        if options.trial:
            preview = preview_drafts(desk, day)
            return _previewed(replace(preview, warnings=(*moved, *preview.warnings)))
        command = bank_files.WriteBankFile(day, options.out, passphrase.from_environment(), routing, company_id)
        result = bank_files.write_bank_file(desk, command)
        passphrase.adopt_from_environment(desk)
        return _written(replace(result, warnings=(*moved, *result.warnings)))


def bank_file(options: Namespace) -> Result:
    acts = (options.out, options.sent, options.withdraw is not None)
    if any(acts) != (options.number is not None):
        raise Refusal("Give a file's number with --out, --sent or --withdraw, or neither to list the files.")
    with Desk.open(options.db) as desk:
        if options.out:
            command = bank_files.RewriteBankFile(options.number, options.out, passphrase.from_environment())
            return _written(bank_files.rewrite_bank_file(desk, command))
        if options.sent:
            return _changed(bank_files.mark_sent(desk, bank_files.MarkBankFileSent(options.number)))
        if options.withdraw is not None:
            reason = typed.parse_text(options.withdraw, "reason", 200)
            return _changed(
                bank_files.withdraw_bank_file(
                    desk, bank_files.WithdrawBankFile(options.number, reason, options.rejected)
                )
            )
        files = bank_files.list_bank_files(desk)
    lines = [f"{file.id}  {bank_files.contents_of(file)}, {file.status}" for file in files]
    return Result({"files": [_file_data(file) for file in files]}, "\n".join(lines) or "There are no bank files yet.")


def returns(options: Namespace) -> Result:
    from edmond_desk.desk.money.bank_drafts import replies

    with Desk.open(options.db) as desk:
        if options.reviewed is not None:
            replies.review_reply(desk, replies.ReviewReply(options.reviewed))
        found = replies.list_replies(desk)
    data = [
        {"number": reply.id, "code": reply.code, "trace": reply.trace, "amount": _amount(reply.cents)}
        | {"matched": bool(reply.item_id), "needs_review": reply.needs_review, "outcome": reply.outcome}
        for reply in found
    ]
    lines = [
        f"{reply.id}  {'To review: ' if reply.needs_review else ''}{replies.describe_reply(reply)}" for reply in found
    ]
    return Result({"returns": data}, "\n".join(lines) or "There are no returns or notices of change.")


def enrollment(options: Namespace) -> Result:
    """A bank account number comes only from a file, since a command line is kept in the shell's history."""
    from edmond_desk.desk.imports.files import account_numbered
    from edmond_desk.desk.money.bank_drafts.authorization import authorization_document

    with Desk.open(options.db) as desk:
        file = open_file(desk, account_numbered(desk, options.number), with_intervals=False)[1]
        if current_enrollment(file) is None:
            raise Refusal("This account does not pay by bank draft. Enroll it in the window, or import an enrollment.")
        form = enrollment_form.bank_draft_form(file, desk.today())
        if options.suspend or options.resume:
            form["draft_suspended"] = yes_no(options.suspend)
        if options.limit is not None:
            form["draft_limit"] = "" if options.limit.casefold() == "none" else options.limit
        command = enrollment_form.read_bank_draft(reader := Reader(form | {"draft_on": yes_no(not options.end)}), file)
        reader.refuse_if_any()
        if options.pdf:
            save_file(authorization_document(desk, file.account.id).pdf, options.pdf)
        lines = [set_bank_draft(desk, command).summary] if command else []
        found = open_file(desk, file.account.id, with_intervals=False)[1].enrollment
    details = described(found) if found else {}
    data = {label.lower().replace(" ", "_"): text for label, text in details.items()}
    return Result(data, "\n".join([*lines, *(f"{label}: {text}" for label, text in details.items())]))


def bank_passphrase(options: Namespace) -> Result:
    if not (new := os.environ.get(NEW_PASSPHRASE, "")):
        raise Refusal(f"Put the new passphrase in {NEW_PASSPHRASE}, and any current one in {passphrase.VARIABLE}.")
    form = {"new": new, "again": new, "passphrase": passphrase.from_environment()}
    with Desk.open(options.db) as desk:
        command = read_passphrase(form | dict.fromkeys(("lost", "sure"), yes_no(options.lost)), passphrase.is_set(desk))
        result = passphrase.set_passphrase(desk, command)
    return Result({"numbers_lost": result.numbers_lost}, f"{result.summary} {passphrase.COST_OF_LOSS}")


COMMANDS = {
    "draft": draft,
    "bank-file": bank_file,
    "returns": returns,
    "enrollment": enrollment,
    "bank-passphrase": bank_passphrase,
}
