"""What a correction changes, for the clerk to review and in a letter that goes out with the corrected bills."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections.amendment import CorrectedRecord, Difference
from edmond_desk.desk.corrections.rebills import Rebill, RebillPlan
from edmond_desk.desk.letters.writing import write_letter
from edmond_desk.desk.output.pdfs import Document, draw_mail
from edmond_desk.ledger import aging
from edmond_desk.ledger.issued import Page
from edmond_desk.ledger.papers import Paper
from edmond_desk.ledger.postings import EntryKind
from edmond_desk.metering.adjusted_usage import changes_by_cause
from edmond_desk.metering.usage_adjustments import UsageCause
from edmond_desk.rating.bill import Line, Panel
from edmond_desk.store import bills
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, from_cents, money, signed, to_cents
from edmond_desk.values.language import as_written
from edmond_desk.values.messages import counted, in_english_as, joined, say, term
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.services import bill_order, label_of

_MOST_CAUSES = 3
_LETTERS = {UsageCause.LEAK: "leak-adjustment", UsageCause.METER_TEST: "meter-test"}


class CorrectionMail(Record, frozen=True):
    """What goes in one customer's envelope."""

    account_id: int
    letter_id: int
    bill_ids: tuple[int, ...]


def _earlier_words(page: Page) -> dict[str, str]:
    """An issued bill's labels and schedules are no longer messages, so they are quoted as the customer read them."""

    def names(page: Page) -> list[str]:
        return [page.bill.schedule, *(it.schedule for it in page.sections), *(line.label for line in page.bill.lines)]

    return {
        english: term(english) if read == english else in_english_as(english, say("{text}", text=read))
        for english, read in zip(names(page), names(as_written(page)), strict=True)
    }


def _line_change(old: Line | None, new: Line | None, earlier: Mapping[str, str]) -> str:
    if old is None:
        return say("{label} added", label=new.label) if new else ""
    if new is None:
        return say("{label} removed", label=earlier[old.label])
    if old.quantity != new.quantity:
        return say(
            "{label} on {quantity_text}, not {other_quantity_text}",
            label=new.label,
            quantity_text=new.quantity_text,
            other_quantity_text=old.quantity_text,
        )
    return (
        say(
            "{label} at {rate_text}, not {other_rate_text}",
            label=new.label,
            rate_text=new.rate_text,
            other_rate_text=old.rate_text,
        )
        if old.rate_text != new.rate_text
        else ""
    )


def _service_changes(rebill: Rebill, key: str) -> list[str]:
    was = rebill.old[0]
    part = next((part for part in rebill.draft.parts if part.inputs.service == key), None)
    before = next((part.inputs for part in was.header.by_service() if part.inputs.service == key), None)
    if part is None or before is None:
        return [say("service added") if part else say("service removed")]
    schedule = next((it.schedule for it in was.page.sections if it.service == key), was.page.bill.schedule)
    earlier = {english: read for issued in rebill.old for english, read in _earlier_words(issued.page).items()}
    if (schedule := earlier[schedule]) != part.bill.schedule:
        return [say("Billed on {schedule}, not {other_schedule}", schedule=part.bill.schedule, other_schedule=schedule)]
    old, new = (
        {(line.charge, line.label): line for line in lines if line.unit != "$" and line.service == key}
        for lines in ([line for issued in rebill.old for line in issued.page.bill.lines], part.bill.lines)
    )
    changes = [text for name in old | new if (text := _line_change(old.get(name), new.get(name), earlier))]
    if not changes and part.registers and part.inputs.usage.changes != before.usage.changes:
        return [cause.label for cause in changes_by_cause(part.inputs.usage)] or [say("The adjustment is withdrawn")]
    return changes


def _why(rebill: Rebill) -> str:
    was, now = rebill.old[0], rebill.draft
    billed = {part.inputs.service for part in was.header.by_service()}
    keys = sorted(billed | {part.inputs.service for part in now.parts}, key=bill_order)
    causes = []
    for key in keys:
        if changes := _service_changes(rebill, key):
            name = label_of(key) if keys[1:] and not changes[0].startswith(label_of(key)) else ""
            causes += [joined((name, changes[0]), ": "), *changes[1:]]
    for part in now.parts:
        if (banked := part.state.carry.banked) != (was_banked := was.carry_of(part.inputs.service).banked):
            causes.append(
                say("Banked credit of {banked}, not {was_banked}", banked=money(banked), was_banked=money(was_banked))
            )
    if now.inputs.is_final and not was.header.inputs.is_final:
        causes.insert(0, say("This is now the final bill"))
    if not causes:
        return (
            say("The readings change, but the charges do not")
            if was.page.registers != now.registers
            else say("No change")
        )
    if len(causes) > _MOST_CAUSES:
        causes[_MOST_CAUSES:] = [say("and {figure} more", figure=len(causes) - _MOST_CAUSES)]
    return joined(causes, "; ")


