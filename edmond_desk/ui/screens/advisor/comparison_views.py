"""The views of one schedule in a comparison: its chart, its months, a month's bill, the load, and the assumptions."""

from functools import cached_property, partial

from edmond_desk.desk.advisor import answers, estimates, phrases
from edmond_desk.desk.advisor.comparison import Comparison, Option
from edmond_desk.ui.screens.advisor.answer_parts import Paragraphs, Views, plot_costs
from edmond_desk.ui.screens.advisor.load_views import DaysView, LoadView, WeekView, days_caption
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.chart import BarChart
from edmond_desk.ui.widgets.table import Column, Table

_BILL, _WEEK, _DAYS = "Bill", "Average Week", "Day by Day"


class ComparisonViews(Views):
    _comparison: Comparison
    _option: Option

    def __init__(self) -> None:
        super().__init__()
        self.chart = BarChart(110)
        self.add("Chart", self._fill_chart)
        self.add("Months", self._fill_months)
        self.add(_BILL, self._fill_bill, by_month=True)
        self.add(_WEEK, lambda: self._fill_load(self.week), by_month=True)
        self.add(_DAYS, lambda: self._fill_load(self.days), by_month=True)
        self.add("Assumptions", self._fill_assumptions)

    @cached_property
    def months(self) -> Table:
        figures = (Column(title, 0, True) for title in ("Today", "Estimate", "Likely range"))
        table = Table("Months", Column("Month", 100), *figures, fixed_order=True)
        table.chosen.connect(partial(self.show_month, _BILL))
        return table

    @cached_property
    def bill(self) -> BillView:
        return BillView("The month's estimated bill")

    @cached_property
    def week(self) -> WeekView:
        return WeekView()

    @cached_property
    def days(self) -> DaysView:
        return DaysView()

    @cached_property
    def assumptions(self) -> Paragraphs:
        return Paragraphs("Assumptions")

    def show_option(self, comparison: Comparison, option: Option) -> None:
        self._comparison, self._option, study = comparison, option, comparison.subject.study
        for title in (_WEEK, _DAYS):
            self.buttons[title].setVisible(bool(study.sources.intervals))
        self.set_months([inputs.month for inputs in study.priced], partial(estimates.telling_month, comparison, option))
        self.fill()

    def _fill_chart(self) -> BarChart:
        months = [inputs.month for inputs in self._comparison.subject.study.priced]
        return plot_costs(self.chart, months, estimates.series_of(self._comparison, self._option))

    def _fill_months(self) -> Table:
        rows, today = [], self._comparison.today.months
        for place, month in enumerate(self._option.outcome.months):
            now, cost = phrases.figure_text(today[place].likely) if today else "", month.likely
            rows.append((month.typical.revenue_month.short, now, phrases.figure_text(cost), phrases.range_text(cost)))
        self.months.show_rows(rows, max(self.months.current, 0))
        return self.months

    def _fill_bill(self) -> BillView:
        if months := self._option.outcome.months:
            self.bill.show_bill(months[self.month.currentIndex()].typical)
        else:
            self.bill.show_words(self._option.outcome.unpriced)
        return self.bill

    def _fill_load(self, view: LoadView) -> LoadView:
        place = self.month.currentIndex()
        month, picture = (
            self._comparison.subject.study.priced[place].month,
            self._comparison.picture(self._option, place),
        )
        if picture is None:
            view.show_picture(None, month.label, "There is no hourly data for this month.")
        elif isinstance(view, WeekView):
            caption = estimates.week_caption(picture, self._option.code)
            view.show_picture(picture, f"The average week on the {month.label} bill, kW", caption)
        else:
            view.show_picture(picture, f"Each hour on the {month.label} bill", days_caption(picture))
        return view

    def _fill_assumptions(self) -> Paragraphs:
        return self.assumptions.saying(*answers.assumptions(self._comparison, self._option), phrases.NO_PROMISE)
