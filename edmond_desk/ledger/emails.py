"""A message in the outbox. It names what it carries, and is written only when it is sent."""

from enum import StrEnum

from edmond_desk.values.record import Record


class EmailKind(StrEnum):
    BILL = "bill"
    NOTICE = "notice"
    RECEIPT = "receipt"


class EmailStatus(StrEnum):
    WAITING = "waiting"
    SENDING = "sending"
    """Its text is on its way to the server. Only a sender that was killed leaves it so."""
    INTERRUPTED = "interrupted"
    """The connection was lost before the server answered. It goes once more."""
    SENT = "sent"
    UNCONFIRMED = "unconfirmed"
    """It may have gone, so it goes again only if a clerk says so."""
    REFUSED = "refused"
    ON_PAPER = "on_paper"
    """A clerk took it out of the outbox, or the customer changed to paper before the bill went."""
    WITHDRAWN = "withdrawn"
    """By the time that it would have gone, it no longer applied."""


TO_SEND = (EmailStatus.WAITING, EmailStatus.INTERRUPTED)
UNDELIVERED = (EmailStatus.UNCONFIRMED, EmailStatus.REFUSED, EmailStatus.ON_PAPER)


class Email(Record, frozen=True):
    """A bill's `paper_id` is the letter that explains its correction. `token` makes its Message-ID."""

    account_id: int
    kind: EmailKind
    title: str
    address: str
    token: str
    bill_id: int | None = None
    paper_id: int | None = None
    entry_id: int | None = None
    is_copy: bool = False
    """A clerk asked for it. Any other follows the customer's choice and address until it has gone."""
    also_prints: bool = False
    """It warns of disconnection, so e-mail never takes the place of its paper."""
    status: EmailStatus = EmailStatus.WAITING
    attempts: int = 0
    tried_at: str = ""
    tried_by: str = ""
    remark: str = ""
    needs_review: bool = False
    id: int = 0
