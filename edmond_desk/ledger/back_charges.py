"""What an adjustment adds to, or takes off, a month that another system billed. There is no bill here to replace."""

from decimal import Decimal

from edmond_desk.rating.bill import Line
from edmond_desk.rating.inputs import BillInputs
from edmond_desk.values.record import Record


class BackCharge(Record, frozen=True):
    """One service's month. `lines` are the new ones, and the old ones with their signs turned."""

    inputs: BillInputs
    lines: tuple[Line, ...]
    kwh: Decimal | None
    district_id: int | None
