"""Tax districts and their dated rates."""

from collections.abc import Iterator

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.rates.taxation.district_form import read_tax_rate, tax_form, tax_sections
from edmond_desk.desk.rates.taxation.districts import TaxRateSet, applies_to, rates_text, set_tax_rate, tax_overview
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.parts import Level, Notices, TextRole, card, label, show_text
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import number
from edmond_desk.values.office.taxes import TaxRate
from edmond_desk.values.services import ELECTRIC


class TaxesScreen(FormScreen):
    save_title = "Save Rates"

    def __init__(self, shell: Shell) -> None:
        self.rates = Table(
            "Rates on record",
            Column("District"),
            Column("Effective", 112),
            Column("Franchise", 92, True),
            Column("Tax", 108, True),
            Column("Addresses", 90, True),
            empty="There are no tax districts yet.",
        )
        self.unassigned = Table("Accounts with no district", Column("Account", 110), Column("Name"))
        self.status, self._detail = Notices(), label(role=TextRole.MUTED)
        beside = card(
            label("Rates on record", TextRole.HEADING), self.rates, self._detail, self.status, self.unassigned
        )
        about = "Franchise fees and sales tax are charged by the district of the service address."
        super().__init__(shell, actions.TAXES.title, about, beside)
        self._change = self.offer("Change Selected District", self.rates.choose)
        self.offer(actions.CLASSES)
        self.rates.moved.connect(self._show_detail)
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
        self._show_detail(self.rates.current)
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
        most = rate.highest_percent
        return (
            self._overview.office.districts[rate.district_id].name,
            cells.day(rate.effective),
            cells.TableCell(f"{number(rate.franchise_percent)}%", rate.franchise_percent),
            cells.TableCell(f"{'' if len(rate.jurisdictions) == 1 else 'Up to '}{number(most)}%", most),
            number(self._overview.premises.get(rate.district_id, 0)),
        )

    def _show_detail(self, place: int) -> None:
        show_text(self._detail, "\n".join(self._levies(self._listed[place])) if place >= 0 else "")

    def _levies(self, rate: TaxRate) -> Iterator[str]:
        """Left unsaid where the table says it all."""
        office, kinds = self._overview.office, self._overview.kinds
        if kinds == (ELECTRIC,) and not any(tax.name for tax in rate.jurisdictions):
            return
        if rate.franchise_percent:
            yield f"Franchise fee: {number(rate.franchise_percent)}% on {applies_to(office, rate.franchise_kinds)}"
        for tax in rate.jurisdictions:
            taxed = applies_to(office, tax.kinds, tax.classes)
            yield f"{tax.name or 'Sales tax'}: {number(tax.percent)}% on {taxed}"
        if untaxed := [kind for kind in kinds if not any(kind in tax.kinds for tax in rate.jurisdictions)]:
            yield f"No sales tax on {applies_to(office, untaxed)}"

    def _start_from(self, rate: TaxRate) -> None:
        self.form.load({}, tax_form(self._overview, rate))
        self.keep_draft()
        self.form.focus("effective")

    def sections(self, form: Form) -> list[Section]:
        return tax_sections(self._overview, form)

    def save(self, form: Form) -> None:
        desk, command = self.desk, read_tax_rate(form, self._overview)
        self.write(lambda: set_tax_rate(desk, command), self._show_saved)

    def _show_saved(self, result: TaxRateSet) -> None:
        self.saved()
        self.refresh()
        notices = [(Level.NOTE, "The rates are saved. Bills already issued do not change.")]
        if later := result.superseded_by:
            rates = words.lower(rates_text(self._overview.office, later))
            warning = (
                f"On {words.day(later.effective)}, the rates already on record take effect "
                f"({rates}). If that is wrong, enter the right rates for that date."
            )
            notices.append((Level.WARNING, warning))
        self.notices.show_all(notices)
        self.begin()
