"""Would another rate be cheaper? The answer in a sentence, and the past year on each schedule."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QWidget

from edmond_desk.advice.loads.buildings import Building
from edmond_desk.desk.advisor import answers, estimates, phrases, plans
from edmond_desk.desk.advisor.building_form import building_fields, building_form, read_building
from edmond_desk.desk.advisor.buildings import BuildingSaved, SaveBuilding, open_subject, save_building
from edmond_desk.desk.advisor.comparison import Comparison, Option, Questions, compare
from edmond_desk.desk.advisor.plans import Standing
from edmond_desk.desk.core.forms import Reader, Section
from edmond_desk.desk.services.subjects import Subject
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.advisor.answer_parts import AnswerCard, show_papers
from edmond_desk.ui.screens.advisor.comparison_views import ComparisonViews
from edmond_desk.ui.screens.advisor.equipment import EquipmentScreen
from edmond_desk.ui.screens.advisor.habit_sliders import HabitSliders
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import TextRole, card, column, label, row, show_text
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import typed
from edmond_desk.values.progress import Progress

_COLUMNS = (Column("Schedule"), Column("Cost", 104, True), Column("Compared with today", 200, True))


class CompareScreen(Screen):
    reusable = True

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
        self._file_for_walk_in, self._walk_in = file_for_walk_in, walk_in
        self._start(account_id, keyed, billed_only)  # It works while the rest of the screen is built.
        self.answer, self.sliders, self.views = AnswerCard(), HabitSliders(), ComparisonViews()
        self.form = FormView(lambda form: [Section("", building_fields(form), 3)])
        self.table, self._form_hint = Table("Schedules", *_COLUMNS, fixed_order=True), label(role=TextRole.HINT)
        self._print = self.offer(actions.PRINT, self._print_estimate, "Print Estimate", primary=True)
        self._switch = self.offer("Switch Schedule", self._switch_schedule)
        self._equipment = self.offer(actions.EQUIPMENT, self._try_equipment)
        self._reference = self.offer("Show Schedules Not Offered", self._toggle_others)
        self._reset = self.offer("Reset Sliders", self.sliders.reset)
        self._remember = self.button(actions.SAVE, self._save_building, "Save to Account")
        self._results = QWidget(self)
        self._lay_out()
        self.table.moved.connect(lambda: shell.guard(self._show_option))
        self.sliders.moved.connect(lambda: shell.guard(self._ask_again))
        self.form.edited.connect(lambda: shell.guard(self._ask_again))

    def reopen(self, **fields: Any) -> None:
        self._hide_answer()
        self.notices.say("")
        with QSignalBlocker(self.sliders):
            self.sliders.reset()
        self.views.start_over()
        self._start(**fields)

    def _start(self, account_id: int | None, keyed: dict[str, str] | None, billed_only: bool) -> None:
        self.account_id, self._others, self._asks_building = account_id, False, False
        self.comparison: Comparison | None = None
        self._stored: Building | None = None
        walk_in = self._walk_in
        self._load: Callable[[], Subject] = (
            (lambda: walk_in) if walk_in else partial(open_subject, self.desk, account_id or 0, keyed, billed_only)
        )
        self._compare_again(Questions())

    def _lay_out(self) -> None:
        self.form.setFixedSize(640, 60)
        place = row(self.form, self._form_hint, None, self._remember, spacing=8, stretch=(0, 100))
        left = column(card(self.table, margin=6), card(self.sliders, margin=8), spacing=8, grow=0)
        beneath = row(left, self.views, spacing=8, stretch=(4, 5))
        self._results.setLayout(column(place, self.answer, beneath, spacing=6, grow=2))
        self.body.addWidget(self._results, 1)
        self.body.addStretch()
        self.body.setSpacing(0)
        self._hide_answer()

    def _hide_answer(self) -> None:
        """All of it waits for the first one."""
        buttons = (offer.button for offer in self.offers if offer.action != actions.BACK)
        for widget in (self._results, self._form_hint, *buttons):
            widget.hide()

    @property
    def _shown(self) -> Comparison:
        assert self.comparison is not None  # Whatever needs it is hidden until then.
        return self.comparison

    @property
    def _option(self) -> Option:
        return self._shown.options[max(self.table.current, 0)]

    def begin(self) -> None:
        self.table.setFocus()

    def take_files(self, paths: Sequence[Path]) -> bool:
        """A walk-in's file belongs on the walk-in form, which is the screen before."""
        if self._file_for_walk_in is None:
            return False
        self.shell.back()
        return self._file_for_walk_in(paths)

    def refresh(self) -> None:
        self._compare_again(self._shown.questions if self.comparison else Questions())

    def _compare_again(self, questions: Questions) -> None:
        load, asked = self._load, self._shown.subject.study.building if self.comparison else None

        def work(progress: Progress) -> tuple[Building, Comparison]:
            subject = load()
            return subject.study.building, compare(subject.seen_as(asked), questions, None, progress)

        # It is over before a progress bar could be read, and showing one would lay the window out twice more.
        self.run("", work, lambda found: self._loaded(*found))

    def _loaded(self, stored: Building, comparison: Comparison) -> None:
        subject, self._stored, is_first = comparison.subject, stored, self.comparison is None
        contract = plans.contract_fact(subject)
        has_kvarh = any(month.gauge.has("kvarh") for month in subject.study.metered.values())
        self.sliders.offer(contract.label if contract else "", has_kvarh)
        self._show(comparison)
        if is_first:
            self.notices.say("")
            for widget in (self._results, self._print, self._equipment, self._reference):
                widget.show()
            self.begin()

    def _building_reader(self) -> Reader:
        """Where the questions are not asked, the form may still hold the last account's answers."""
        return Reader(self.form.values() if self._asks_building else {})

    def _ask_again(self) -> None:
        """Hours that are half typed only get a hint, and the answer stays as it was."""
        reader, earlier, contract = self._building_reader(), self._shown, self.sliders.contract.text().strip()
        building = read_building(reader)
        show_text(self._form_hint, " ".join(reader.fields.values()))
        self.notices.say("")
        questions = Questions(self.sliders.habits, self._others, str(typed.parse_whole(contract)) if contract else "")
        subject = earlier.subject.seen_as(building if self._asks_building and not reader.fields else None)
        self.run("", partial(compare, subject, questions, earlier), self._show)

    def _show(self, comparison: Comparison) -> None:
        chosen = self._option.title if self.comparison else comparison.best.title
        self.comparison, options, questions = comparison, comparison.options, comparison.questions
        is_estimated = any(option.outcome.unsettled for option in options)
        if is_estimated and not self._asks_building:
            self._asks_building = True
            self.form.load(building_form(comparison.subject.study.building))
        self.form.setVisible(is_estimated)
        self._reference.rename("Hide Schedules Not Offered" if questions.others else "Show Schedules Not Offered")
        self._reset.setVisible(bool(questions.habits or questions.contract_kw))
        self._remember.setVisible(self.account_id is not None and comparison.subject.study.building != self._stored)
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

    def _show_option(self) -> None:
        option = self._option
        shown = self._shown, option
        self.answer.say(answers.sentence(*shown), answers.reasons(*shown), answers.cautions(*shown))
        self.views.show_option(*shown)
        is_other = option.standing != Standing.PRESENT and not (option.outcome.unpriced or option.for_reference)
        self._switch.rename(f"Switch to {option.code}")
        self._switch.setVisible(self.account_id is not None and is_other)

    def _toggle_others(self) -> None:
        self._others = not self._others
        self._ask_again()

    def _save_building(self) -> None:
        command = SaveBuilding(self.account_id or 0, self._shown.subject.study.building)
        self.write(partial(save_building, self.desk, command), self._saved)

    def _saved(self, saved: BuildingSaved) -> None:
        self._stored = saved.building
        show_text(self._form_hint, "Saved. The next comparison and the rate review will use it.")
        self._remember.hide()

    def _print_estimate(self) -> None:
        read_building(reader := self._building_reader())
        reader.refuse_if_any()
        paper = estimates.estimate_paper(self._shown, self._option)
        show_papers(self, [(self.account_id, paper)], "An estimate to take home")

    def _try_equipment(self) -> None:
        self.shell.push(EquipmentScreen(self.shell, self.account_id, self._shown.subject))

    def _switch_schedule(self) -> None:
        self.shell.go(to.ScheduleSwitch(self.account_id or 0, self._option.outcome.plan))
