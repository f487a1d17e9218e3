"""Time out of service: days between two bills that neither covers."""

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.forms import REASON, Field, Form, Section
from edmond_desk.desk.core.loader import editing
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import accounts
from edmond_desk.values import typed, words
from edmond_desk.values.accounts import ServiceBreak
from edmond_desk.values.refusal import Refusal


def break_sections(file: AccountFile) -> list[Section]:
    says = (
        f"Service stops on {words.day(file.billed_to)}, where billing stands. No bill covers the days from then "
        "until it resumes, and the next bill asks for new opening reads."
    )
    resumes = Field("resumes", "Service resumes", "short", hint=f"{typed.date_text(file.billed_to)} means no break.")
    return [Section("Time out of service", (Field("stops", says, "note"), resumes, REASON))]


def break_form(file: AccountFile) -> dict[str, str]:
    resumes = typed.date_text(file.next_start) if file.next_start > file.billed_to else ""
    return {"billed_to": str(file.billed_to), "resumes": resumes}


def save_break(desk: Desk, account_id: int, form: Form) -> None:
    with editing(desk, account_id, form) as (db, _, file, reader):
        file.refuse_if_moved_out()
        stops = file.billed_to
        if form.get("billed_to", str(stops)) != str(stops):
            raise Refusal(f"This account was billed to {words.day(stops)} while you had it open. Open it again.")
        resumes, reason = reader.value("resumes", typed.parse_date, stops), reader.reason()
        if resumes < stops:
            reader.add("resumes", f"Billing stands at {words.day(stops)}. Choose that day or a later one.")
        if (waiting := file.waiting_days) and waiting[0] <= resumes:
            reader.add(
                "resumes", f"A read of {words.day(waiting[0])} is waiting. Bill it first, so that no use is lost."
            )
        if changed := [day for each in file.meters for day in (each.installed, each.removed) if day and day > stops]:
            reader.add("resumes", f"A meter was changed on {words.day(min(changed))}. Bill past that day first.")
        reader.refuse_if_any()
        if resumes > stops:
            file.refuse_if_estimated(stops, "resumes")
        accounts.set_break(db, ServiceBreak(account_id, stops, resumes))
        before, after = (f"Until {words.day(day)}" if day > stops else "None" for day in (file.next_start, resumes))
        desk.log(db, f"Out of service from {words.day(stops)}", reason, before, after, account_id)
