"""A customer takes bills by e-mail, from a server that is not always willing. No bill goes twice, or goes nowhere."""

from edmond_desk.desk.cycle import batch
from edmond_desk.desk.mail.outbox_work import DecideEmails, EmailDecision, decide_emails, emails_of
from tests.desk.mail.tasks import ANN, choose, mail_server, send

ACCOUNT, FIRST, LAST = 1, 2, 5
REPLIES = {3: "451 Later", 5: "550 No such user"}


def mid_month(town, number):
    if number in (FIRST, LAST + 1):
        town.both("delivery", lambda desk: choose(desk, ACCOUNT, ANN, "email" if number == FIRST else "paper"))


def after_bills(town, number):
    if not FIRST <= number <= LAST:
        return
    desk, ids = town.slipping, town.kept[__name__].setdefault("ids", [])
    with mail_server() as room:
        room.replies["RCPT", ANN] = REPLIES.get(number)
        send(desk, room)
    ids += [message["Message-ID"] for message in room.messages]
    emails = emails_of(desk, ACCOUNT)
    decide_emails(desk, DecideEmails(tuple(it.id for it in emails if it.needs_review), EmailDecision.DEALT_WITH))
    town.step("e-mail")
    assert len(ids) == len(set(ids))
    assert all((it.status == "sent") == (f"<{it.token}@town.example>" in ids) for it in emails)
    header = town.file(ACCOUNT).headers[-1]
    printed = header.id in [bill.bill_id for bill in batch.mailings(desk, header.inputs.month)]
    assert printed or any(it.bill_id == header.id and it.status in ("sent", "waiting") for it in emails)


def at_end(town, months):
    assert town.done["e-mail"] and town.kept[__name__]["ids"]
