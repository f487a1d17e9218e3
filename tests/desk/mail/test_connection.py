"""Encryption, passwords, headers and whose fault a refusal is."""

import email
import email.policy
import ssl
import sys

import pytest
import trustme
from aiosmtpd.smtp import AuthResult
from msgspec.structs import replace

from edmond_desk.desk.mail import rules
from edmond_desk.desk.mail.mime import EmailContent, message_bytes
from edmond_desk.desk.mail.rules import MailSecurity, MailServer
from edmond_desk.desk.mail.smtp import MailConnection, Reception, refusal_of
from edmond_desk.values.office.contacts import parse_email
from edmond_desk.values.office.utility import Utility
from edmond_desk.values.refusal import Refusal
from tests.clock import clock
from tests.desk.mail.tasks import ANN, SENDER, mail_server

TEXT = b"Subject: Hello\r\n\r\n.\r\n.A line\r\n"


def deliver(server):
    connection = MailConnection(Utility("Town"), server)
    try:
        return connection.send(ANN, TEXT).reception
    finally:
        connection.close()


@pytest.mark.skipif(sys.platform != "linux", reason="Only OpenSSL takes an authority from the environment.")
@pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH")
@pytest.mark.parametrize("security", [MailSecurity.STARTTLS, MailSecurity.TLS])
def test_the_certificate_and_the_password_are_checked(security, tmp_path, monkeypatch):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")
    options = {"tls_context" if security is MailSecurity.STARTTLS else "ssl_context": context}
    options["authenticator"] = lambda *given: AuthResult(success=given[-1].password == b"made up", handled=False)
    with mail_server(**options, auth_required=True, auth_require_tls=False) as room:
        server = replace(room.server, security=security, user="billing")

        def refused(server, cause):
            with pytest.raises(Refusal, match=cause):
                deliver(server)

        refused(server, "certificate that this computer cannot verify")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
        refused(replace(server, host="localhost"), "certificate that this computer cannot verify")
        refused(server, "has no password for billing")
        monkeypatch.setenv(rules.PASSWORD_VARIABLE, "wrong")
        refused(server, "did not accept the user name and password")
        monkeypatch.setenv(rules.PASSWORD_VARIABLE, "made up")
        assert (deliver(server), room.kept) == (Reception.ACCEPTED, [(ANN, TEXT)])


def test_only_this_computer_may_go_without_tls(room, monkeypatch):
    hosts = ("localhost", "::1", "127.0.0.1", "localhost.example.com", "192.0.2.1")
    assert [MailServer(host).is_this_computer for host in hosts] == [True, True, True, False, False]
    monkeypatch.setattr(MailServer, "is_this_computer", False)
    for security in (MailSecurity.STARTTLS, MailSecurity.NONE):
        with pytest.raises(Refusal, match="does not offer TLS"):
            deliver(replace(room.server, security=security))
    assert room.offered == []


def test_the_saved_user_is_not_offered_to_another_server():
    saved = MailServer("smtp.town.example", user="billing", sender=SENDER)
    assert rules.server_at(saved, "SMTP.town.example:465") == replace(saved, port=465, security=MailSecurity.TLS)
    assert rules.server_at(saved, "[::1]:25") == replace(saved, host="::1", port=25, user="")
    for place in ("smtp.town.example", ":25", "a b:25", "a..b:25", "smtp.town.example:0"):
        with pytest.raises(Refusal):
            rules.server_at(saved, place)


@pytest.mark.parametrize(
    "name",
    [
        "Ann\r\nBcc: x@example.com",
        "=?utf-8?q?a=0D=0ABcc:_x@example.com?=",
        'O"Neil, <x@example.com>',
        "Peña, José\u2028王",
    ],
)
def test_a_name_stays_text_in_a_header(name):
    sent = message_bytes(EmailContent(name * 4, name), (name, SENDER), (name, "ann@münchen.example"), "t", clock())
    message = email.message_from_bytes(sent, policy=email.policy.default)
    (to,) = message["To"].addresses
    assert (sent.isascii(), "Bcc" in message, len(message["From"].addresses)) == (True, False, 1)
    assert (to.addr_spec, to.display_name) == (
        "ann@xn--mnchen-3ya.example",
        " ".join(name.split()).replace("=?", "= ?"),
    )


@pytest.mark.parametrize("text", ["a@b.example\nBcc: x@c.example", "=?utf-8?q?a?=@b.example", "a@ü ü.example"])
def test_an_address_cannot_hold_a_header(text):
    with pytest.raises(Refusal, match="not an e-mail address"):
        parse_email(text)


def test_a_refusal_is_the_recipients_only_if_it_is_about_the_address():
    theirs = [
        "550 5.1.1 <a@b.example>: Recipient address rejected: User unknown in relay recipient table",
        "550 Mailbox unavailable", "552 5.2.2 Over quota", "553 No", "554 5.7.1 Recipient address rejected",
        "550 <spam@b.example> unknown",
    ]  # fmt: skip
    ours = [
        "530 5.7.0 Authentication required", "554 5.7.1 <a@b.example>: Relay access denied", "550 Relaying denied",
        "553 5.1.8 Sender address rejected", "552 5.3.4 Message too big", "550 5.7.1 Blocked", "503 Bad sequence",
    ]  # fmt: skip
    found = [refusal_of(int(reply[:3]), reply[4:].encode()).reception for reply in (*theirs, *ours)]
    assert found == [Reception.RECIPIENT_REFUSED] * len(theirs) + [Reception.SERVER_REFUSED] * len(ours)
