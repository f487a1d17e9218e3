"""Time out of service: days between two bills that neither covers."""

from datetime import date

from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.loader import writing_account
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import accounts
from edmond_desk.values import words
from edmond_desk.values.accounts import ServiceBreak
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class SetServiceBreak(Record, frozen=True):
    """It stops where billing stands. Resuming on the same day takes the break away."""

    account_id: int
    stops: date
    resumes: date
    reason: str
    seen: int | None = None


def set_service_break(desk: Desk, command: SetServiceBreak) -> ServiceBreak:
    """For all of the account's services. Returns the leading one's."""
    with writing_account(desk, command.account_id, command.seen) as (db, _, file):
        file.refuse_if_moved_out()
        stops, resumes = file.billed_to, command.resumes
        if command.stops != stops:
            raise Refusal(f"This account was billed to {words.day(stops)} while you had it open. Open it again.")
        if resumes < stops:
            raise Refusal(f"The account is billed to {words.day(stops)}. Choose that date or a later one.", "resumes")
        for service in file.open_services:
            own_end = max(resumes, service.billed_to) if resumes > stops else service.billed_to
            refuse_unless_idle(service, own_end)
            accounts.set_break(db, ServiceBreak(file.account.id, service.billed_to, own_end, service.key))
        before, after = (f"Until {words.day(day)}" if day > stops else "None" for day in (file.next_start, resumes))
        desk.log(db, f"Out of service from {words.day(stops)}", command.reason, before, after, file.account.id)
        if resumes > file.next_start:
            detail = f"No bill from {words.day(stops)} until {words.day(resumes)}"
            concede(desk, db, Concession.BREAK, file.account.id, None, detail, command.reason)
        return ServiceBreak(file.account.id, stops, resumes, file.lead.key)


def refuse_unless_idle(file: ServiceFile, resumes: date) -> None:
    """From where the service's billing stands."""
    stops = file.billed_to
    if (waiting := file.waiting_days) and waiting[0] <= resumes:
        raise Refusal(
            f"A read of {words.day(waiting[0])} is waiting. Bill it first, so that no usage is lost.", "resumes"
        )
    if changed := [day for meter in file.meters for day in (meter.installed, meter.removed) if day and day > stops]:
        raise Refusal(
            f"A meter was changed on {words.day(min(changed))}. Issue the bill that covers that date first.", "resumes"
        )
    if resumes > stops:
        file.refuse_if_estimated(stops, "resumes")
