"""The shadow run: the old system's bills, priced again here, with each difference listed. It stores nothing."""

from collections.abc import Iterator
from dataclasses import dataclass

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import batches, load_files
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.imports.history import old_bill
from edmond_desk.desk.pricing.next_bill import sources_for
from edmond_desk.ledger.reports import CellKind, Heading, Report, headings, tabulated
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.inputs import Past, State
from edmond_desk.store import imports
from edmond_desk.values import words
from edmond_desk.values.figures import money, to_cents
from edmond_desk.values.period import DAY, RevenueMonth
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.refusal import Refusal


@dataclass(frozen=True)
class Shadow:
    """With no cents of `ours`, `says` is why it could not be priced."""

    account: str
    name: str
    month: RevenueMonth
    theirs: int
    ours: int | None
    says: str


def _shadows(office: Office, file: AccountFile) -> Iterator[Shadow]:
    """On today's riders, tax rates and factors for those months, so that a fault in setting them up shows here."""
    state, sources = State(), sources_for(office, file)
    for stored in file.old_bills:
        was = stored.inputs
        old = old_bill(office, file, was.period, was.month, was.usage, was.schedule, stored.cents)
        inputs = replace(old.inputs, served_since=file.account.start)
        try:
            if not old.levies_known:
                office.levies(file.premise, inputs.period.end - DAY)
            bill, after = price_bill(inputs, state, sources)
            lines = "; ".join(f"{line.label} {money(line.amount)}" for line in bill.lines)
            ours, says, carry = to_cents(bill.total), " ".join([f"{lines}.", *bill.flags]), after.carry
        except Refusal as refusal:
            ours, says, carry = None, refusal.message, state.carry
        state = State((*state.history, Past(inputs, old.past.retail)), carry)
        if stored.cents is not None:
            yield Shadow(file.account.number, file.customer.name, was.month, stored.cents, ours, says)


@dataclass(frozen=True)
class ShadowRun:
    compared: int
    listed: list[Shadow]

    @property
    def unpriced(self) -> int:
        return sum(each.ours is None for each in self.listed)

    @property
    def summary(self) -> str:
        if not self.compared:
            return "No history with billed amounts has been imported"
        agree, differ = self.compared - len(self.listed), len(self.listed) - self.unpriced
        return (
            f"{words.count(self.compared, 'old bill')}: "
            f"{agree:,} the same, {differ:,} different, {self.unpriced:,} not priced"
        )

    @property
    def report(self) -> Report:
        columns = (
            *headings(CellKind.TEXT, "Account", "Name", "Month"),
            *headings(CellKind.MONEY, "Old system", "Here", "Difference"),
            Heading("As priced here"),
        )
        rows = (
            (
                each.account,
                each.name,
                each.month.short,
                each.theirs,
                each.ours,
                None if each.ours is None else each.ours - each.theirs,
                each.says,
            )
            for each in self.listed
        )
        remark = "In an account's first year on record, a ratchet or a minimum cannot see the months before it."
        return tabulated("Shadow run", self.summary, columns, rows, remark, ["Old system", "Here"])


def shadow_run(desk: Desk, progress: Progress = no_progress) -> ShadowRun:
    compared, listed = 0, []
    with desk.database.reading() as db:
        office = load_office(desk, db)
        for ids in batches(imports.ids_with_old_bills(db), progress, size=20):
            for shadow in (each for file in load_files(db, ids) for each in _shadows(office, file)):
                compared += 1
                listed += [shadow] if shadow.ours != shadow.theirs else []
    return ShadowRun(compared, listed)
