"""What a correction changes, for the clerk to review and in a letter that goes out with the corrected bills."""

from collections.abc import Iterator, Sequence
from datetime import date

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections.rebills import Rebill, RebillPlan
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document, draw_mail
from edmond_desk.ledger import aging
from edmond_desk.ledger.issued import Page
from edmond_desk.ledger.papers import Paper
from edmond_desk.ledger.postings import EntryKind
from edmond_desk.rating.bill import Line, Panel
from edmond_desk.store import bills
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, from_cents, money, signed, to_cents
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record

_MOST_CAUSES = 3


class Difference(Record, frozen=True):
    """A bill or a late charge, before and after."""

    account: str
    what: str
    why: str
    old_cents: int
    new_cents: int


class CorrectionMail(Record, frozen=True):
    """What goes in one customer's envelope."""

    account_id: int
    letter_id: int
    bill_ids: tuple[int, ...]


def _line_change(old: Line | None, new: Line | None) -> str:
    if old is None:
        return f"{new.label} added" if new else ""
    if new is None:
        return f"{old.label} removed"
    if old.quantity != new.quantity:
        return f"{new.label} on {new.quantity_text}, not {old.quantity_text}"
    return f"{new.label} at {new.rate_text}, not {old.rate_text}" if old.rate_text != new.rate_text else ""


def _why(rebill: Rebill) -> str:
    was, now = rebill.old[0], rebill.draft
    if was.page.bill.schedule != now.bill.schedule:
        return f"Billed on {now.bill.schedule}, not {was.page.bill.schedule}"
    old, new = (
        {(line.service, line.charge, line.label): line for line in lines if line.unit != "$"}
        for lines in ([line for issued in rebill.old for line in issued.page.bill.lines], now.bill.lines)
    )
    causes = [text for key in old | new if (text := _line_change(old.get(key), new.get(key)))]
    for part in now.parts:
        if (banked := part.state.carry.banked) != (was_banked := was.carry_of(part.inputs.service).banked):
            causes.append(f"Banked credit of {money(banked)}, not {money(was_banked)}")
    if now.inputs.is_final and not was.header.inputs.is_final:
        causes.insert(0, "This is now the final bill")
    if not causes:
        return "The readings change, but the charges do not" if was.page.registers != now.registers else "No change"
    if len(causes) > _MOST_CAUSES:
        causes[_MOST_CAUSES:] = [f"and {len(causes) - _MOST_CAUSES} more"]
    return "; ".join(causes)


def differences(plan: RebillPlan) -> list[Difference]:
    account = plan.file.account.number
    found = [
        Difference(
            account,
            f"{rebill.draft.inputs.month.short} bill",
            _why(rebill),
            sum(old.header.total_cents for old in rebill.old),
            to_cents(rebill.draft.bill.total),
        )
        for rebill in plan.rebills
    ]
    for old, new in plan.late:
        now, was = (dollars(max(charge.late_on_cents or 0, 0)) for charge in (new, old))
        day = next(entry.day for entry in plan.file.entries if entry.id == old.place)
        what = f"Late charge of {words.day(day)}"
        found.append(Difference(account, what, f"On {now} unpaid, not {was}", old.cents(), new.cents()))
    return found


def _row(title: str, old_cents: int, new_cents: int) -> tuple[str, ...]:
    return title, dollars(old_cents), dollars(new_cents), signed(from_cents(new_cents - old_cents))


def _standing(file: AccountFile, today: date, has_risen: bool) -> str:
    if file.balance < 0:
        return f"Your account now has a credit of {dollars(-file.balance)}."
    if file.balance == 0:
        return "You owe nothing at this time."
    sentences = [f"Your balance is now {dollars(file.balance)}."]
    if past_due := aging.past_due(file.entries, today):
        sentences.append(f"Of that, {dollars(past_due)} is past due.")
    due_dates = [entry.due_on for entry in file.entries if entry.kind == EntryKind.BILL and entry.due_on]
    if has_risen and due_dates:
        sentences.append(f"The added charges are due on {words.day(due_dates[-1])}.")
    return " ".join(sentences)


def letter(office: Office, plan: RebillPlan, file: AccountFile, what: str) -> Paper:
    """`file` is as it stands after the correction."""
    found, bill_count, added = differences(plan), len(plan.rebills), file.entries[len(plan.file.entries) :]
    standing = ["All of your payments still count."]
    if recovered := sum(entry.cents() for entry in added if entry.kind == EntryKind.RECOVERY):
        standing.append(f"{dollars(recovered)} of the credit went toward the unpaid balance that we had written off.")
    old, new = sum(change.old_cents for change in found), sum(change.new_cents for change in found)
    rows = [_row(f"{change.what}. {change.why}.", change.old_cents, change.new_cents) for change in found]
    effect = f"are {dollars(abs(new - old))} {'lower' if new < old else 'higher'}" if new != old else "stay the same"
    replaced = "We have canceled the bill below and replaced it with a corrected bill."
    if bill_count > 1:
        replaced = (
            "We have canceled each bill below and replaced it with a corrected bill. "
            "Only the last of them shows your current balance, so use its stub with any payment."
        )
    return Paper(
        office.letterhead,
        "Billing correction",
        office.today,
        file.heading,
        f"We have corrected {words.count(bill_count, 'bill')}. Your charges {effect}.",
        (what, replaced, " ".join([*standing, _standing(file, office.today, new > old)])),
        (
            Panel(
                "What changed", (*rows, _row("Total", old, new)), ("", "Billed", "Corrected", "Change"), totalled=True
            ),
        ),
        small_print=("If you have questions, or would like a copy of an original bill, please contact us.",),
        mail_to=file.mail_to,
        marks=papers.marks_of(office),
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
    title = f"{cover_letters} and {words.count(count, 'corrected bill')}"
    pdf = draw_mail(desk, title, desk.utility().name, pieces())
    return Document(title, f"correction-{desk.today()}.pdf", pdf.data, pdf.piece_pages)
