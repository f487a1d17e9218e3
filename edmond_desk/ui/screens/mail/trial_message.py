"""Send a Test Message, which is also where the mail server's password is entered."""

from functools import partial

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.mail import mail_form
from edmond_desk.desk.mail.rules import MailServer
from edmond_desk.desk.mail.sending import send_test_message
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell


class TrialMessageScreen(FormScreen):
    save_action, save_title = actions.ISSUE, "Send the Message"

    def __init__(self, shell: Shell) -> None:
        self._server = MailServer()
        super().__init__(shell, actions.TEST_MESSAGE.title)
        self.refresh()

    def refresh(self) -> None:
        self._server = server = current_office(self.desk).policy(MailServer)
        about = f"It goes through {server.place}." if server.host else "First save the mail server in Settings."
        self.name(self.title.text(), about)
        self.load({"address": server.sender or ""})

    def sections(self, form: Form) -> list[Section]:
        return mail_form.trial_sections(self._server)

    def save(self, form: Form) -> None:
        desk, command = self.desk, mail_form.read_test_message(form)
        self.run("Sending the test message", partial(send_test_message, desk, command), self.done)
