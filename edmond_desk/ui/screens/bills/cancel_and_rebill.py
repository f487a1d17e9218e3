"""Cancel and Rebill: saying what was wrong, and reviewing each bill that changes."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.corrections import confirmation, factor_form, mistake_form
from edmond_desk.desk.corrections.amendment import Difference
from edmond_desk.desk.corrections.cancellation import cancel_bill
from edmond_desk.desk.corrections.confirmation import Correction, CorrectionPreview
from edmond_desk.desk.corrections.letters import correction_document
from edmond_desk.desk.corrections.mistake_form import Mistake
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.metering.usage_adjustments import UsageCause
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.account_form import AccountEditor
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.parts import TextRole, Tile, card, label, row, show_text
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, from_cents, signed
from edmond_desk.values.period import RevenueMonth

REVIEW = "Review Changes"
_PRICING = "Finding every bill that changes"


def review(screen: Screen, correction: Correction, message: str) -> None:
    """Priced while the form shows, so that a refusal stands beside its field."""
    shell = screen.shell

    def show(preview: CorrectionPreview) -> None:
        shell.push(CorrectionReviewScreen(shell, correction, partial(screen.done, message), preview))

    screen.run(_PRICING, partial(confirmation.preview, screen.desk, correction), show)


def _how_it_works(*paragraphs: str) -> QWidget:
    return card(
        label("How a correction works", TextRole.HEADING), *(label(text, TextRole.MUTED) for text in paragraphs), None
    )


class CancelAndRebillScreen(AccountEditor):
    save_title = REVIEW

    def __init__(
        self, shell: Shell, account_id: int, bill_id: int | None = None, suggested: dict[str, str] | None = None
    ) -> None:
        help_card = _how_it_works(
            "Enter what the record should have been. Every bill that it affects is calculated again, "
            "including later bills that depend on it.",
            "You review the old and new amounts first. Nothing changes until you confirm.",
            "The original bills stay on record, marked as canceled, and all payments still count. "
            "The customer gets a letter with the corrected bills.",
        )
        super().__init__(shell, account_id, actions.CANCEL_AND_REBILL.title, help_card)
        mistake_form.chosen_mistake(self.office, self.file, {})  # It refuses an account with nothing to correct.
        self._bill_id = bill_id
        self.form.edited.connect(self._name_button)
        self.form.edited.connect(self._follow_service)
        self.fill()
        for key, value in (suggested or {}).items():
            self.form.put(key, value)

    def fill(self) -> None:
        self.load(mistake_form.mistake_form(self.office, self.file, self._bill_id))
        self._name_button()

    def sections(self, form: Form) -> list[Section]:
        return mistake_form.mistake_sections(self.office, self.file, form)

    def _follow_service(self, key: str) -> None:
        """Each service shows its own schedule and details."""
        form = self.form.values()
        if key in ("kind", "service") and form.get("kind") == Mistake.SERVICE:
            for name, value in mistake_form.service_fields(self.office, self.file, form).items():
                if name in self.form.rows:
                    self.form.put(name, value)

    def _name_button(self) -> None:
        cancels = self.form.values().get("kind") == Mistake.WHOLE_BILL
        self.save_button.rename("Cancel the Bill" if cancels else REVIEW)

    def save(self, form: Form) -> None:
        if mistake_form.chosen_mistake(self.office, self.file, form) is Mistake.WHOLE_BILL:
            command = mistake_form.read_cancellation(self.file, form, self.request)
            self.write(
                partial(cancel_bill, self.desk, command),
                lambda bill: self.done(f"Bill {bill.number} is canceled. Its reads are ready to be billed again."),
            )
        else:
            review(self, mistake_form.read_correction(self.office, self.file, form), "The record is corrected.")


class FactorCorrectionScreen(FormScreen):
    save_title = REVIEW

    def __init__(self, shell: Shell, month: RevenueMonth) -> None:
        self._month, self._billed = month, factor_form.billed_factors(shell.desk, month)
        help_card = _how_it_works(
            "Every bill that used the factor is canceled and rebilled, on all accounts at once.",
            "You review the old and new amounts first. Nothing changes until you confirm.",
            "Each customer gets a letter with the corrected bill.",
        )
        super().__init__(shell, f"Correct a Factor for {month.label}", beside=help_card)
        self.load({}, month)

    def sections(self, form: Form) -> list[Section]:
        return factor_form.factor_sections(self._billed)

    def save(self, form: Form) -> None:
        review(self, factor_form.read_factor_correction(self._month, self._billed, form), "The factor is corrected.")


class CorrectionReviewScreen(Screen):
    def __init__(
        self, shell: Shell, correction: Correction, done: Callable[[], object], preview: CorrectionPreview | None = None
    ) -> None:
        super().__init__(shell, "Review the Correction")
        self._correction, self._done = correction, done
        self._preview: CorrectionPreview | None = None
        self._tiles = [Tile(title) for title in ("Bills to rebill", "Billed", "Corrected", "Change")]
        self.table = Table(
            "Bills that change",
            Column("Account", 90),
            Column("Item", 200),
            Column("What changes"),
            *(Column(title, 108, True) for title in ("Billed", "Corrected", "Change")),
        )
        self._why = label(role=TextRole.MUTED)
        self.body.addLayout(row(*self._tiles))
        self.body.addWidget(card(self.table, self._why, margin=8, grow=0), 1)
        self._confirm_button = self.offer(actions.ISSUE, self._confirm, "Confirm and Rebill", primary=True)
        self._confirm_button.setEnabled(False)
        self._installments = self.offer("Confirm and Offer Installments", partial(self._confirm, with_plan=True))
        self._installments.hide()
        if preview:
            self._show(preview)
        else:
            self.run(_PRICING, partial(confirmation.preview, self.desk, correction), self._show)

    def begin(self) -> None:
        self.table.setFocus()

    def stopped(self) -> None:
        self.notices.say("The work was stopped." if self._preview else "The work was stopped. Go back to start again.")

    def _show(self, preview: CorrectionPreview) -> None:
        self._preview, old, new = preview, preview.old_cents, preview.new_cents
        self.name(self.title.text(), f"{preview.what} Nothing changes until you confirm.")
        figures = (f"{preview.bills:,}", dollars(old), dollars(new), signed(from_cents(new - old)))
        direction = "" if new == old else "Lower charges" if new < old else "Higher charges"
        details = (words.count(preview.accounts, "account") if preview.bills else "", "", "", direction)
        for tile, figure, detail in zip(self._tiles, figures, details, strict=True):
            tile.show_figure(figure, detail)
        self.table.setColumnHidden(0, preview.accounts == 1)
        self.table.empty = "No issued bill changes. Only the record will be corrected."
        self.table.moved.connect(lambda place: show_text(self._why, _in_full(preview.differences[place])))
        self.table.show_records(preview.differences, _cells)
        self._confirm_button.setEnabled(True)
        self._installments.setVisible(preview.cause is UsageCause.METER_TEST and new > old)
        if preview.cause:
            self._confirm_button.rename("Confirm the Adjustment")
            self.table.empty = "No charge changes now. Later bills will follow the adjustment."
        elif not preview.bills:
            self._confirm_button.rename("Correct the Record")

    def _confirm(self, with_plan: bool = False) -> None:
        if self._preview and not self.shell.work.is_working_for(self):
            command = confirmation.ConfirmCorrection(self._correction, self._preview)
            confirm = partial(confirmation.confirm, self.desk, command)
            added = self._preview.new_cents - self._preview.old_cents if with_plan else 0
            self.run("Rebilling", confirm, partial(self._confirmed, added), stores=True)

    def _confirmed(self, plan_cents: int, confirmed: confirmation.CorrectionConfirmed) -> None:
        shell, done, mail = self.shell, self._done, confirmed.mail
        count = sum(len(envelope.bill_ids) for envelope in mail)
        rebilled = f"{words.count(count, 'bill')} {'was' if count == 1 else 'were'} canceled and rebilled."
        rebilled = rebilled if count else "The adjustment is recorded."

        def show(document: Document) -> None:
            shell.go(to.DocumentView(document), f"{rebilled} Print these pages for mailing.")

        shell.back()
        done()
        if plan_cents:
            shell.go(to.PaymentPlanEntry(mail[0].account_id, plan_cents))
        if mail:
            shell.say(f"{rebilled} The letters are kept in each account's History.")
            shell.work.start_lasting(
                "Preparing the corrected bills", partial(correction_document, shell.desk, mail), show
            )


def _in_full(change: Difference) -> str:
    return f"{change.why}. {change.note}".strip()


def _cells(change: Difference) -> tuple[str, ...]:
    old, new = change.old_cents, change.new_cents
    return change.account, change.what, change.why, dollars(old), dollars(new), signed(from_cents(new - old))
