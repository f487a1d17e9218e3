"""The form that sets up or ends a rider."""

from datetime import date

from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.rates.riders import SaveRider, issuer_names
from edmond_desk.values import typed
from edmond_desk.values.issuers import issuer_of
from edmond_desk.values.office.utility import RiderSetup
from edmond_desk.values.period import RevenueMonth


def rider_form(rider: RiderSetup) -> dict[str, str]:
    return {
        "label": rider.label,
        "first_month": rider.first_month.label,
        "last_month": rider.last_month.label if rider.last_month else "",
    }


def rider_sections(office: Office, rider: RiderSetup | None) -> list[Section]:
    issuer = Field("issuer", "For the schedules of", FieldKind.CHOICE, tuple(issuer_names(office).items()))
    fields = (
        Field("label", "Name on the bill"),
        Field("first_month", "First month", FieldKind.MONTH),
        Field("last_month", "Last month", FieldKind.MONTH, hint="Leave it blank until the rider ends."),
        REASON,
    )
    return [Section("Edit this rider", fields) if rider else Section("New rider", (issuer, *fields))]


def read_rider(form: Form, today: date, rider: RiderSetup | None = None) -> SaveRider:
    reader = Reader(form)
    command = SaveRider(
        issuer_of(rider.key) if rider else reader.given("issuer"),
        reader.text("label", "rider's name", 40),
        reader.value("first_month", typed.parse_month, RevenueMonth.of(today)),
        reader.optional("last_month", typed.parse_month),
        reader.reason(),
        rider.key if rider else "",
    )
    reader.refuse_if_any()
    return command
