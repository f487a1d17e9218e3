"""Talks to the mail server, and says whose fault a refusal is. Every message leaves through here."""

import re
import smtplib
import socket
import ssl
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from enum import Enum, auto
from functools import partial
from threading import Thread
from typing import TypeVar

import truststore

from edmond_desk.desk.mail.rules import PASSWORD_VARIABLE, MailSecurity, MailServer, password_of, user_of
from edmond_desk.values.office.contacts import ascii_address
from edmond_desk.values.office.utility import Utility
from edmond_desk.values.progress import Canceled
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

T = TypeVar("T")
_CONNECT_SECONDS, _REPLY_SECONDS, _VERDICT_SECONDS = 15, 30, 120
"""The last is for the answer to a message's text, which a server may scan first."""
_GLANCE_SECONDS, _GRACE_SECONDS = 0.2, 5
_CLOSING, _GO_AHEAD, _FAILED = 421, 354, 554
_MAILBOX_STATUS = re.compile(r"\b5\.(1\.([1-46]|10)|2\.[12])\b")
_OTHER_STATUS = re.compile(r"\b5\.(1\.[78]|2\.3|[3567]\.\d+|4\.5)\b")
_ABOUT_US = re.compile(r"relay|sender|authenticat|tls|spam|virus|b(lack|lock) ?list|client host|too (big|large|m)|size")
_ABOUT_THEM = re.compile(r"recipient|mailbox|user|address")


class Reception(Enum):
    ACCEPTED = auto()
    DEFERRED = auto()
    RECIPIENT_REFUSED = auto()
    SERVER_REFUSED = auto()
    """For a reason that is not the customer's address, such as that it will not relay."""
    DROPPED = auto()
    """Before any of the text was sent."""
    UNANSWERED = auto()
    CALLED_OFF = auto()


class ServerAnswer(Record, frozen=True):
    reception: Reception
    reply: str = ""


def _words(code: int, text: bytes | str) -> str:
    text = text.decode(errors="replace") if isinstance(text, bytes) else text
    return " ".join(f"{code} {''.join(letter if letter.isprintable() else ' ' for letter in text)}".split())[:300]


def refusal_of(code: int, text: bytes, after_text: bool = False) -> ServerAnswer:
    """By the enhanced status of RFC 3463 where there is one, and otherwise by the reply's words."""
    reply = _words(code, text)
    said = re.sub(r"\S+@\S+", "", reply.lower())
    if code < 500:
        return ServerAnswer(Reception.DEFERRED, reply)
    if "sender" in said or not 550 <= code <= _FAILED:
        theirs = False
    elif _MAILBOX_STATUS.search(said):
        theirs = True
    elif _ABOUT_US.search(said):
        theirs = False
    else:
        theirs = bool(_ABOUT_THEM.search(said)) or not (_OTHER_STATUS.search(said) or (after_text and code == _FAILED))
    return ServerAnswer(Reception.RECIPIENT_REFUSED if theirs else Reception.SERVER_REFUSED, reply)


def _is_silence(error: OSError) -> bool:
    """smtplib reports a time limit as a lost connection."""
    return isinstance(error, TimeoutError) or isinstance(error.__context__, TimeoutError)


def _allow(smtp: smtplib.SMTP, seconds: float) -> None:
    if smtp.sock:
        smtp.sock.settimeout(seconds)


def _hand_over(smtp: smtplib.SMTP, text: bytes) -> tuple[int, bytes]:
    _allow(smtp, _VERDICT_SECONDS)
    smtp.send(text)
    return smtp.getreply()


