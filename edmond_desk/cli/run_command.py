"""The billing run, from the command line."""

from argparse import Namespace
from functools import cache
from pathlib import Path

from edmond_desk.cli import console
from edmond_desk.cli.result import Result
from edmond_desk.desk.core import workers
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.cycle import batch, billing_run
from edmond_desk.desk.cycle.outcomes import RunResult
from edmond_desk.desk.mail.outbox_work import count_to_send
from edmond_desk.desk.output.saved_files import check_writable
from edmond_desk.values import typed, words
from edmond_desk.values.figures import from_cents
from edmond_desk.values.refusal import Refusal


def _tell(text: str) -> None:
    if text:
        console.tell(text)


def _save_pdf(desk: Desk, result: RunResult, options: Namespace) -> tuple[list[Path], batch.PaperBatch]:
    run_id = result.run_id if options.only_new else None
    try:
        paper = batch.paper_batch(desk, result.month, options.cycle, run_id, batch.MailOrder(options.order))
        listed = batch.resumed(paper.listed, options.first) if options.first else paper.listed
        return batch.save_batch(desk, listed, options.pdf), paper
    except Refusal as refusal:
        if result.billed:
            refusal.follow(f"The run issued {words.count(len(result.billed), 'bill')}, but no PDF was saved.")
        raise


def run(options: Namespace) -> Result:
    month = typed.parse_month(options.month)
    if options.trial and options.pdf:
        raise Refusal("A trial issues no bill, so there is no PDF. Leave out --trial or --pdf.")
    if not options.pdf and (options.first or options.only_new):
        raise Refusal("--from and --only-new choose what goes in the PDF. Give --pdf too.")
    with Desk.open(options.db) as desk, workers.kept():
        if options.pdf:
            check_writable(options.pdf)
        if options.first:  # Found before anything is issued, since a refusal stores nothing.
            batch.resumed(batch.mailings(desk, month, options.cycle), options.first)
        if options.trial:
            result = billing_run.trial_run(desk, month, options.cycle)
        else:
            result = billing_run.run_cycle(
                desk, billing_run.RunCycle(month, options.cycle), say=cache(_tell)
            )  # Each thing once.
        files, paper = _save_pdf(desk, result, options) if options.pdf else ([], batch.PaperBatch([]))
        to_send = count_to_send(desk)
    billed, held = result.billed, result.held
    data = {
        "issued": 0 if options.trial else len(billed),
        "ready": len(billed) if options.trial else 0,
        "held": len(held),
        "month_bills": result.month_bills,
        "month_total": f"{from_cents(result.month_cents):f}",
        "holds": [{"account": outcome.account, "reason": outcome.says} for outcome in held],
        "unusual": [{"account": outcome.account, "remarks": outcome.says} for outcome in billed if outcome.says],
        "files": [str(outcome) for outcome in files],
        "email_only": paper.only_by_email if options.pdf else None,
        "emails_waiting": to_send,
    }
    lines = [
        f"{outcome.account}  {'Held' if outcome.fix else 'Unusual'}: {outcome.says}"
        for outcome in (*held, *billed)
        if outcome.says
    ]
    lines.append(result.summary)
    if options.pdf:
        lines.append(f"Wrote {words.series(map(str, files))}." if files else "There is no bill to put in a PDF.")
    if to_send:
        lines.append(f"The outbox is holding {words.count(to_send, 'message')}. The send command e-mails them.")
    return Result(data, "\n".join(filter(None, (*lines, paper.left_out))))
