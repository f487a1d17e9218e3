"""Tax districts and their dated rates."""

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.rates.tax_form import read_tax_rate, tax_form, tax_sections
from edmond_desk.desk.rates.taxes import TaxRateSet, rates_text, set_tax_rate, tax_overview
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.parts import Level, Notices, TextRole, card, label
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import number
from edmond_desk.values.utility import TaxRate


class TaxesScreen(FormScreen):
    save_title = "Save Rates"

    def __init__(self, shell: Shell) -> None:
        self.rates = Table(
            "Rates on record",
            Column("District"),
            Column("Effective", 112),
            Column("Franchise", 92, True),
            Column("Tax", 76, True),
            Column("Addresses", 90, True),
            empty="There are no tax districts yet.",
        )
        self.unassigned = Table("Accounts with no district", Column("Account", 110), Column("Name"))
        self.status = Notices()
        beside = card(label("Rates on record", TextRole.HEADING), self.rates, self.status, self.unassigned)
        about = "Franchise fees and sales tax are charged by the district of the service address."
        super().__init__(shell, actions.TAXES.title, about, beside)
        self._change = self.offer("Change Selected District", self.rates.choose)
        self.rates.chosen.connect(lambda place: shell.guard(lambda: self._start_from(self._listed[place])))
        self.unassigned.chosen.connect(
            lambda place: shell.guard(lambda: shell.go(to.AccountEdit(self._overview.listed[place].account_id)))
        )
        self.refresh()

    def refresh(self) -> None:
        self._overview = overview = tax_overview(self.desk)
        districts = overview.office.districts
        newest_first = overview.office.tax_rates[::-1]
        self._listed = sorted(newest_first, key=lambda rate: districts[rate.district_id].name)
        self.rates.show_rows([self._cells(rate) for rate in self._listed])
        self._change.setVisible(bool(districts))
        held = overview.unassigned if districts else 0
        self.unassigned.show_rows([(match.account, match.name) for match in overview.listed])
        self.unassigned.setVisible(bool(held))
        if not districts:
            self.status.say(
                "Until you add a district, no bill has a franchise fee or tax. Once there is one, every account "
                "must be in a district or be marked tax exempt."
            )
        elif held:
            remedy = "until assigned a district or marked tax exempt."
            self.status.say(f"{words.count(held, 'account')} cannot be billed {remedy}", Level.WARNING)
        else:
            self.status.say("")
        self.load({})

    def _cells(self, rate: TaxRate) -> tuple[str, ...]:
        return (
            self._overview.office.districts[rate.district_id].name,
            cells.day(rate.effective),
            *(cells.TableCell(f"{number(share)}%", share) for share in (rate.franchise_percent, rate.tax_percent)),
            number(self._overview.premises.get(rate.district_id, 0)),
        )

    def _start_from(self, rate: TaxRate) -> None:
        for key, value in tax_form(rate).items():
            self.form.put(key, value)
        self.form.focus("effective")

    def sections(self, form: Form) -> list[Section]:
        return tax_sections(self._overview, form)

    def save(self, form: Form) -> None:
        desk, command = self.desk, read_tax_rate(form, self._overview.office)
        self.write(lambda: set_tax_rate(desk, command), self._show_saved)

    def _show_saved(self, result: TaxRateSet) -> None:
        self.saved()
        self.refresh()
        notices = [(Level.NOTE, "The rates are saved. Bills already issued do not change.")]
        if later := result.superseded_by:
            warning = (
                f"On {words.day(later.effective)}, the rates already on record take effect "
                f"({words.lower(rates_text(later))}). If that is wrong, enter the right rates for that date."
            )
            notices.append((Level.WARNING, warning))
        self.notices.show_all(notices)
        self.begin()
