"""Would another rate be cheaper? The answer in a sentence, and the past year on each schedule."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from edmond_desk.advice.loads.buildings import Building
from edmond_desk.desk.advisor import answers, estimates, phrases, plans
from edmond_desk.desk.advisor.building_form import building_fields, building_form, read_building
from edmond_desk.desk.advisor.buildings import SaveBuilding, open_subject, save_building
from edmond_desk.desk.advisor.comparison import Comparison, Option, Questions, Standing, compare
from edmond_desk.desk.core.forms import Reader, Section
from edmond_desk.desk.services.subjects import Subject
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.advisor.answer_parts import AnswerCard, Paragraphs, Views, plot_costs, show_papers
from edmond_desk.ui.screens.advisor.equipment import EquipmentScreen
from edmond_desk.ui.screens.advisor.habit_sliders import HabitSliders
from edmond_desk.ui.screens.advisor.load_views import DaysView, LoadView, WeekView, days_caption
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.chart import BarChart
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import card, column, label, row, show_text
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import typed
from edmond_desk.values.progress import Progress
from edmond_desk.values.refusal import Refusal

_WEEK, _DAYS = _LOADS = ("Average Week", "Day by Day")
_BILL = "Bill"


class CompareScreen(Screen):
    def __init__(
        self,
        shell: Shell,
        account_id: int | None,
        keyed: dict[str, str] | None = None,
        billed_only: bool = False,
        walk_in: Subject | None = None,
        file_for_walk_in: Callable[[Sequence[Path]], bool] | None = None,
    ) -> None:
        """For an account, or else for a `walk_in`. `keyed` is a read form that is not saved yet."""
        super().__init__(shell, actions.COMPARE_RATES.title, walk_in.name if walk_in else "")
        self.account_id, self.comparison, self._others = account_id, None, False
        self._stored: Building | None = None
        self._file_for_walk_in = file_for_walk_in
        self._load: Callable[[], Subject] = (
            (lambda: walk_in) if walk_in else partial(open_subject, self.desk, account_id or 0, keyed, billed_only)
        )
        self.answer, self.sliders, self.views = AnswerCard(), HabitSliders(), Views()
        self.form = FormView(lambda form: [Section("", building_fields(form), 3)])
        self.table = Table(
            "Schedules", Column("Schedule"), Column("Cost", 104, True), Column("Compared with today", 200, True),
            fixed_order=True,
        )  # fmt: skip
        self._add_views()
        self._add_actions()
        self._form_hint = label(role="hint")
        self._form_hint.hide()
        self.form.setFixedSize(640, 60)
        left = column(card(self.table, margin=6), card(self.sliders, margin=8), spacing=8, grow=0)
        self.body.addLayout(row(self.form, self._form_hint, None, self._remember, spacing=8, stretch=(0, 100)))
        self.body.addWidget(self.answer)
        self.body.addLayout(row(left, self.views, spacing=8, stretch=(4, 5)), 1)
        self.body.setSpacing(6)
        self.table.moved.connect(lambda: shell.guard(self._show_option))
        self.sliders.moved.connect(lambda: shell.guard(self._ask_again))
        self.form.edited.connect(lambda: shell.guard(self._ask_again))
        self.answer.say("Comparing rates…")
        self._show_controls()
        self.refresh()

    def _add_views(self) -> None:
        self.chart, self.week, self.days = BarChart(110), WeekView(), DaysView()
        self.bill, self.assumptions = BillView("The month's estimated bill"), Paragraphs("Assumptions")
        columns = (Column(title, 0, True) for title in ("Today", "Estimate", "Likely range"))
        self.months = Table("Months", Column("Month", 100), *columns, fixed_order=True)
        self.months.chosen.connect(partial(self.views.show_month, _BILL))
        self.views.add("Chart", self.chart, self._fill_chart)
        self.views.add("Months", self.months, self._fill_months)
        self.views.add(_BILL, self.bill, self._fill_bill, by_month=True)
        self.views.add(_WEEK, self.week, partial(self._fill_load, self.week), by_month=True)
        self.views.add(_DAYS, self.days, partial(self._fill_load, self.days), by_month=True)
        self.views.add("Assumptions", self.assumptions, self._fill_assumptions)

    def _add_actions(self) -> None:
        self._print = self.offer(actions.PRINT, self._print_estimate, "Print Estimate", primary=True)
        self._switch = self.offer("Switch Schedule", self._switch_schedule)
        self._equipment = self.offer(actions.EQUIPMENT, self._try_equipment)
        self._reference = self.offer("Show Schedules Not Offered", self._toggle_others)
        self._reset = self.offer("Reset Sliders", self.sliders.reset)
        self._remember = self.button(actions.SAVE, self._save_building, "Save to Account")

    @property
    def _option(self) -> Option:
        return self._shown.options[max(self.table.current, 0)]

    @property
    def _shown(self) -> Comparison:
        assert self.comparison is not None  # Whatever needs it is disabled until then.
        return self.comparison

    def begin(self) -> None:
        self.table.setFocus()

    def take_files(self, paths: Sequence[Path]) -> bool:
        """A walk-in's file belongs on the walk-in form, which is the screen before."""
        if self._file_for_walk_in is None:
            return False
        self.shell.back()
        return self._file_for_walk_in(paths)

    def refuse(self, refusal: Refusal) -> None:
        if self.comparison is None:
            self.answer.say("Rates cannot be compared yet.", [refusal.message])
        else:
            super().refuse(refusal)

    def stopped(self) -> None:
        if self.comparison is None:
            self.answer.say("The comparison was stopped.")

    def refresh(self) -> None:
        load, questions = self._load, self._questions()
        asked = self._shown.subject.study.building if self.comparison else None

        def work(progress: Progress) -> tuple[Building, Comparison]:
            subject = load()
            return subject.study.building, compare(subject.seen_as(asked), questions, None, progress)

        self.run("Comparing rates", work, lambda found: self._loaded(*found))

    def _loaded(self, stored: Building, comparison: Comparison) -> None:
        subject, self._stored = comparison.subject, stored
        if self.comparison is None:
            self.form.load(building_form(stored))
        contract = plans.contract_fact(subject)
        has_kvarh = any(month.gauge.has("kvarh") for month in subject.study.metered.values())
        self.sliders.offer(contract.label if contract else "", has_kvarh)
        self._show(comparison)

    def _questions(self) -> Questions:
        contract = self.sliders.contract.text().strip()
        return Questions(self.sliders.habits, self._others, str(typed.parse_whole(contract)) if contract else "")

    def _ask_again(self) -> None:
        """Hours that are half typed only get a hint, and the answer stays as it was."""
        reader, earlier = Reader(self.form.values()), self._shown
        building = read_building(reader)
        show_text(self._form_hint, " ".join(reader.fields.values()))
        self.notices.say("")
        subject = earlier.subject if reader.fields else earlier.subject.seen_as(building)
        self.run("", partial(compare, subject, self._questions(), earlier), self._show)

    def _show(self, comparison: Comparison) -> None:
        chosen = self._option.title if self.comparison else comparison.best.title
        self.comparison, options = comparison, comparison.options
        rows = [
            (
                option.code + (" (not offered)" if option.for_reference else ""),
                "" if option.outcome.unpriced else phrases.figure_text(option.outcome.likely),
                answers.in_brief(comparison, option),
            )
            for option in options
        ]
        titles = [option.title for option in options]
        self.table.show_rows(rows, titles.index(chosen if chosen in titles else comparison.best.title))

    def _show_controls(self) -> None:
        comparison = self.comparison
        for widget in (self.form, self.sliders, self.views, self._print, self._equipment, self._reference):
            widget.setEnabled(comparison is not None)
        if comparison is None:
            for button in (self._switch, self._reset, self._remember, *(self.views.buttons[title] for title in _LOADS)):
                button.hide()
            return
        option, study, has_account = self._option, comparison.subject.study, self.account_id is not None
        self.form.setVisible(any(one.outcome.unsettled for one in comparison.options))
        self._switch.rename(f"Switch to {option.code}")
        self._switch.setVisible(
            has_account
            and option.standing != Standing.PRESENT
            and not (option.outcome.unpriced or option.for_reference)
        )
        self._reference.rename("Hide Schedules Not Offered" if self._others else "Show Schedules Not Offered")
        self._reset.setVisible(bool(comparison.questions.habits or comparison.questions.contract_kw))
        self._remember.setVisible(has_account and study.building != self._stored)
        for title in _LOADS:
            self.views.buttons[title].setVisible(bool(study.sources.intervals))

    def _show_option(self) -> None:
        comparison, option = self._shown, self._option
        self.answer.say(
            answers.sentence(comparison, option),
            answers.reasons(comparison, option),
            answers.cautions(comparison, option),
        )
        self._show_controls()
        if not comparison.questions.habits:
            months = [inputs.month for inputs in comparison.subject.study.priced]
            telling = estimates.telling_month(comparison, option)
            self.views.set_months(months, len(months) - 1 if telling is None else telling)
        self.views.fill()

    def _fill_chart(self) -> None:
        months = [inputs.month for inputs in self._shown.subject.study.priced]
        plot_costs(self.chart, months, estimates.series_of(self._shown, self._option))

    def _fill_months(self) -> None:
        rows = []
        for place, month in enumerate(self._option.outcome.months):
            today = phrases.figure_text(self._shown.today.months[place].likely) if self._shown.today.months else ""
            cost = month.likely
            rows.append((month.typical.revenue_month.short, today, phrases.figure_text(cost), phrases.range_text(cost)))
        self.months.show_rows(rows, max(self.months.current, 0))

    def _fill_bill(self) -> None:
        if months := self._option.outcome.months:
            self.bill.show_bill(months[self.views.month.currentIndex()].typical)
        else:
            self.bill.show_words(self._option.outcome.unpriced)

    def _fill_load(self, view: LoadView) -> None:
        place, code = self.views.month.currentIndex(), self._option.code
        month, picture = self._shown.subject.study.priced[place].month, self._shown.picture(self._option, place)
        if picture is None:
            view.show_picture(None, month.label, "There is no hourly data for this month.")
        elif view is self.week:
            view.show_picture(picture, f"The average week in {month.label}, kW", estimates.week_caption(picture, code))
        else:
            view.show_picture(picture, f"Each hour of {month.label}", days_caption(picture))

    def _fill_assumptions(self) -> None:
        found = answers.assumptions(self._shown, self._option)
        self.assumptions.say(*found, phrases.NO_PROMISE)

    def _toggle_others(self) -> None:
        self._others = not self._others
        self._ask_again()

    def _save_building(self) -> None:
        command = SaveBuilding(self.account_id or 0, self._shown.subject.study.building)
        self.write(partial(save_building, self.desk, command), lambda saved: self._saved(saved.building))

    def _saved(self, building: Building) -> None:
        self._stored = building
        show_text(self._form_hint, "Saved. The next comparison and the rate review will use it.")
        self._show_controls()

    def _print_estimate(self) -> None:
        read_building(reader := Reader(self.form.values()))
        reader.refuse_if_any()
        paper = estimates.estimate_paper(self._shown, self._option)
        show_papers(self, [(self.account_id, paper)], "An estimate to take home")

    def _try_equipment(self) -> None:
        self.shell.push(EquipmentScreen(self.shell, self.account_id, self._shown.subject))

    def _switch_schedule(self) -> None:
        self.shell.go(to.ScheduleSwitch(self.account_id or 0, self._option.outcome.plan))
