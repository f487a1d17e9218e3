"""E-mail, from the command line."""

from argparse import Namespace

from msgspec import to_builtins
from msgspec.structs import replace

from edmond_desk.cli.result import Result
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.mail.rules import MailSecurity, MailServer, server_at
from edmond_desk.desk.mail.sending import SendEmails, send_emails
from edmond_desk.ledger.emails import EmailStatus
from edmond_desk.values import typed
from edmond_desk.values.office.contacts import parse_email
from edmond_desk.values.refusal import Refusal


def send(options: Namespace) -> Result:
    month = None if options.month is None else typed.parse_month(options.month)
    with Desk.open(options.db) as desk:
        office = current_office(desk)
        server = office.policy(MailServer)
        server = server if options.smtp is None else server_at(server, options.smtp)
        server = server if options.sender is None else replace(server, sender=parse_email(options.sender))
        server = replace(server, security=MailSecurity(options.security or server.security))
        if not (server.host and server.sender) and not office.utility.is_demo:
            raise Refusal("No mail server is set up. Give --smtp and --from, or enter them in Settings, under E-mail.")
        result = send_emails(desk, SendEmails(month, server=server))
    if result.stopped:
        raise Refusal(result.summary)
    data = {
        "sent": result.sent,
        "failed": len(result.failures),
        "refused": result.count(EmailStatus.REFUSED),
        "unconfirmed": result.count(EmailStatus.UNCONFIRMED, EmailStatus.INTERRUPTED),
        "waiting": result.waiting,
        "failures": to_builtins(result.failures),
    }
    lines = [f"{failure.account}  {failure.address}: {failure.remark}" for failure in result.failures]
    return Result(data, "\n".join([*lines, result.summary]))
