"""The files that have been written for the bank, and what can be done with each."""

from datetime import date, datetime
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.money.bank_drafts import bank_files, passphrase
from edmond_desk.desk.money.bank_drafts.bank_files import BankFileChanged, BankFileWritten, contents_of
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.parts import Level, Notices, TextRole, card, label
from edmond_desk.ui.widgets.save_dialog import ask_where
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.bank import BankFile, BankFileStatus, DraftItem

PASSPHRASE = Field("passphrase", "Bank passphrase", FieldKind.SECRET)
_NOT_SENT = Field("sure", "This file has not gone to the bank", FieldKind.YES_NO)
_REJECTED = Field("sure", "The bank has confirmed that it rejected or deleted the whole file", FieldKind.YES_NO)
_STATUSES = {
    BankFileStatus.RECORDED: "Not saved yet",
    BankFileStatus.WRITTEN: "Ready to send",
    BankFileStatus.SENT: "Sent",
    BankFileStatus.WITHDRAWN: "Withdrawn",
}


def ask_where_to_save(parent: QWidget, effective_on: date) -> Path | None:
    return ask_where(parent, f"bank-drafts-{effective_on}.ach", "ach")


def said_of(result: BankFileWritten) -> str:
    return " ".join([result.summary, *map(words.warning, result.warnings)])


class BankFilesScreen(Screen):
    def __init__(self, shell: Shell) -> None:
        about = "A saved file holds whole account numbers. Upload it to your bank, mark it as sent, and then delete it."
        super().__init__(shell, actions.BANK_FILES.title, about)
        self._files: list[BankFile] = []
        self._items: list[DraftItem] = []
        self.table = Table(
            "Bank files",
            Column("File", 60, figures=True),
            Column("Draft date", 115),
            Column("Status", 120),
            *(Column(title, 100, figures=True) for title in ("Drafts", "Prenotes", "Total")),
            Column("Made", 190),
            Column("Saved as"),
            empty="No bank file has been written yet.",
        )
        columns = Column("Account", 90), Column("Name"), Column("Class", 70), Column("Ending", 80), Column("Trace", 160)
        self.items = Table("Entries in the file", *columns, Column("Amount", 110, figures=True))
        self._heading, self._warning = label(role=TextRole.HEADING), Notices()
        self.body.addWidget(card(self.table, margin=6), 2)
        self.body.addWidget(card(self._heading, self._warning, self.items, margin=6, grow=2), 3)
        self._sent = self.offer("Mark as Sent", self._mark_sent, primary=True)
        self._again = self.offer("Save Again", lambda: shell.push(SaveAgainScreen(shell, self._chosen)))
        self._withdraw = self.offer("Withdraw", lambda: shell.push(WithdrawFileScreen(shell, self._chosen)))
        self.table.moved.connect(self._show_file)
        self.items.chosen.connect(lambda place: shell.guard(partial(self._open, place)))
        self.refresh()

    @property
    def _chosen(self) -> BankFile:
        return self._files[self.table.current]

    def begin(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        was, self._files = self._files, bank_files.list_bank_files(self.desk)
        self.table.show_records(
            self._files, _file_cells, max(self.table.current, 0) if len(was) == len(self._files) else 0
        )
        self._show_file(self.table.current)

    def _show_file(self, place: int) -> None:
        file = self._files[place] if place >= 0 else None
        status = file.status if file else BankFileStatus.WITHDRAWN
        self._sent.setEnabled(status is BankFileStatus.WRITTEN)
        self._again.setEnabled(status is not BankFileStatus.WITHDRAWN)
        self._withdraw.setEnabled(status is not BankFileStatus.WITHDRAWN)
        self._heading.setText(f"File {file.id}: {contents_of(file)}" if file else "")
        self._show_contents(([], ""))
        if file:
            desk = self.desk
            self.run(
                "",
                lambda _: (bank_files.list_items(desk, file.id), bank_files.warning_about(desk, file)),
                self._show_contents,
            )

    def _show_contents(self, contents: tuple[list[DraftItem], str]) -> None:
        self._items, warning = contents
        self.items.show_records(self._items, _item_cells)
        self._warning.say(warning, Level.WARNING)

    def _open(self, place: int) -> None:
        self.shell.go(to.AccountLedger(self._items[place].account_id, self._items[place].entry_id))

    def _mark_sent(self) -> None:
        self.write(partial(bank_files.mark_sent, self.desk, bank_files.MarkBankFileSent(self._chosen.id)), self._marked)

    def _marked(self, result: BankFileChanged) -> None:
        self.refresh()
        self.notices.say(result.summary)


class SaveAgainScreen(FormScreen):
    save_title = "Save the File"

    def __init__(self, shell: Shell, file: BankFile) -> None:
        self._file = file
        about = f"File {file.id} has {contents_of(file)}. The copy is identical, and posts nothing."
        super().__init__(shell, "Save a Bank File Again", about)
        self.load({}, file.id)

    def sections(self, form: Form) -> list[Section]:
        return [Section("", (PASSPHRASE,))]

    def save(self, form: Form) -> None:
        secret = Reader(form).given("passphrase") or passphrase.from_environment()
        passphrase.check(self.desk, secret)
        if path := ask_where_to_save(self, self._file.effective_on):
            command = bank_files.RewriteBankFile(self._file.id, path, secret)
            self.write(partial(bank_files.rewrite_bank_file, self.desk, command), lambda done: self.done(said_of(done)))


class WithdrawFileScreen(FormScreen):
    save_action, save_title = actions.ISSUE, "Withdraw the File"

    def __init__(self, shell: Shell, file: BankFile) -> None:
        self._file = file
        about = (
            f"File {file.id} has {contents_of(file)}. Its payments are reversed, and the next file drafts them again."
        )
        super().__init__(shell, "Withdraw a Bank File", about)
        self.load({}, file.id)

    def sections(self, form: Form) -> list[Section]:
        return [Section("", (REASON, _REJECTED if self._file.status is BankFileStatus.SENT else _NOT_SENT))]

    def save(self, form: Form) -> None:
        reader = Reader(form)
        command = bank_files.WithdrawBankFile(self._file.id, reader.reason(), self._file.status is BankFileStatus.SENT)
        if not reader.is_checked("sure"):
            reader.add("sure", "Check this box only if it is true, or customers will be drafted twice.")
        reader.refuse_if_any()
        self.write(partial(bank_files.withdraw_bank_file, self.desk, command), lambda done: self.done(done.summary))


def _file_cells(file: BankFile) -> tuple[str, ...]:
    figures = f"{file.drafts:,}", f"{file.prenotes:,}", dollars(file.cents)
    made = words.moment(datetime.fromisoformat(file.made_at))
    return str(file.id), cells.day(file.effective_on), _STATUSES[file.status], *figures, made, Path(file.path).name


def _item_cells(item: DraftItem) -> tuple[str, ...]:
    amount = dollars(item.cents) if item.cents else "Prenote"
    return item.account_number, item.name, item.entry_class, item.last_four, item.trace, amount
