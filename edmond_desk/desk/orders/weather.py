"""The weather hold. The utility sets the limits, and a clerk types each day's forecast."""

from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import orders
from edmond_desk.store.backends.database import Db
from edmond_desk.values import words
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.office.orders import CutoffRules, Forecast
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class Weather(Record, frozen=True):
    """Whether cutoffs may be made on a day."""

    day: date
    rules: CutoffRules
    forecast: Forecast | None

    @property
    def is_unknown(self) -> bool:
        return self.forecast is None and self.rules.needs_forecast

    @property
    def hold(self) -> str:
        passed = self.rules.passed_by(self.forecast) if self.forecast else ""
        return f"There is a weather hold on {words.day(self.day)}: {passed}." if passed else ""

    @property
    def obstacle(self) -> str:
        """A forecast that nobody has entered is never taken as mild."""
        return f"The forecast for {words.day(self.day)} has not been entered." if self.is_unknown else self.hold


class EnterForecast(Record, frozen=True):
    forecast: Forecast


def weather_on(db: Db, office: Office, day: date) -> Weather:
    return Weather(day, office.policy(CutoffRules), orders.forecast_for(db, day))


def weather_for(desk: Desk, day: date) -> Weather:
    with desk.database.reading() as db:
        return weather_on(db, load_office(desk, db), day)


def enter_forecast(desk: Desk, command: EnterForecast) -> Weather:
    with desk.writing() as db:
        return apply_forecast(desk, db, load_office(desk, db), command.forecast)


def apply_forecast(desk: Desk, db: Db, office: Office, forecast: Forecast) -> Weather:
    if forecast.low_f > forecast.high_f:
        raise Refusal("The low is above the high. Check both figures.", "low")
    old = weather_on(db, office, forecast.day)
    if _figures(old.forecast) == _figures(forecast):
        return old
    new = replace(old, forecast=(forecast := replace(forecast, who=office.who)))
    if old.hold and not new.hold:
        desk.require(db, "lift a weather hold")
    if new.hold and not old.hold:
        concede(desk, db, Concession.WEATHER_HOLD, None, None, f"{words.day(forecast.day)}: {_figures(forecast)}")
    orders.put_forecast(db, forecast)
    why = "Weather hold" if new.hold else "No weather hold"
    desk.log(db, f"Forecast for {words.day(forecast.day)}", why, _figures(old.forecast), _figures(forecast))
    return new


def _figures(forecast: Forecast | None) -> str:
    return f"Low {forecast.low_f} °F, high {forecast.high_f} °F" if forecast else ""
