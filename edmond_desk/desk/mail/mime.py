"""A message as the bytes that go to the server. No name or wording can add a header to it."""

from collections.abc import Sequence
from datetime import datetime
from email.charset import QP, Charset
from email.header import Header
from email.mime.application import MIMEApplication
from email.mime.multipart import MIMEMultipart
from email.mime.nonmultipart import MIMENonMultipart
from email.policy import compat32
from email.utils import format_datetime, formataddr

from edmond_desk.desk.output.pdfs import Document
from edmond_desk.values.office.contacts import ascii_address
from edmond_desk.values.record import Record

# The newer policies decode a value before they fold it, which can turn a customer's text into a line break.
_POLICY = compat32.clone(linesep="\r\n")
_UTF8 = Charset("utf-8")
_UTF8.body_encoding = QP


class EmailContent(Record, frozen=True):
    subject: str
    text: str
    attachments: Sequence[Document] = ()


def _one_line(text: str) -> str:
    """Nor may it pass for an encoded word, which the reader's program would decode."""
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split()).replace("=?", "= ?")


def _encoded(text: str) -> str:
    return text if text.isascii() else Header(text, "utf-8", header_name="Subject").encode()


def _mailbox(name: str, address: str) -> str:
    name, address = _one_line(name), ascii_address(address)
    return formataddr((name, address)) if name.isascii() else f"{_encoded(name)} <{address}>"


def message_bytes(
    content: EmailContent, sender: tuple[str, str], recipient: tuple[str, str], token: str, now: datetime
) -> bytes:
    """The sender and the recipient are each a name and an address."""
    message = MIMEMultipart(boundary=f"=_{token}")  # Neither quoted-printable nor base64 can spell "=_".
    message["From"], message["To"] = _mailbox(*sender), _mailbox(*recipient)
    message["Subject"], message["Date"] = _encoded(_one_line(content.subject)), format_datetime(now)
    message["Message-ID"] = f"<{token}@{ascii_address(sender[1]).rpartition('@')[2]}>"
    message["Auto-Submitted"] = "auto-generated"
    message.attach(text := MIMENonMultipart("text", "plain"))
    text.set_payload(f"{content.text}\n", _UTF8)
    for document in content.attachments:
        message.attach(pdf := MIMEApplication(document.pdf, "pdf"))
        pdf.add_header("Content-Disposition", "attachment", filename=_one_line(document.file_name))
    return message.as_bytes(policy=_POLICY)
