"""The form for the revenue class of an account's services."""

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.rates.taxation.service_classes import ClassifyServices


def service_class_form(file: AccountFile) -> Form:
    return {service_file.key: service_file.service.revenue_class for service_file in file.services}


def service_class_sections(office: Office, file: AccountFile) -> list[Section]:
    fields = []
    for service_file in file.services:
        usual = office.class_name(office.class_of(service_file.assignment.schedule, file.premise))
        choices = (("", f"By its schedule or address ({usual})"), *office.class_choices)
        fields.append(Field(service_file.key, f"{service_file.service.label} class", FieldKind.CHOICE, choices))
    about = "The class decides which taxes apply, and where sales are reported. Bills already issued do not change."
    return [Section("", (Field("about", about, FieldKind.NOTE), *fields, REASON))]


def read_service_classes(form: Form, file: AccountFile) -> ClassifyServices:
    reader = Reader(form)
    chosen = {service.key: reader.given(service.key) for service in file.services}
    command = ClassifyServices(file.account.id, chosen, reader.reason(), reader.seen())
    reader.refuse_if_any()
    return command
