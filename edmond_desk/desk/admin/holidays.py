"""The day on which the utility observes each federal holiday."""

from datetime import date

from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import office_records
from edmond_desk.tariff.hours import federal_holidays, observed
from edmond_desk.tariff.vocabulary import FederalHoliday
from edmond_desk.values import words
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.record import Record


class Observance(Record, frozen=True):
    """One holiday in one year. `chosen` is the utility's own date, if it has set one."""

    holiday: FederalHoliday
    year: int
    usual: date
    chosen: date | None


class SetHoliday(Record, frozen=True):
    """With no day, the holiday goes back to its usual date in that year."""

    holiday: FederalHoliday
    year: int
    day: date | None
    reason: str


class HolidaySet(Record, frozen=True):
    previous_day: date | None


def holidays_in(desk: Desk, year: int) -> list[Observance]:
    with desk.database.reading() as db:
        chosen = {name: day for name, day in office_records.holiday_dates(db) if day.year == year}
    real = federal_holidays(year)
    listed = (Observance(name, year, observed(real[name]), chosen.get(name)) for name in FederalHoliday if name in real)
    return sorted(listed, key=lambda observance: observance.usual)


def set_holiday(desk: Desk, command: SetHoliday) -> HolidaySet:
    with desk.writing("set a holiday's date") as db:
        dates = office_records.holiday_dates(db)
        old = next((day for name, day in dates if (name, day.year) == (command.holiday, command.year)), None)
        office_records.set_holiday_date(db, command.holiday, command.year, command.day)
        before, after = (words.day(day) if day else "The usual date" for day in (old, command.day))
        desk.log(db, f"{command.holiday} {command.year}", command.reason, before, after)
        concede(desk, db, Concession.PRICES, None, None, f"{command.holiday} {command.year}: {after}", command.reason)
        return HolidaySet(old)