class MailConnection:
    """It connects when it is first needed, and again after the server has hung up.

    While the server is silent it keeps calling `on_wait`, which may raise `Canceled` to give up.
    """

    def __init__(self, utility: Utility, server: MailServer, password: str = "") -> None:
        if utility.is_demo:
            raise Refusal("The demo never sends e-mail, because its customers are made up.")
        if not (server.host and server.sender):
            raise Refusal("No mail server is set up. Enter the server and the From address in Settings, under E-mail.")
        self.server, self.sender, self._host, self._password = server, server.sender, server.host, password
        self._smtp: smtplib.SMTP | None = None
        self._has_hung = False
        self.on_wait: Callable[[], None] = lambda: None

    def open(self) -> smtplib.SMTP:
        if self._has_hung:  # Every other message would wait as long.
            raise Refusal(f"The mail server at {self.server.place} has stopped answering. Try again later.")
        return self._smtp or self._awaited(self._open)

    def _open(self) -> smtplib.SMTP:
        try:
            self._smtp = smtp = self._connected()
            self._sign_in(smtp)
        except (OSError, Refusal) as error:
            self.close()
            raise error if isinstance(error, Refusal) else Refusal(self._explained(error)) from None
        return smtp

    def _awaited(self, talk: Callable[[], T], grace: float = 0) -> T:
        """Nothing can interrupt smtplib, so it talks on a thread that can be left behind, even by a program's exit."""
        outcome: Future[T] = Future()

        def run() -> None:
            try:
                outcome.set_result(talk())
            except Exception as error:
                outcome.set_exception(error)

        Thread(target=run, name="Mail", daemon=True).start()
        try:
            while not wait([outcome], _GLANCE_SECONDS).done:
                self.on_wait()
        except (Canceled, KeyboardInterrupt):
            if grace and wait([outcome], grace).done:
                return outcome.result()
            self._leave(outcome)
            raise
        return outcome.result()

    def _leave(self, outcome: Future[T]) -> None:
        """Closing would wait for the thread that is reading, so the line is cut and that thread closes it."""
        smtp, self._smtp = self._smtp, None
        if line := smtp and smtp.sock:
            with suppress(OSError):
                line.shutdown(socket.SHUT_RDWR)
        outcome.add_done_callback(lambda _: smtp.close() if smtp else self.close())

    def _lose(self, error: OSError) -> None:
        self._has_hung = _is_silence(error)
        self.close()

    def close(self, politely: bool = True) -> None:
        """It does not wait for the server's goodbye, which would tell it nothing."""
        smtp, self._smtp = self._smtp, None
        if smtp:
            with suppress(OSError):
                if politely:
                    smtp.putcmd("QUIT")
            smtp.close()

    def _connected(self) -> smtplib.SMTP:
        # The system's own certificates, wherever it keeps them, so a bundle needs none of its own.
        context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        greeting, security = ascii_address(self.sender).rpartition("@")[2], self.server.security
        if security is MailSecurity.TLS:
            return smtplib.SMTP_SSL(self._host, self.server.port, greeting, timeout=_CONNECT_SECONDS, context=context)
        self._smtp = smtp = smtplib.SMTP(self._host, self.server.port, greeting, _CONNECT_SECONDS)
        smtp.ehlo_or_helo_if_needed()
        if security is MailSecurity.STARTTLS and smtp.has_extn("starttls"):
            smtp.starttls(context=context)
        elif not self.server.is_this_computer:
            raise Refusal(
                f"The mail server at {self.server.place} does not offer TLS encryption, which is required. "
                "Check the port and the encryption in Settings, under E-mail."
            )
        return smtp

    def _sign_in(self, smtp: smtplib.SMTP) -> None:
        smtp.ehlo_or_helo_if_needed()
        if user := user_of(self.server):
            if not (password := self._password or password_of(self.server)):
                raise Refusal(
                    f"This computer has no password for {user} at the mail server. "
                    f"Enter it under Send a Test Message, or set {PASSWORD_VARIABLE}."
                )
            if not (user + password).isascii():
                raise Refusal("The mail server's user name and password cannot have accented letters. Change them.")
            smtp.login(user, password)

    def _explained(self, error: OSError) -> str:
        server, check = f"The mail server at {self.server.place}", "in Settings, under E-mail"
        if isinstance(error, ssl.SSLCertVerificationError):
            return (
                f"{server} has a certificate that this computer cannot verify ({error.verify_message}). "
                "Check the server's name, or ask whoever runs it to correct the certificate."
            )
        if isinstance(error, ssl.SSLError):
            return f"{server} could not start TLS encryption. Check the port and the encryption {check}."
        if isinstance(error, smtplib.SMTPAuthenticationError):
            return f"{server} did not accept the user name and password. Enter the password under Send a Test Message."
        if isinstance(error, smtplib.SMTPResponseException):
            return f"{server} turned this computer away ({_words(error.smtp_code, error.smtp_error)}). Try again later."
        if type(error) in (smtplib.SMTPException, smtplib.SMTPNotSupportedError):
            return f"{server} does not take a password in a way that Edmond Desk can use. Check the user name {check}."
        if _is_silence(error):
            return f"{server} does not answer. Try again later, or check its name, port and encryption {check}."
        return f"{server} cannot be reached. Try again when it is back, or check its name, port and encryption {check}."

    def send(self, address: str, message: bytes, commit: Callable[[], bool] = lambda: True) -> ServerAnswer:
        """`commit` is asked at the last moment at which the message has certainly not gone, and may call it off."""
        smtp = self.open()
        try:
            if refused := self._awaited(partial(self._begin, smtp, address)):
                return refused
        except OSError as error:
            self._lose(error)
            return ServerAnswer(Reception.DROPPED)
        text = re.sub(rb"(?m)^\.", b"..", message.removesuffix(b"\r\n")) + b"\r\n.\r\n"
        if not commit():
            self.close(politely=False)  # The only way out once the server is waiting for the text.
            return ServerAnswer(Reception.CALLED_OFF)
        try:
            # Giving up now leaves the message in doubt, so a server that is only slow gets a little longer.
            code, reply = self._awaited(partial(_hand_over, smtp, text), _GRACE_SECONDS)
        except OSError as error:
            self._lose(error)
            return ServerAnswer(Reception.UNANSWERED)
        if code // 100 == 2:
            return ServerAnswer(Reception.ACCEPTED, _words(code, reply))
        self.close()
        return refusal_of(code, reply, after_text=True) if code >= 400 else ServerAnswer(Reception.UNANSWERED)

    def _begin(self, smtp: smtplib.SMTP, address: str) -> ServerAnswer | None:
        _allow(smtp, _REPLY_SECONDS)
        code, reply = smtp.docmd("MAIL", f"FROM:<{ascii_address(self.sender)}>")
        if code >= 500:
            raise Refusal(
                f"The mail server at {self.server.place} will not take mail from {self.sender} "
                f"({_words(code, reply)}). Check the From address and the user name in Settings, under E-mail."
            )
        if code // 100 != 2:
            self.close()  # Many servers take only so many messages on one connection.
            return ServerAnswer(Reception.DROPPED, _words(code, reply))
        code, reply = smtp.docmd("RCPT", f"TO:<{ascii_address(address)}>")
        if code // 100 == 2:
            code, reply = smtp.docmd("DATA")
            if code == _GO_AHEAD:
                return None
            answer = ServerAnswer(Reception.SERVER_REFUSED if code >= 500 else Reception.DEFERRED, _words(code, reply))
        else:
            answer = refusal_of(code, reply)
        try:
            if code == _CLOSING or smtp.rset()[0] // 100 != 2:
                self.close()
        except OSError:
            self.close()
        return answer
