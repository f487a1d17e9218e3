"""Previews a day's bank drafts, and writes the file for the bank."""

from contextlib import suppress
from datetime import date
from functools import partial

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.money.bank_drafts import bank_files, passphrase
from edmond_desk.desk.money.bank_drafts.bank_files import BankFileWritten, WriteBankFile
from edmond_desk.desk.money.bank_drafts.preview import DraftAct, DraftLine, DraftPreview, preview_drafts, suggested_day
from edmond_desk.desk.money.bank_drafts.rules import BankDraftRules
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.money.bank_drafts.files import PASSPHRASE, ask_where_to_save, said_of
from edmond_desk.ui.screens.money.side_panels import KeyFigure
from edmond_desk.ui.widgets.parts import Level, TextRole, card, label
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import typed, words
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.bank import BankFileStatus
from edmond_desk.values.refusal import Refusal

_DAY = Field("on", "Draft date", FieldKind.DATE, hint="The banking day on which the money moves.")
_FORM_HEIGHT = 132


class BankDraftsScreen(FormScreen):
    save_action, save_title = actions.ISSUE, "Write Bank File"

    def __init__(self, shell: Shell) -> None:
        self._total: KeyFigure = KeyFigure()
        self._preview: DraftPreview | None = None
        self._lines: list[DraftLine] = []
        super().__init__(shell, actions.BANK_DRAFTS.title, beside=self._total)
        self.form.setFixedHeight(_FORM_HEIGHT)
        self.table = Table(
            "Enrolled accounts",
            Column("Account", 90),
            Column("Name", 210),
            Column("Bank account", 130),
            *(Column(title, 100, figures=True) for title in ("Owed", "Draft")),
            Column("Remark"),
        )
        self._remark = label(role=TextRole.MUTED)
        self.body.addWidget(card(self.table, self._remark, margin=6, grow=0), 1)
        self.offer("Open Account", self.table.choose)
        self.offer(actions.BANK_FILES)
        self.offer(actions.BANK_RETURNS)
        self._set_up = [self.offer(actions.BANK_PASSPHRASE), self.offer(actions.SETTINGS)]
        self.table.chosen.connect(lambda place: shell.guard(partial(self._open, place)))
        self.table.moved.connect(lambda place: self._remark.setText(self._lines[place].decision.remark))
        self.load({})
        self.form.edited.connect(self._edited)
        self.fetch("Finding the next draft date", partial(suggested_day, self.desk), self._start_on)

    def _start_on(self, day: date) -> None:
        self.load({"on": typed.date_text(day)})
        self.begin()
        self.refresh()

    def sections(self, form: Form) -> list[Section]:
        return [Section("", (_DAY, PASSPHRASE))]

    def unsaved(self) -> Form:
        """A date that was only looked at is not unfinished work."""
        return {}

    def _edited(self, key: str) -> None:
        if key == "on":
            self.refresh()

    def refresh(self) -> None:
        self._preview, self._lines = None, []
        self.table.empty = ""
        self.table.show_rows([])
        self._remark.setText("")
        self.form.show_errors({})
        self._total.show_figure("To draft", "…")
        with suppress(Refusal):  # A date that is half typed.
            day = typed.parse_date(self.form.values()["on"])
            self.run("Finding the drafts that are due", partial(preview_drafts, self.desk, day), self._show)

    def refuse(self, refusal: Refusal) -> None:
        super().refuse(refusal)
        if not refusal.fields and self._preview:  # The list may be out of date.
            work = partial(preview_drafts, self.desk, self._preview.effective_on)
            self.run("", work, self._list)

    def _show(self, preview: DraftPreview) -> None:
        self._list(preview)
        self.notices.show_all((Level.WARNING, text) for text in (*self._to_do_first(), *preview.warnings))

    def _list(self, preview: DraftPreview) -> None:
        debits, prenotes, left_out = (preview.those(act) for act in DraftAct)
        self._preview, self._lines = preview, [*debits, *prenotes, *left_out]
        counts = [words.count(len(debits), "draft"), *([words.count(len(prenotes), "prenote")] if prenotes else [])]
        detail = f"{words.series(counts)}, with {words.count(len(left_out), 'account')} left out"
        self._total.show_figure(f"To draft on {words.day(preview.effective_on)}", dollars(preview.cents), detail)
        self.table.empty = "Nobody is enrolled. Open an account and choose Account > Bank Draft, or import a file."
        self.table.show_records(self._lines, _cells)

    def _to_do_first(self) -> list[str]:
        rules, lacks_passphrase = current_office(self.desk).policy(BankDraftRules), not passphrase.is_set(self.desk)
        lacks_bank = not (rules.bank_routing and rules.company_id)
        for button, is_needed in zip(self._set_up, (lacks_passphrase, lacks_bank), strict=True):
            button.setVisible(is_needed)
        warnings = ["Set the bank passphrase before you enroll anyone."] if lacks_passphrase else []
        if lacks_bank:
            warnings.append("Enter your bank's routing number and your company ID on the Bank Drafts page of Settings.")
        if any(file.status is BankFileStatus.RECORDED for file in bank_files.list_bank_files(self.desk)):
            warnings.append("An earlier run stopped before it saved its file. Write Bank File saves that one first.")
        return warnings

    def _open(self, place: int) -> None:
        self.shell.go(to.BankDraft(self._lines[place].enrollment.account_id))

    def save(self, form: Form) -> None:
        reader = Reader(form)
        day = reader.value("on", typed.parse_date, self.desk.today())
        reader.refuse_if_any()
        if self.shell.work.is_working_for(self):
            return
        secret = reader.given("passphrase") or passphrase.from_environment()
        bank_files.check_ready(self.desk, day, secret)
        if self._preview and (path := ask_where_to_save(self, day)):
            command = WriteBankFile(day, path, secret, previewed_cents=self._preview.cents)
            work = partial(bank_files.write_bank_file, self.desk, command)
            self.run("Writing the bank file", work, self._written, stores=True)

    def _written(self, result: BankFileWritten) -> None:
        self.form.put("passphrase", "")
        if result.file:
            self.shell.go(to.BankFiles(), said_of(result), instead=True)
        else:
            self.notices.say(result.summary)


def _cells(line: DraftLine) -> tuple[str, ...]:
    enrollment, decision = line.enrollment, line.decision
    amount = {DraftAct.PRENOTE: "Prenote", DraftAct.LEFT_OUT: "Left out"}.get(decision.act, dollars(decision.cents))
    bank_account = f"{words.capital(enrollment.account_type)} {enrollment.last_four}"
    return line.account_number, line.name, bank_account, dollars(line.owed_cents), amount, decision.remark
