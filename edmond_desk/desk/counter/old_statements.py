"""The old system's bills, which are imported service by service, put together as the customer had them."""

from collections import defaultdict

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.ledger.issued import OldBill
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.record import Record


class OldStatement(Record, frozen=True):
    month: RevenueMonth
    parts: list[OldBill]
    """In the order of a bill's sections."""

    @property
    def cents(self) -> int | None:
        """None if any part's amount is not on record."""
        known = [part.cents for part in self.parts if part.cents is not None]
        return sum(known) if len(known) == len(self.parts) else None


def old_statements(file: AccountFile) -> list[OldStatement]:
    """Oldest first. A service's second bill in one month is a statement of its own."""
    found: dict[tuple[RevenueMonth, int], list[OldBill]] = defaultdict(list)
    for service in file.services:
        seen: dict[RevenueMonth, int] = defaultdict(int)
        for old in service.old_bills:
            found[old.inputs.month, seen[old.inputs.month]].append(old)
            seen[old.inputs.month] += 1
    return [OldStatement(key[0], found[key]) for key in sorted(found)]
