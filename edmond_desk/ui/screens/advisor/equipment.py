"""What would solar panels, a battery or an electric car do to the bill?"""

from functools import partial

from edmond_desk.advice.equipment.sunshine import Sunshine
from edmond_desk.desk.advisor import phrases
from edmond_desk.desk.advisor.building_form import building_form, read_building
from edmond_desk.desk.advisor.buildings import open_subject
from edmond_desk.desk.advisor.equipment import form, wording
from edmond_desk.desk.advisor.equipment.appraisal import Appraisal, Prospect, appraise
from edmond_desk.desk.advisor.equipment.paper import appraisal_paper
from edmond_desk.desk.advisor.equipment.solar_data import sunshine_in_use
from edmond_desk.desk.core.forms import Reader
from edmond_desk.desk.services.subjects import Subject
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.advisor.answer_parts import AnswerCard, Paragraphs, Views, plot_costs, show_papers
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.chart import BarChart
from edmond_desk.ui.widgets.form_view import FormView
from edmond_desk.ui.widgets.parts import card, column, row
from edmond_desk.ui.widgets.table import ROW_HEIGHT, Column, Table
from edmond_desk.values.refusal import Refusal

_START = (
    "What is the customer thinking of adding?",
    "Enter the size of the solar panels, a battery, or the miles that a car goes in a day. They can be combined.",
)
_WIDTHS = (0, 96, 108, 176, 108)
_MOST_ROWS = 4


class EquipmentScreen(Screen):
    def __init__(self, shell: Shell, account_id: int | None, subject: Subject | None = None) -> None:
        """A `subject` comes from the comparison, with what the clerk has asked there."""
        super().__init__(shell, actions.EQUIPMENT.title, subject.name if subject and account_id is None else "")
        self.account_id, self._given = account_id, subject
        self.appraisal: Appraisal | None = None
        self._basis: tuple[Subject, Sunshine] | None = None
        self.form, self.answer, self.views = FormView(form.sections), AnswerCard(), Views()
        headings = zip(wording.OPTION_HEADINGS, _WIDTHS, strict=True)
        self.table = Table(
            "Options", *(Column(title, width, bool(width)) for title, width in headings), fixed_order=True
        )
        self.chart, self.months = BarChart(90), Table("Months", Column("Month"), fixed_order=True)
        self.bill, self.assumptions = BillView("The month's estimated bill"), Paragraphs("Assumptions")
        for view in (self.months, self.bill, self.assumptions):
            view.setParent(self.views)
            view.hide()
        self.views.add("Chart", self._fill_chart)
        self.views.add("Months", self._fill_months)
        self.views.add("Bill", self._fill_bill, by_month=True)
        self.views.add("Assumptions", self._fill_assumptions)
        sheet, self._options = card(self.form, margin=4), card(self.table, margin=4)
        sheet.setFixedWidth(392)
        results = column(self.answer, self._options, self.views, None, spacing=6)
        results.setStretch(2, 1000)  # The stretch after it takes the room only while it is hidden.
        self.body.addLayout(row(sheet, results, spacing=8, stretch=(0, 1)))
        self._print = self.offer(actions.PRINT, self._print_estimate, "Print Estimate", primary=True)
        self.form.edited.connect(lambda: shell.guard(self._work_out))
        self.form.finished.connect(self._print.setFocus)
        self.table.moved.connect(lambda: shell.guard(self._show_prospect))
        self.form.load(building_form(subject.study.building) if subject else {})
        self._say_only(*_START)
        self.refresh()

    @property
    def _shown(self) -> tuple[Appraisal, Prospect]:
        assert self.appraisal is not None  # Whatever needs it is hidden until then.
        return self.appraisal, self.appraisal.prospects[max(self.table.current, 0)]

    def begin(self) -> None:
        self.form.focus()

    def refuse(self, refusal: Refusal) -> None:
        self._say_only("This cannot be estimated yet.", refusal.message)

    def refresh(self) -> None:
        desk, given, account_id = self.desk, self._given, self.account_id or 0
        self.run("", lambda _: (given or open_subject(desk, account_id), sunshine_in_use(desk)), self._loaded)

    def _loaded(self, basis: tuple[Subject, Sunshine]) -> None:
        if self._basis is None and self._given is None:
            self.form.load(building_form(basis[0].study.building), self.form.changes())
        self._basis = basis
        self._work_out()

    def _say_only(self, sentence: str, *reasons: str) -> None:
        self.appraisal = None
        self.answer.say(sentence, reasons)
        self._show_results(False)

    def _show_results(self, shown: bool) -> None:
        self._options.setVisible(shown)
        self.views.setVisible(shown)
        self._print.setEnabled(shown)

    def _work_out(self) -> None:
        if self._basis is None:
            return  # It runs once the account has been read.
        reader = Reader(self.form.values())
        equipment, building = form.read_equipment(reader), read_building(reader)
        problems = self.form.show_errors(reader.fields)
        if problems or not equipment:
            self.shell.work.stop_for(self)
            self._say_only(*(("Some details are still needed.", *problems) if problems else _START))
        else:
            subject, sunshine = self._basis
            self.run("", partial(appraise, subject.seen_as(building), equipment, sunshine), self._show)

    def _show(self, appraisal: Appraisal) -> None:
        """It shows the best option, unless the clerk has moved to another."""
        chosen = self._shown[1].code if self.appraisal and self.table.current > 0 else ""
        self.appraisal, codes = appraisal, [prospect.code for prospect in appraisal.prospects]
        months = [inputs.month for inputs in appraisal.subject.study.priced]
        self.views.set_months(months)
        self.table.setFixedHeight(ROW_HEIGHT * min(len(codes), _MOST_ROWS) + 32)
        self._show_results(True)
        rows = [wording.option_row(appraisal, prospect) for prospect in appraisal.prospects]
        self.table.show_rows(rows, codes.index(chosen) if chosen in codes else 0)

    def _show_prospect(self) -> None:
        shown = self._shown
        self.answer.say(wording.sentence(*shown), wording.reasons(*shown), wording.cautions(*shown))
        self.views.fill()

    def _fill_chart(self) -> BarChart:
        months = [inputs.month for inputs in self._shown[0].subject.study.priced]
        return plot_costs(self.chart, months, wording.series_of(*self._shown))

    def _fill_months(self) -> Table:
        appraisal, prospect = self._shown
        panel = wording.months_panel(appraisal, [prospect])
        self.months.show_fitted([Column(title, 0, at > 0) for at, title in enumerate(panel.headings)], panel.rows)
        return self.months

    def _fill_bill(self) -> BillView:
        _, prospect = self._shown
        if prospect.projection:
            self.bill.show_bill(prospect.projection.months[self.views.month.currentIndex()].bill)
        else:
            self.bill.show_words(" ".join(prospect.bars))
        return self.bill

    def _fill_assumptions(self) -> Paragraphs:
        return self.assumptions.saying(*wording.assumptions(*self._shown), phrases.NO_PROMISE)

    def _print_estimate(self) -> None:
        show_papers(self, [(self.account_id, appraisal_paper(*self._shown))], "An estimate to take home")
