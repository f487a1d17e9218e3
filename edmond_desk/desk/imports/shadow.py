"""The shadow run: the old system's bills, priced again here, with each difference listed. It stores nothing."""

from collections.abc import Iterator

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.loader import batches, load_files
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.imports.kinds.history import old_bill
from edmond_desk.desk.pricing.next_bill import sources_for
from edmond_desk.desk.pricing.whole_bill import fed_by
from edmond_desk.ledger.reports import CellKind, Heading, Report, headings, tabulated
from edmond_desk.rating.calculator import price_bill
from edmond_desk.rating.inputs import BillInputs, Past, State
from edmond_desk.store import imports
from edmond_desk.values import words
from edmond_desk.values.figures import money, to_cents
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.progress import Progress, no_progress
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class ShadowBill(Record, frozen=True):
    """With no `new_cents`, `remarks` say why it could not be priced."""

    account: str
    name: str
    month: RevenueMonth
    old_cents: int
    new_cents: int | None
    remarks: str


def _shadows(office: Office, account: AccountFile, file: ServiceFile) -> Iterator[ShadowBill]:
    """On today's riders, tax rates and factors for those months, so that a fault in setting them up shows here."""
    state, sources = State(), sources_for(office, file)
    for stored in file.old_bills:
        was = stored.inputs
        old = old_bill(office, file, was.period, was.month, was.usage, was.schedule, stored.cents)
        inputs = replace(old.inputs, served_since=file.start)
        try:
            inputs = _with_water(office, account, inputs)
            if not old.levies_known:
                office.taxed(inputs, file.premise)
            bill, after = price_bill(inputs, state, sources)
            lines = "; ".join(f"{line.label} {money(line.amount)}" for line in bill.lines)
            new_cents, remarks, carry = to_cents(bill.total), " ".join([f"{lines}.", *bill.flags]), after.carry
        except Refusal as refusal:
            new_cents, remarks, carry = None, refusal.message, state.carry
        state = State((*state.history, Past(inputs, old.past.retail)), carry)
        if stored.cents is not None:
            remarks = f"{file.service.label}: {remarks}" if len(account.services) > 1 else remarks
            yield ShadowBill(file.account.number, file.customer.name, was.month, stored.cents, new_cents, remarks)


def _with_water(office: Office, account: AccountFile, inputs: BillInputs) -> BillInputs:
    """For a service that is billed on another's meter, such as sewer."""
    key = office.tariffs.newest(inputs.schedule).metered_by if inputs.schedule else ""
    water = [old.inputs for service in account.services if service.key == key for old in service.old_bills]
    same_month = next((billed for billed in water if billed.month == inputs.month), None)
    return fed_by(office, inputs, same_month, water) if same_month else inputs


class ShadowRun(Record, frozen=True):
    compared: int
    listed: list[ShadowBill]

    @property
    def unpriced(self) -> int:
        return sum(bill.new_cents is None for bill in self.listed)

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
                bill.account,
                bill.name,
                bill.month.short,
                bill.old_cents,
                bill.new_cents,
                None if bill.new_cents is None else bill.new_cents - bill.old_cents,
                bill.remarks,
            )
            for bill in self.listed
        )
        remark = "In an account's first year on record, ratchets and minimums leave out the months before it."
        return tabulated("Shadow run", self.summary, columns, rows, remark, ["Old system", "Here"])


def shadow_run(desk: Desk, progress: Progress = no_progress) -> ShadowRun:
    compared, listed = 0, []
    with desk.reading_whole(progress) as db:
        office = load_office(desk, db)
        for ids in batches(imports.ids_with_old_bills(db), progress, size=20):
            services = ((file, service) for file in load_files(db, ids) for service in file.services)
            for shadow in (bill for file, service in services for bill in _shadows(office, file, service)):
                compared += 1
                if shadow.new_cents != shadow.old_cents:
                    listed.append(shadow)
    return ShadowRun(compared, listed)
