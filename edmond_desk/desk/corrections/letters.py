"""Old beside new: for the clerk before she confirms, and for the customer after."""

from collections.abc import Sequence

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.corrections.rebills import Plan, Rebill
from edmond_desk.desk.output import papers
from edmond_desk.ledger.papers import Paper
from edmond_desk.ledger.postings import EntryKind
from edmond_desk.rating.bill import Line, Panel
from edmond_desk.values import words
from edmond_desk.values.figures import dollars, from_cents, money, signed, to_cents
from edmond_desk.values.record import Record

_MOST_CAUSES = 3


class Difference(Record, frozen=True):
    """In cents."""

    account: str
    what: str
    why: str
    old: int
    new: int


def _line_change(old: Line | None, new: Line | None) -> str:
    if old is None or new is None:
        return f"{new.label} added" if new else f"{old.label} taken off" if old else ""
    if old.quantity != new.quantity:
        return f"{new.label} on {new.quantity_text}, not {old.quantity_text}"
    return f"{new.label} at {new.rate_text}, not {old.rate_text}" if old.rate_text != new.rate_text else ""


def _why(rebill: Rebill) -> str:
    was, now = rebill.old[0], rebill.draft
    if was.page.bill.schedule != now.bill.schedule:
        return f"Billed on {now.bill.schedule}, not {was.page.bill.schedule}"
    old, new = (
        {(line.charge, line.label): line for line in lines if line.unit != "$"}
        for lines in ([line for each in rebill.old for line in each.page.bill.lines], now.bill.lines)
    )
    said = [text for key in old | new if (text := _line_change(old.get(key), new.get(key)))]
    if was.carry.banked != now.state.carry.banked:
        said.append(f"Credit bank {money(now.state.carry.banked)}, not {money(was.carry.banked)}")
    if now.inputs.is_final and not was.header.inputs.is_final:
        said.insert(0, "It is now the final bill")
    if not said:
        return (
            "Its reads change, and its charges do not" if was.page.registers != now.registers else "No charge changes"
        )
    return "; ".join(said[:_MOST_CAUSES]) + (f"; and {len(said) - _MOST_CAUSES} more" if said[_MOST_CAUSES:] else "")


def differences(plan: Plan) -> list[Difference]:
    account = plan.file.account.number
    found = [
        Difference(
            account,
            f"{each.draft.inputs.month.short} bill",
            _why(each),
            sum(old.header.total_cents for old in each.old),
            to_cents(each.draft.bill.total),
        )
        for each in plan.rebills
    ]
    for old, new in plan.late:
        unpaid = (dollars(max(each.late_on_cents or 0, 0)) for each in (new, old))
        what = f"Late charge of {words.day(next(each.day for each in plan.file.entries if each.id == old.place))}"
        found.append(Difference(account, what, "On {} unpaid, not {}".format(*unpaid), old.cents(), new.cents()))
    return found


def letter(office: Office, file: AccountFile, what: str, found: Sequence[Difference], bills: int) -> Paper:
    """`file` is as it stands after the correction."""
    old, new = sum(each.old for each in found), sum(each.new for each in found)
    rows = [
        (f"{each.what}. {each.why}.", dollars(each.old), dollars(each.new), signed(from_cents(each.new - each.old)))
        for each in found
    ]
    rows.append(("In all", dollars(old), dollars(new), signed(from_cents(new - old))))
    effect = f"are {dollars(abs(new - old))} {'lower' if new < old else 'higher'}" if new != old else "stay the same"
    if file.balance > 0:
        added = next(
            (each.due_on for each in reversed(file.entries) if each.kind == EntryKind.BILL and each.due_on), None
        )
        stands = f"Your balance is now {dollars(file.balance)}."
        stands += f" What the correction adds is due on {words.day(added)}." if added and new > old else ""
    else:
        stands = f"Your account is now {dollars(-file.balance)} in credit." if file.balance else "You now owe nothing."
    return Paper(
        office.letterhead,
        "Correction",
        office.today,
        file.heading,
        f"We have corrected {words.count(bills, 'bill')}. Your charges {effect}.",
        (what, f"Each bill below is cancelled and replaced. All that you have paid still counts. {stands}"),
        (Panel("What changed", tuple(rows), ("", "Was", "Now", "Difference"), totalled=True),),
        small_print=("Ask us for a copy of any of the new bills, or of the old ones.",),
        mail_to=file.mail_to,
        marks=papers.marks_of(office),
    )
