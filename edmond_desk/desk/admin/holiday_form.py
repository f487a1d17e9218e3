"""The form for one year's date of a holiday."""

from edmond_desk.desk.admin.holidays import Observance, SetHoliday
from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.values import typed, words


def holiday_sections(observance: Observance) -> list[Section]:
    usual = f"The usual date is {words.day(observance.usual)}. Enter another, or leave the date blank to keep it."
    fields = Field("usual", usual, FieldKind.NOTE), Field("day", "Observed on", FieldKind.DATE), REASON
    return [Section(f"{observance.holiday}, {observance.year}", fields)]


def holiday_form(observance: Observance) -> dict[str, str]:
    return {"day": typed.date_text(observance.chosen) if observance.chosen else ""}


def read_holiday(form: Form, observance: Observance) -> SetHoliday:
    reader = Reader(form)
    day = reader.optional("day", typed.parse_date)
    if day and day.year != observance.year:
        reader.add("day", f"Enter a date in {observance.year}, or go to another year first.")
    command = SetHoliday(observance.holiday, observance.year, day, reader.reason())
    reader.refuse_if_any()
    return command