def differences(plan: RebillPlan, corrected: CorrectedRecord) -> list[Difference]:
    account = plan.file.account.number
    found = [change for change in corrected.earlier if change.account == account]
    found += [
        Difference(
            account,
            say("{month} bill", month=rebill.draft.inputs.month.short),
            _why(rebill),
            sum(old.header.total_cents for old in rebill.old),
            to_cents(rebill.draft.bill.total),
        )
        for rebill in plan.rebills
    ]
    for old, new in plan.late:
        now, was = (dollars(max(charge.late_on_cents or 0, 0)) for charge in (new, old))
        day = next(entry.day for entry in plan.file.entries if entry.id == old.place)
        what = say("Late charge of {day}", day=words.day(day))
        found.append(
            Difference(account, what, say("On {now} unpaid, not {was}", now=now, was=was), old.cents(), new.cents())
        )
    return found


def _row(title: str, old_cents: int, new_cents: int) -> tuple[str, ...]:
    return title, dollars(old_cents), dollars(new_cents), signed(from_cents(new_cents - old_cents))


def _standing(file: AccountFile, today: date, has_risen: bool) -> str:
    if (due := aging.amount_due(file.entries, today)) != file.balance:
        return say(
            "Your balance is now {balance}. Under your plan, the amount due is {due}.",
            balance=dollars(file.balance),
            due=dollars(max(due, 0)),
        )
    if file.balance < 0:
        return say("Your account now has a credit of {balance}.", balance=dollars(-file.balance))
    if file.balance == 0:
        return say("You owe nothing at this time.")
    sentences = [say("Your balance is now {balance}.", balance=dollars(file.balance))]
    if past_due := aging.past_due(file.entries, today):
        sentences.append(say("Of that, {past_due} is past due.", past_due=dollars(past_due)))
    due_dates = [entry.due_on for entry in file.entries if entry.kind == EntryKind.BILL and entry.due_on]
    if has_risen and due_dates:
        sentences.append(say("The added charges are due on {due_dates}.", due_dates=words.day(due_dates[-1])))
    return joined(sentences)


def letter(office: Office, plan: RebillPlan, file: AccountFile, corrected: CorrectedRecord) -> Paper:
    """`file` is as it stands after the correction."""
    found, bill_count = differences(plan, corrected), len(plan.rebills)
    added = file.entries[len(plan.file.entries) :]
    recovery = ""
    if recovered := sum(entry.cents() for entry in added if entry.kind == EntryKind.RECOVERY):
        recovery = say(
            "{recovered} of the credit went toward the unpaid balance that we had written off.",
            recovered=dollars(recovered),
        )
    old, new = sum(change.old_cents for change in found), sum(change.new_cents for change in found)
    rows = [
        _row(say("{what}. {why}.", what=change.what, why=change.why), change.old_cents, change.new_cents)
        for change in found
    ]
    replaced = say("We have canceled the bill below and replaced it with a corrected bill.")
    if bill_count > 1:
        replaced = say(
            "We have canceled each bill below and replaced it with a corrected bill. "
            "Only the last of them shows your current balance, so use its stub with any payment."
        )
    if corrected.earlier:
        replaced = joined(
            (
                replaced if bill_count else "",
                say("Months from our earlier billing system are adjusted on your account, with no new bill."),
                say("Their amounts are worked out from our rates, and may differ from the bills that you received."),
            )
        )
    offer = say("You may pay the added charges in installments. Please call or visit us to arrange them.")
    fields = {
        "adjustment": corrected.what,
        "installments": offer if new > old else "",
        "bills": counted("{count} bill", "{count} bills", bill_count),
        "effect": _effect(old, new),
        "mistake": corrected.what,
        "replacement": replaced if found else "",
        "standing": joined((recovery, _standing(file, office.today, new > old and bool(bill_count)))),
    }
    table = Panel(
        say("What changed"),
        (*rows, _row(say("Total"), old, new)),
        ("", say("Billed"), say("Corrected"), say("Change")),
        totalled=True,
    )
    key = _LETTERS[corrected.cause] if corrected.cause else "billing-correction"
    return write_letter(office, file, key, fields, panels=(table,) if found else ())


def _effect(old_cents: int, new_cents: int) -> str:
    amount = dollars(abs(new_cents - old_cents))
    if new_cents == old_cents:
        return say("Your charges stay the same.")
    return (
        say("Your charges are {amount} lower.", amount=amount)
        if new_cents < old_cents
        else say("Your charges are {amount} higher.", amount=amount)
    )


def correction_document(desk: Desk, mail: Sequence[CorrectionMail], progress: Progress = no_progress) -> Document:
    """Each customer's letter, followed by that customer's corrected bills."""

    def pieces() -> Iterator[Page | Paper]:
        for done, envelope in enumerate(mail):
            progress(done, len(mail))
            with desk.database.reading() as db:
                cover, pages = (
                    bills.paper(db, envelope.letter_id),
                    bills.pages(db, [envelope.account_id], envelope.bill_ids),
                )
            yield cover
            yield from pages

    count = sum(len(envelope.bill_ids) for envelope in mail)
    cover_letters = "Correction letter" if len(mail) == 1 else f"{len(mail):,} correction letters"
    title = f"{cover_letters} and {words.count(count, 'corrected bill')}" if count else cover_letters
    pdf = draw_mail(desk, title, desk.utility().name, pieces())
    return Document(title, f"correction-{desk.today()}.pdf", pdf.data, pdf.piece_pages)
