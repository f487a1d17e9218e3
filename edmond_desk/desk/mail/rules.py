"""The utility's mail server, and where its password is kept."""

import ipaddress
import os
import re
from enum import StrEnum

from msgspec.structs import replace

from edmond_desk.desk.admin.policies import PolicySection, Setting, choice_setting, text_setting, whole_setting
from edmond_desk.desk.core.forms import Field
from edmond_desk.store.backends import passwords
from edmond_desk.values import typed, words
from edmond_desk.values.office.contacts import ascii_domain, parse_email
from edmond_desk.values.office.policy import Policy
from edmond_desk.values.refusal import Refusal

USER_VARIABLE, PASSWORD_VARIABLE = "EDMOND_DESK_SMTP_USER", "EDMOND_DESK_SMTP_PASSWORD"
MAIL_PAGE = "E-mail"
_TLS_PORT = 465
_typed_passwords: dict[str, str] = {}
"""Where there is no keyring, one that was typed lasts until the program closes."""


class MailSecurity(StrEnum):
    STARTTLS = "starttls"
    TLS = "tls"
    NONE = "none"


class MailServer(Policy, frozen=True):
    key = "mail_server"
    host: str | None = None
    port: int = 587
    security: MailSecurity = MailSecurity.STARTTLS
    user: str = ""
    sender: str | None = None

    @property
    def place(self) -> str:
        return f"{self.host}:{self.port}"

    @property
    def is_this_computer(self) -> bool:
        try:
            return self.host == "localhost" or ipaddress.ip_address(self.host or "").is_loopback
        except ValueError:
            return False


def parse_host(text: str) -> str:
    try:
        return str(ipaddress.ip_address(text.strip("[]")))
    except ValueError:
        if not re.fullmatch(r"([\w-]{1,63}\.)*[\w-]{1,63}", host := ascii_domain(text.lower().rstrip(".")), re.A):
            raise Refusal(
                f"{words.quoted(text)} is not a server's name. Enter only the name or address, like smtp.example.com."
            ) from None
        return host


def server_at(saved: MailServer, place: str) -> MailServer:
    """`place` is HOST:PORT. The saved user, and so the saved password, is never offered to another host."""
    host, colon, port = place.strip().rpartition(":")
    if not (host and colon):
        raise Refusal(f"{words.quoted(place)} is not a server and port. Write it like smtp.example.com:587.")
    host, number = parse_host(host), typed.parse_whole(port, 1, 65535)
    if (host, number) == (saved.host, saved.port):
        return saved
    security = MailSecurity.TLS if number == _TLS_PORT else MailSecurity.STARTTLS
    return replace(saved, host=host, port=number, security=security, user=saved.user if host == saved.host else "")


def user_of(server: MailServer) -> str:
    return os.environ.get(USER_VARIABLE) or server.user


def _entry(server: MailServer) -> str:
    return f"smtp://{user_of(server)}@{server.host}"


def password_of(server: MailServer) -> str:
    entry = _entry(server)
    return _typed_passwords.get(entry) or os.environ.get(PASSWORD_VARIABLE) or passwords.kept_under(entry)


def keep_password(server: MailServer, password: str) -> bool:
    """False where it could not go into a keyring."""
    _typed_passwords[_entry(server)] = password
    return passwords.keep_under(_entry(server), password)


def _check(server: MailServer) -> None:
    if server.host and not server.sender:
        raise Refusal("Enter the address that the messages come from.", "sender")
    if server.host and server.security is MailSecurity.NONE and not server.is_this_computer:
        raise Refusal("Mail to another computer must be encrypted. Choose STARTTLS or TLS.", "security")


_SECURITIES = {
    MailSecurity.STARTTLS: "STARTTLS (usually port 587)",
    MailSecurity.TLS: "TLS (usually port 465)",
    MailSecurity.NONE: "None (only on this computer)",
}
MAIL_SECTION = PolicySection(
    MailServer,
    MAIL_PAGE,
    "The utility's mail server",
    (
        Setting(Field("host", "Server", hint="Such as smtp.example.com."), parse_host, optional=True),
        whole_setting("port", "Port", 1, 65535),
        choice_setting("security", "Encryption", _SECURITIES),
        text_setting("user", "User name", 254, "Leave it blank if the server asks for none."),
        Setting(Field("sender", "From address", hint="Customers' replies come here."), parse_email, optional=True),
    ),
    "Whoever runs the utility's e-mail can give you these.\n\nSave them, and then choose Send a Test Message. It asks "
    "for the password, which is kept in this computer's keyring and never in the records.",
    _check,
    bears_on_money=False,
)
