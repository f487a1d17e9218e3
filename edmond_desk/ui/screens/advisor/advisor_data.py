"""What the advisor's estimates rest on: the load model, and the solar data."""

from calendar import month_abbr
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from edmond_desk.advice.equipment.choices import USUAL_TILT
from edmond_desk.advice.loads.buildings import BuildingKind
from edmond_desk.desk.advisor import phrases, refit
from edmond_desk.desk.advisor.buildings import model_in_use
from edmond_desk.desk.advisor.equipment import solar_data
from edmond_desk.desk.advisor.equipment.shipped_solar import SHIPPED_PLACE
from edmond_desk.desk.advisor.equipment.solar_data import ImportSolarYear, UseShippedSolar
from edmond_desk.desk.advisor.refit import Refit, UseLoadModel
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.chart import BarChart, Series
from edmond_desk.ui.widgets.parts import TextRole, card, label, row, show_text
from edmond_desk.ui.widgets.table import ROW_HEIGHT, Column, Table
from edmond_desk.values import words

_ABOUT_THE_FIT = (
    "Most customers have only monthly reads, so the advisor estimates their hours from buildings whose hours are "
    "known. Your own interval meters may be a better guide. Fitting tests the result first, and changes nothing "
    "until you choose to use it."
)
_ABOUT_SOLAR = (
    "For another place, enter your town in NREL's PVWatts calculator, choose a fixed roof mount, download the hourly "
    "results, and import that file. One download serves every size, tilt and direction."
)


class AdvisorDataScreen(Screen):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, actions.ADVISOR_DATA.title, "This is the data behind the rate advisor's estimates.")
        self._refit: Refit | None = None
        self._model, self._solar, self._result = label(role=TextRole.STRONG), label(role=TextRole.STRONG), label()
        self.scores = Table(
            "How well each fits", Column("On your meters"), Column("Built in", 90, True), Column("New fit", 90, True),
            fixed_order=True,
        )  # fmt: skip
        self.downloads = Table(
            "PVWatts downloads", Column("Place"), Column("Tilt", 60, True), Column("Facing", 70, True),
            Column("kWh a year per kW", 140, True), fixed_order=True,
        )  # fmt: skip
        self.kinds = Table(
            "Types of buildings", Column("Type of building", 200), Column("Estimated from"), fixed_order=True
        )
        self.chart = BarChart(120)
        self.scores.setFixedHeight(ROW_HEIGHT * 3 + 32)
        self.downloads.setFixedHeight(ROW_HEIGHT * 3 + 32)
        fit = self.button("Fit to Our Meters", self._fit)
        self._use = self.button("Use the New Fit", lambda: self._use_model(self._refit), primary=True)
        self._built_in = self.button("Use the Built-In Model", lambda: self._use_model(None))
        choose = self.button("Import PVWatts Download", self._browse)
        self._shipped = self.button(f"Use {SHIPPED_PLACE}", self._use_shipped_solar)
        loads = (
            self._model,
            label(_ABOUT_THE_FIT, TextRole.MUTED),
            row(fit, self._built_in, None),
            self.scores,
            self._result,
        )
        solar = (self._solar, label(_ABOUT_SOLAR, TextRole.MUTED), row(choose, self._shipped, None), self.downloads)
        self.body.addLayout(
            row(
                card(
                    label("Load shapes", TextRole.HEADING), *loads, row(self._use, None), self.kinds, spacing=8, grow=7
                ),
                card(label("Solar output", TextRole.HEADING), *solar, self.chart, spacing=8, grow=5),
                stretch=(1, 1),
            )
        )
        self._show_refit(None)
        self.refresh()

    def begin(self) -> None:
        self.kinds.setFocus()

    def refresh(self) -> None:
        model, years = model_in_use(self.desk), solar_data.own_solar_years(self.desk)
        if model.own_meters:
            self._model.setText(f"In use: a fit on {model.own_meters:,} of your own meters.")
        else:
            measured = model.kinds[BuildingKind.OTHER].measured
            self._model.setText(f"In use: the built-in model, from {measured} campus buildings in other states.")
        self._built_in.setVisible(bool(model.own_meters))
        self.kinds.show_rows(
            [(kind.label, words.capital(phrases.kind_basis_text(model, kind))) for kind in BuildingKind]
        )
        monthly = solar_data.monthly_kwh(solar_data.sunshine_of(years))
        title = f"1 kW facing south at {USUAL_TILT}°: about {sum(monthly):,} kWh a year"
        self.chart.plot(title, month_abbr[1:], Series("", monthly))
        source = f"your PVWatts data for {years[-1].place}" if years else f"the built-in table for {SHIPPED_PLACE}"
        self._solar.setText(f"In use: {source}.")
        self.downloads.show_rows(
            [(one.place, f"{one.tilt:g}°", f"{one.azimuth:g}°", f"{one.yearly_kwh:,}") for one in years]
        )
        for widget in (self.downloads, self._shipped):
            widget.setVisible(bool(years))

    def _fit(self) -> None:
        self.notices.say("")
        self.run("Fitting to your meters", partial(refit.refit_on_own_meters, self.desk), self._show_refit)

    def _show_refit(self, found: Refit | None) -> None:
        self._refit = found
        for widget in (self.scores, self._use):
            widget.setVisible(found is not None)
        show_text(self._result, _result_text(found) if found else "")
        if found:
            scores = (found.built_in, found.refitted)
            self.scores.show_rows(
                [
                    ("Typical error in weekday afternoon kWh", *(f"{one.afternoon_error:.1f}%" for one in scores)),
                    ("Meters inside the likely range (aim: 90%)", *(f"{one.held:.0f}%" for one in scores)),
                    ("Typical error in demand, with no demand read", *(f"{one.peak_error:.1f}%" for one in scores)),
                ]
            )

    def _use_model(self, found: Refit | None) -> None:
        self.write(partial(refit.use_load_model, self.desk, UseLoadModel(found)), self._model_changed)

    def _model_changed(self, changed: refit.LoadModelChanged) -> None:
        self._use.hide()
        self._changed(f"Estimates now use the {'new fit' if changed.own_meters else 'built-in model'}.")

    def _browse(self) -> None:
        if path := QFileDialog.getOpenFileName(self, "PVWatts hourly download")[0]:
            self.take_files([Path(path)])

    def take_files(self, paths: Sequence[Path]) -> bool:
        if paths:
            self.run("Reading the download", lambda _: solar_data.read_solar_download(paths[0]), self._import)
        return True

    def _import(self, command: ImportSolarYear) -> None:
        done = f"Solar estimates now use the PVWatts data for {command.year.place}."
        self.write(partial(solar_data.import_solar_year, self.desk, command), lambda _: self._changed(done))

    def _use_shipped_solar(self) -> None:
        done = f"Solar estimates now use the built-in table for {SHIPPED_PLACE}."
        self.write(partial(solar_data.use_shipped_solar, self.desk, UseShippedSolar()), lambda _: self._changed(done))

    def _changed(self, message: str) -> None:
        self.refresh()
        self.notices.say(message)


def _result_text(found: Refit) -> str:
    verdict = "The new fit is closer." if found.is_better else "The new fit is no closer than the built-in model."
    text = f"{verdict} Each of {words.count(found.meters, 'meter')} was hidden behind its monthly reads, and estimated "
    text += "by a fit that left it out."
    if found.quarter_hour_meters:
        text += f" Of these, {found.quarter_hour_meters:,} also show how far 15-minute demand runs above hourly."
    return text
