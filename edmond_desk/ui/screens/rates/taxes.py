"""Tax districts and their dated rates."""

from __future__ import annotations

from typing import TYPE_CHECKING

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.rates import taxes
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.widgets.parts import Notices, card, label
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import number

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window


class TaxesScreen(FormScreen):
    menu_key = "F8"

    def __init__(self, shell: Window) -> None:
        self.rates = Table(
            "Rates",
            Column("District"),
            Column("From", 106),
            Column("Franchise", 80, True),
            Column("Tax", 72, True),
            Column("Premises", 78, True),
        )
        self.untaxed, self.standing = (
            Table("Accounts with no district", Column("Account", 100), Column("Name")),
            Notices(),
        )
        beside = card(label("Rates on record", "heading"), self.rates, self.standing, self.untaxed)
        super().__init__(shell, "Tax districts", "Franchise and tax are charged by the premise's district.", beside)
        self.untaxed.chosen.connect(lambda place: shell.open_account(self._taxes.listed[place].account_id))
        self._show()

    def _show(self) -> None:
        self._taxes = own = taxes.load_taxes(self.desk)
        self.rates.show_rows(
            [
                (
                    district.name,
                    words.day(rate.effective),
                    f"{number(rate.franchise_percent)} %",
                    f"{number(rate.tax_percent)} %",
                    number(own.premises.get(district.id, 0)),
                )
                for district in own.office.districts.values()
                for rate in reversed(own.office.tax_rates)
                if rate.district_id == district.id
            ]
        )
        held = own.untaxed if own.office.districts else 0
        self.untaxed.show_rows([(each.account, each.name) for each in own.listed])
        self.untaxed.setVisible(bool(held))
        if not own.office.districts:
            self.standing.say(
                "There are no districts, so no bill carries franchise or tax. Once there is one, each premise must "
                "name its district or be recorded as exempt."
            )
        else:
            says = f"{words.count(held, 'account')} cannot be billed until given a district or recorded as exempt."
            self.standing.say(says if held else "", "warning")
        self.load({})

    def sections(self, form: Form) -> list[Section]:
        return taxes.tax_sections(self._taxes, form)

    def save(self, form: Form) -> None:
        warning = taxes.save_tax_rate(self.desk, form)
        self.saved()
        self._show()
        said = "The rates are saved. Bills already issued stay as they were."
        self.notices.show_all([("note", said), ("warning", warning)])
        self.begin()
