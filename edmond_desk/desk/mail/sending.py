"""Empties the outbox, one message at a time. No write is open while the server is being talked to."""

from collections.abc import Sequence
from functools import partial
from uuid import uuid4

from msgspec.structs import replace

from edmond_desk.desk.core.loader import batches, load_file
from edmond_desk.desk.core.office import Office, current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.mail.contents import content_of, why_not
from edmond_desk.desk.mail.mime import EmailContent, message_bytes
from edmond_desk.desk.mail.rules import PASSWORD_VARIABLE, MailServer, keep_password
from edmond_desk.desk.mail.smtp import MailConnection, Reception, ServerAnswer
from edmond_desk.ledger.emails import TO_SEND, Email, EmailStatus
from edmond_desk.store import accounts, bills
from edmond_desk.store.backends.database import LongJob
from edmond_desk.store.mail import outbox
from edmond_desk.values import words
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Canceled, Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

MOST_FAILURES_IN_A_ROW = 10
"""After so many, the fault is taken to be the server's, whatever it says."""
_OUTCOMES = {
    Reception.ACCEPTED: (EmailStatus.SENT, "The mail server accepted it"),
    Reception.DEFERRED: (EmailStatus.WAITING, "The mail server asked to try again later"),
    Reception.RECIPIENT_REFUSED: (EmailStatus.REFUSED, "The mail server refused this address"),
    Reception.SERVER_REFUSED: (EmailStatus.WAITING, "The mail server refused it, but not because of the address"),
    Reception.DROPPED: (EmailStatus.WAITING, "The connection was lost before it was sent"),
    Reception.UNANSWERED: (EmailStatus.INTERRUPTED, "The mail server never answered, so it may or may not have gone"),
}
_KILLED = "Sending was stopped before the mail server's answer was recorded, so it may or may not have gone."


class SendEmails(Record, frozen=True):
    """All that is waiting, or else one month's bills or one message. `server` stands in for the saved one."""

    month: RevenueMonth | None = None
    email_id: int | None = None
    server: MailServer | None = None


class EmailFailure(Record, frozen=True):
    account: str
    address: str
    status: EmailStatus
    remark: str


class EmailsSent(Record, frozen=True):
    """`stopped` says why it gave up before the end. `waiting` is all that is left in the outbox."""

    sent: int
    failures: tuple[EmailFailure, ...]
    waiting: int
    stopped: str = ""

    def count(self, *statuses: EmailStatus) -> int:
        return sum(failure.status in statuses for failure in self.failures)

    @property
    def summary(self) -> str:
        said = [self.stopped, f"Sent {words.count(self.sent, 'message')}." if self.sent else "Nothing was sent."]
        if doubted := self.count(EmailStatus.UNCONFIRMED, EmailStatus.INTERRUPTED):
            said[1] = said[1] if self.sent else "Nothing is known to have been sent."
            said.append(f"The mail server did not confirm {words.count(doubted, 'message')}, which may have gone.")
        if refused := self.count(EmailStatus.REFUSED):
            said.append(f"The mail server refused the address on {words.count(refused, 'message')}.")
        if self.count(EmailStatus.REFUSED, EmailStatus.UNCONFIRMED):
            said.append("A bill that could not be e-mailed goes in the paper batch.")
        put_off = [failure for failure in self.failures if failure.status is EmailStatus.WAITING]
        if put_off and not self.stopped:
            said.append(f"For account {put_off[0].account}, {words.lower(put_off[0].remark)}")
        if self.waiting:
            said.append(f"The outbox is holding {words.count(self.waiting, 'message')} for next time.")
        return " ".join(filter(None, said))


def send_emails(desk: Desk, command: SendEmails, progress: Progress = no_progress) -> EmailsSent:
    """A second sender waits for the first. If the server cannot be reached, nothing is stored."""
    with desk.database.reading() as db:
        desk.require(db)
    office = current_office(desk)
    connection = MailConnection(office.utility, command.server or office.policy(MailServer))
    connection.on_wait = partial(progress, 0, 0)
    with desk.database.running(connection.on_wait, LongJob.MAIL):
        try:
            with desk.database.reading() as db:
                left_out = outbox.bills_left_out(db, command.month) if command.month else []
                has_work = bool(left_out or command.email_id or outbox.ids_to_send(db, command.month))
            if has_work:
                connection.open()
            _add_bills(desk, left_out)
            doubted = _settle_killed(desk)
            with desk.database.reading() as db:
                ids = [command.email_id] if command.email_id else outbox.ids_to_send(db, command.month)
            sent, failures, stopped = _send_each(desk, office, connection, ids, progress)
            failures += _settle_killed(desk) if stopped else []
        finally:
            connection.close()
    with desk.writing(during_job=True) as db:
        result = EmailsSent(sent, (*doubted, *failures), outbox.count_to_send(db), stopped)
        if ids or doubted:
            desk.log(db, "E-mail", f"Through {connection.server.place}", after=result.summary)
    return result


def _add_bills(desk: Desk, bill_ids: Sequence[int]) -> None:
    for some in batches(bill_ids):
        with desk.writing(during_job=True) as db:
            outbox.add_bills(db, [bills.get(db, bill_id) for bill_id in some if bills.is_live(db, bill_id)])


def _settle_killed(desk: Desk) -> list[EmailFailure]:
    """Under the sender's lock, a message that is still on its way has lost its sender."""
    failures = []
    with desk.writing(during_job=True) as db:
        for email in outbox.left_sending(db):
            outbox.save(db, replace(email, status=EmailStatus.UNCONFIRMED, remark=_KILLED, needs_review=True))
            number = accounts.heads(db, [email.account_id])[0][0].number
            failures.append(EmailFailure(number, email.address, EmailStatus.UNCONFIRMED, _KILLED))
    return failures


