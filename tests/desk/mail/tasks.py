"""A real mail server on this computer, and customers who have chosen e-mail."""

import asyncio
import email
import email.policy
import socket
from contextlib import contextmanager
from uuid import uuid4

from aiosmtpd.controller import Controller

from edmond_desk.desk.accounts.people.billing_options import BillDelivery, SetBillingOptions, set_billing_options
from edmond_desk.desk.mail.rules import MAIL_SECTION, MailServer
from edmond_desk.desk.mail.sending import SendEmails, send_emails
from edmond_desk.values.office.contacts import Delivery
from tests.desk_tasks import bill_month, open_account, set_policy

SENDER = "billing@town.example"
HANG_UP, SILENCE = "hang up", "say nothing"
ANN, BOB, CY = ADDRESSES = "ann@example.com", "bob@example.com", "cy@example.com"


class Mailroom:
    """`replies` gives the answer to a step and an address, such as ("RCPT", ANN). It may be a function."""

    def __init__(self):
        self.port, self.replies, self.kept, self.offered = free_port(), {}, [], []

    @property
    def recipients(self):
        return [address for address, _ in self.kept]

    @property
    def messages(self):
        return [email.message_from_bytes(content, policy=email.policy.default) for _, content in self.kept]

    @property
    def server(self):
        return MailServer("127.0.0.1", self.port, sender=SENDER)

    async def _reply(self, server, step, address):
        reply = self.replies.get((step, address))
        reply = reply() if callable(reply) else reply
        if reply == HANG_UP:
            server.transport.abort()
        if reply == SILENCE:
            await asyncio.Event().wait()
        return reply

    async def handle_MAIL(self, server, session, envelope, address, options):
        envelope.mail_from = address
        return await self._reply(server, "MAIL", address) or "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos.append(address)
        return await self._reply(server, "RCPT", address) or "250 OK"

    async def handle_DATA(self, server, session, envelope):
        (address,) = envelope.rcpt_tos
        self.offered.append(envelope.content)
        if reply := await self._reply(server, "DATA", address):
            return reply
        self.kept.append((address, envelope.content))
        return "250 OK"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def mail_server(room=None, **options):
    room = room or Mailroom()
    controller = Controller(room, "127.0.0.1", room.port, server_hostname="mail.example", ready_timeout=30, **options)
    controller.start()
    try:
        yield room
    finally:
        controller.stop()


def use_server(desk, room, **more):
    set_policy(desk, MAIL_SECTION, host="127.0.0.1", port=str(room.port), sender=SENDER, **more)


def choose(desk, account_id, address, delivery="email", language="en"):
    wanted = BillDelivery(address, Delivery(delivery), language)
    set_billing_options(desk, SetBillingOptions(uuid4().hex, account_id, wanted))


def send(desk, room, month=None):
    return send_emails(desk, SendEmails(month, server=room.server))


def text_of(message):
    return message.get_body().get_content()


def three_by_email(desk):
    """Ann and Bob get only e-mail, Cy gets both, and Dee paper. Each has one bill, for January 2026."""
    for name, delivery in (("Ann", "email"), ("Bob", "email"), ("Cy", "both"), ("Dee", "paper")):
        account = open_account(desk, "municipal/GS-02", registers=["kwh"], name=f"{name} Sample")
        choose(desk, account, f"{name.lower()}@example.com", delivery, "es" if name == "Bob" else "en")
        bill_month(desk, account, "2026-01", kwh=1000)
