"""A supervisor approves one action at the clerk's screen, with what was typed still in view."""

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QDialog, QWidget

from edmond_desk.desk.admin import staff, staff_form
from edmond_desk.desk.core.forms import Section
from edmond_desk.desk.core.session import Desk
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import Button, Level, Look, Notices, TextRole, column, label, row, show_text
from edmond_desk.values.office.staff import User
from edmond_desk.values.refusal import NeedsSupervisor, Refusal

_SIZE, _MARGIN = (500, 320), 24


class ApprovalDialog(QDialog):
    def __init__(self, parent: QWidget, desk: Desk, asked: NeedsSupervisor) -> None:
        super().__init__(parent)
        self._desk = desk
        self.supervisor: User | None = None
        self.form, self.notices = FormView(lambda _: [Section("", staff_form.CREDENTIALS)]), Notices()
        self.form.load({})
        self.form.fit()
        self.form.finished.connect(self._approve)
        self.says = label(
            f"Only a supervisor may {asked.supervisor_task}. One can approve it here, and both names will be recorded."
        )
        self.act = label(role=TextRole.HEADING)
        show_text(self.act, asked.act)
        buttons = Button("Approve", self._approve, Look.PRIMARY), Button("Cancel", self.reject)
        for button in buttons:
            button.setAutoDefault(False)
        title = label("Supervisor Approval", TextRole.FIGURE)
        self.setLayout(
            column(title, self.act, self.says, self.form, self.notices, None, row(*buttons, None), margin=18)
        )
        self.setWindowTitle(title.text())
        width, height = _SIZE
        self.setFixedSize(width, height + (self.act.heightForWidth(width - 2 * _MARGIN) if asked.act else 0))
        self.move(parent.geometry().bottomRight() - self.rect().bottomRight() - QPoint(_MARGIN, 3 * _MARGIN))
        self.form.focus()

    def _approve(self) -> None:
        try:
            self.supervisor = staff.approver(self._desk, staff_form.read_credentials(self.form.values()))
        except Refusal as refusal:
            self.notices.say(refusal.message, Level.ERROR)
            self.form.put("password", "")
            self.form.focus(next(iter(refusal.fields), "password"))
        else:
            self.accept()


def ask_approval(parent: QWidget, desk: Desk, asked: NeedsSupervisor) -> User | None:
    dialog = ApprovalDialog(parent, desk, asked)
    dialog.exec()
    dialog.deleteLater()
    return dialog.supervisor