def _send_each(
    desk: Desk, office: Office, connection: MailConnection, ids: Sequence[int], progress: Progress
) -> tuple[int, list[EmailFailure], str]:
    sent, failures, in_a_row = 0, list[EmailFailure](), 0
    try:
        for done, email_id in enumerate(ids):
            progress(done, len(ids))
            connection.on_wait = partial(progress, done, len(ids))
            if in_a_row >= MOST_FAILURES_IN_A_ROW:
                stopped = f"Sending stopped after {MOST_FAILURES_IN_A_ROW} failures in a row."
                return sent, failures, f"{stopped} {failures[-1].remark} Ask whoever runs the mail server."
            reception, failure = _send_one(desk, office, connection, email_id)
            if failure:
                failures.append(failure)
                # A server that has taken one message is believed about an address.
                in_a_row += not (reception is Reception.DEFERRED or (reception is Reception.RECIPIENT_REFUSED and sent))
            elif reception is Reception.ACCEPTED:
                sent, in_a_row = sent + 1, 0
    except Canceled:
        return sent, failures, "Sending was stopped."
    except Refusal as refusal:
        return sent, failures, refusal.message.replace(" Nothing was stored.", "")
    return sent, failures, ""


def _send_one(
    desk: Desk, office: Office, connection: MailConnection, email_id: int
) -> tuple[Reception, EmailFailure | None]:
    with desk.database.reading() as db:
        was = outbox.get(db, email_id)
        file = load_file(db, was.account_id, with_intervals=False)
    if was.status not in TO_SEND:
        return Reception.CALLED_OFF, None
    if reason := why_not(office, file, was):
        # A bill may have been left out of a paper batch that has been printed, so a clerk must see to it.
        status = EmailStatus.ON_PAPER if was.bill_id else EmailStatus.WITHDRAWN
        _move(desk, was, replace(was, status=status, remark=reason, needs_review=bool(was.bill_id)))
        return Reception.CALLED_OFF, None
    address = was.address if was.is_copy else file.customer.email
    tried = replace(was, address=address, attempts=was.attempts + 1, tried_at=desk.now(), tried_by=desk.who)
    try:
        content = content_of(desk, office, file, was)
    except Refusal as refusal:  # One damaged record must not hold up the rest.
        _move(desk, was, replace(tried, remark=refusal.message))
        return Reception.DEFERRED, EmailFailure(file.account.number, address, was.status, refusal.message)
    sender = office.utility.name, connection.sender
    message = message_bytes(content, sender, (file.customer.name, address), was.token, desk.clock())
    stored = was

    def commit() -> bool:
        nonlocal stored
        if is_wanted := _move(desk, was, sending := replace(tried, status=EmailStatus.SENDING)):
            stored = sending
        return is_wanted

    answer = connection.send(address, message, commit)
    if answer.reception is Reception.DROPPED:  # Nothing went, so a new connection may try at once.
        answer = connection.send(address, message, commit)
    if answer.reception is Reception.CALLED_OFF:
        return answer.reception, None
    _move(desk, stored, after := _answered(tried, answer))
    is_sent = after.status is EmailStatus.SENT
    return answer.reception, None if is_sent else EmailFailure(file.account.number, address, after.status, after.remark)


def _answered(email: Email, answer: ServerAnswer) -> Email:
    status, remark = _OUTCOMES[answer.reception]
    if email.status is EmailStatus.INTERRUPTED:  # The doubt stays, and a second one ends the repeats.
        if status is EmailStatus.INTERRUPTED:
            status = EmailStatus.UNCONFIRMED
        elif status is EmailStatus.WAITING:
            status = EmailStatus.INTERRUPTED
    remark = f"{remark} ({answer.reply})." if answer.reply else f"{remark}."
    needs_review = status in (EmailStatus.REFUSED, EmailStatus.UNCONFIRMED)
    return replace(email, status=status, remark=remark, needs_review=needs_review)


def _move(desk: Desk, was: Email, to: Email) -> bool:
    """False if a clerk has canceled its bill, or taken it out of the outbox, since it was read."""
    with desk.writing(during_job=True) as db:
        if is_unchanged := outbox.get(db, was.id) == was:
            outbox.save(db, to)
        return is_unchanged


class SendTestMessage(Record, frozen=True):
    """With no password, the one that this computer already has is used."""

    address: str
    password: str = ""


def send_test_message(desk: Desk, command: SendTestMessage, progress: Progress = no_progress) -> str:
    """Says what happened. A password that works is kept."""
    with desk.database.reading() as db:
        desk.require(db)
    office = current_office(desk)
    connection = MailConnection(office.utility, office.policy(MailServer), command.password)
    connection.on_wait = partial(progress, 0, 0)
    text = f"{desk.who} sent this from Edmond Desk, to check that {office.utility.name} can e-mail its bills."
    content, sender = EmailContent("Test message from Edmond Desk", text), (office.utility.name, connection.sender)
    try:
        message = message_bytes(content, sender, ("", command.address), uuid4().hex, desk.clock())
        answer = connection.send(command.address, message)
    finally:
        connection.close()
    if answer.reception is not Reception.ACCEPTED:
        raise Refusal(" ".join(filter(None, (f"{_OUTCOMES[answer.reception][1]}.", answer.reply))))
    said = f"The mail server accepted a test message for {command.address}. Check that it arrives."
    if not command.password:
        return said
    if keep_password(connection.server, command.password):
        return f"{said} The password is saved in this computer's keyring."
    return (
        f"{said} This computer has no keyring, or it is locked, so the password lasts only until Edmond Desk closes. "
        f"Enter it here at each start, or set {PASSWORD_VARIABLE}."
    )
