"""What the Route Reads keypad shows, and the command that its text spells."""

from datetime import date

from edmond_desk.desk.reads.route_reads import EnterRouteRead, Stop, StopDetails
from edmond_desk.metering.registers import dial_text
from edmond_desk.values import typed, words
from edmond_desk.values.figures import number
from edmond_desk.values.measures import measure
from edmond_desk.values.refusal import Problems

REASONS = ("Checked against the route sheet", "Meter read again", "Change in usage reported", "Vacant or seasonal")


def shown_read(stop: Stop) -> str:
    return "" if stop.value is None else dial_text(stop.value, stop.dials, stop.measure)


def reason_for(answer: str) -> str:
    """Plus and a number from the list, or the clerk's own words. Empty for a bare figure, which may well be a read."""
    numbered = {f"+{place}": reason for place, reason in enumerate(REASONS, 1)}
    return numbered.get(answer) or (answer if any(letter.isalpha() for letter in answer) else "")


def describe_stop(stop: Stop, details: StopDetails, route_day: date) -> str:
    meter, last = details.meter, details.last_read
    if measure(stop.measure).is_demand:
        text = "Reset at each read"
    elif last is None:
        text = "No last read"
    else:
        text = f"Last read {dial_text(last.value, meter.dials)} on {words.day(last.day)}"
        text += ", estimated" if last.estimated else ""
    text += f" · {meter.dials} dials · multiplier {number(meter.multiplier)}"
    if details.visit_day != route_day:
        text += (
            f"\nThis read joins the account's other reads of {words.day(details.visit_day)}. "
            "To change that date, open the account."
        )
    return text


def read_route_entry(stop: Stop, day: str, dials: str, rollover: bool = False, reason: str = "") -> EnterRouteRead:
    problems = Problems()
    read_on = problems.parse("day", typed.parse_date, day)
    problems.refuse_if_any()
    assert read_on is not None
    reason = typed.parse_text(reason, "reason", 200, required=False)
    return EnterRouteRead(stop, read_on, typed.parse_amount(dials), rollover, reason)
