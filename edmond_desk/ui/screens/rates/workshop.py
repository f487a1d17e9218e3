"""A schedule in a form, with a test bill beside it."""

from collections.abc import Mapping

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.rates.schedules import PublishSchedule, SchedulePublished, describe_published, publish_schedule
from edmond_desk.desk.workshop import trial_bill
from edmond_desk.desk.workshop.charges_form import ADD_CHARGE
from edmond_desk.desk.workshop.impact import impact_of
from edmond_desk.desk.workshop.schedule_form import ScheduleDraft, draft_schedule
from edmond_desk.desk.workshop.schedule_view import price_changes
from edmond_desk.tariff.loader import TomlTable
from edmond_desk.tariff.model import Tariff
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.rates.impact import ImpactScreen
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import Notices, card
from edmond_desk.values import words
from edmond_desk.values.issuers import without_issuer
from edmond_desk.values.refusal import Refusal


class WorkshopScreen(FormScreen):
    save_title = "Review and Publish"

    def __init__(self, shell: Shell, base: TomlTable, source: str) -> None:
        """`source` names the version or the template that `base` is, to keep its draft apart."""
        self._office, self._base, self.drafted = current_office(shell.desk), base, ScheduleDraft([])
        self._drafted_from: Form | None = None
        self._tariff: Tariff | None = None
        self._has_tried_to_go_on = False
        self.trial = FormView(lambda _: trial_bill.trial_sections(self._office, self._tariff))
        self.view, self.left_out = BillView("The test bill"), Notices()
        title = f"Change Prices of {without_issuer(base['id'])}" if "id" in base else "New Schedule"
        beside = card(self.trial, self.left_out, self.view, margin=8, grow=2)
        super().__init__(shell, title, "Nothing changes until you publish. The test bill updates as you type.", beside)
        self.form.edited.connect(self._show)
        self.trial.edited.connect(self._show_trial)
        self.trial.load({})
        self.load({}, source)
        self.place = "effective" if "id" in base else ""
        self._show()

    def sections(self, form: Form) -> list[Section]:
        if form != self._drafted_from:
            self._drafted_from, self.drafted = form, draft_schedule(self._office, self._base, form)
        return self.drafted.sections

    def _show(self) -> None:
        # A blank field that has not been reached yet is not a mistake.
        form = self.form.values()
        self.form.show_errors(
            {
                key: error
                for key, error in self.drafted.errors.items()
                if self._has_tried_to_go_on or form.get(key, "").strip() or key == ADD_CHARGE
            }
        )
        self._tariff = self.drafted.tariff or self._tariff
        self.trial.redraw()
        self.trial.fit()
        self._show_trial()

    def _show_trial(self) -> None:
        self.left_out.say("")
        if self.drafted.tariff is None:
            self.view.show_words(_waiting_for(self.form, self.drafted.errors))
            return
        try:
            bill = trial_bill.trial_bill(self._office, self.drafted.tariff, self.trial.values())
        except Refusal as refusal:
            self.view.show_words(_waiting_for(self.trial, refusal.fields) if refusal.fields else refusal.message)
        else:
            self.left_out.say(words.leaves_out(bill.left_out) if bill.left_out else "")
            self.view.show_bill(bill)

    def save(self, form: Form) -> None:
        self._has_tried_to_go_on = True
        shell, desk, tariff = self.shell, self.desk, self.drafted.tariff
        if tariff is None or self.drafted.errors:
            raise Refusal("The schedule is not complete.", fields=self.drafted.errors)
        command = PublishSchedule(self.drafted.text, f"Published under {tariff.source}", self.drafted.spanish)
        changes = price_changes(self._office.tariffs.before(tariff.id, tariff.effective), tariff)

        def publish(review: Screen) -> None:
            review.write(lambda: publish_schedule(desk, command), self._published)

        self.run(
            "Pricing every account's past year",
            lambda progress: impact_of(desk, tariff, self._base.get("id", ""), progress),
            lambda impact: shell.push(ImpactScreen(shell, changes, impact, publish, tariff)),
        )

    def _published(self, published: SchedulePublished) -> None:
        tariff = published.tariff
        since = f", effective {words.day(tariff.effective)}" if tariff.effective else ""
        message = f"{tariff.code} is published{since}. Bills already issued do not change."
        self.saved()
        self.shell.back()
        self.done(" ".join([message, *describe_published(published)]))


def _waiting_for(view: FormView, errors: Mapping[str, str]) -> str:
    """Blank fields are listed by name. Any other mistake is said in full."""
    values = view.values()
    blank = [key for key in errors if key in view.rows and key != ADD_CHARGE and not values.get(key, "").strip()]
    sentences = [message for key, message in errors.items() if key not in blank]
    if blank:
        labels = dict.fromkeys(view.rows[key].field.label for key in blank)
        sentences.append(f"To see the test bill, fill in {words.series(labels)}.")
    return " ".join(dict.fromkeys(sentences))
