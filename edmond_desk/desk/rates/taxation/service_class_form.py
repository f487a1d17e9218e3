"""The form for the revenue class of an account's services."""

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.rates.taxation.service_classes import ClassifyServices


def service_class_form(file: AccountFile) -> Form:
    return {own.key: own.service.revenue_class for own in file.services}


def service_class_sections(office: Office, file: AccountFile) -> list[Section]:
    fields = []
    for own in file.services:
        usual = office.class_name(office.class_of(own.assignment.schedule, file.premise))
        choices = (("", f"By its schedule or address ({usual})"), *office.class_choices)
        fields.append(Field(own.key, f"{own.service.label} class", FieldKind.CHOICE, choices))
    about = "The class decides which taxes apply, and where sales are reported. Bills already issued do not change."
    return [Section("", (Field("about", about, FieldKind.NOTE), *fields, REASON))]


def read_service_classes(form: Form, file: AccountFile) -> ClassifyServices:
    reader = Reader(form)
    chosen = {own.key: reader.given(own.key) for own in file.services}
    command = ClassifyServices(file.account.id, chosen, reader.reason(), reader.seen())
    reader.refuse_if_any()
    return command
