"""The Time Out of Service form: its fields, and the command that they spell."""

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.services.breaks import SetServiceBreak
from edmond_desk.values import typed, words


def break_sections(file: AccountFile) -> list[Section]:
    explanation = (
        f"Service stops on {words.day(file.billed_to)}, the end of the last billed period. No bill covers the days "
        "from then until it resumes, and the next bill asks for new opening reads."
    )
    hint = f"Enter {typed.date_text(file.billed_to)} for no break."
    resumes = Field("resumes", "Service resumes", FieldKind.DATE, hint=hint)
    return [Section("Time out of service", (Field("stops", explanation, FieldKind.NOTE), resumes, REASON))]


def break_form(file: AccountFile) -> dict[str, str]:
    return {"resumes": typed.date_text(file.next_start) if file.next_start > file.billed_to else ""}


def read_break(form: Form, file: AccountFile) -> SetServiceBreak:
    reader = Reader(form)
    resumes = reader.value("resumes", typed.parse_date, file.billed_to)
    command = SetServiceBreak(file.account.id, file.billed_to, resumes, reader.reason(), reader.seen())
    reader.refuse_if_any()
    return command
