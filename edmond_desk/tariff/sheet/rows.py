"""What a rate sheet says of one version of a schedule."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from enum import StrEnum

from edmond_desk.tariff.kinds import WINTER_APPLIES_FROM, WINTER_MONTHS
from edmond_desk.values.measures import VOLUMES, MeasureKind
from edmond_desk.values.record import Record

ALL_MONTHS = frozenset(range(1, 13))


class SheetColumn(StrEnum):
    """Each value is its heading. Those after `Default` are exported only where a schedule uses them."""

    ISSUER = "Issuer"
    SCHEDULE = "Schedule"
    SERVICE = "Service"
    EFFECTIVE = "Effective"
    CHARGE = "Charge"
    PER = "Per"
    MONTHS = "Months"
    METER_SIZE = "Meter Size"
    UP_TO = "Up To"
    PRICE = "Price"
    DEFAULT = "Default"
    WINTER_MONTHS = "Winter Months"
    APPLIES_FROM = "Applies From"
    CAP = "Cap"
    ACTUAL_IF_LESS = "Actual If Less"
    ROUND_DOWN = "Round Down"
    NAME = "Name"
    AUTHORITY = "Authority"
    CLASS = "Class"
    SPANISH = "Spanish"


class Per(StrEnum):
    MONTH = "month"
    DAY = "day"
    UNIT = "unit"
    KWH = "kWh"
    KW = "kW"
    GALLONS = "1000 gal"
    CCF = "CCF"
    WINTER_GALLONS = "1000 gal winter average"
    WINTER_CCF = "CCF winter average"
    MINIMUM = "minimum"


METERED = {
    Per.KWH: MeasureKind.KWH.value,
    Per.KW: MeasureKind.KW.value,
    Per.GALLONS: MeasureKind.GALLONS.value,
    Per.CCF: MeasureKind.CUBIC_FEET.value,
}
AVERAGED = {Per.WINTER_GALLONS: METERED[Per.GALLONS], Per.WINTER_CCF: METERED[Per.CCF]}
MEASURE_OF = METERED | AVERAGED


class PriceRow(Record, frozen=True):
    """A `price` that is text names a factor. `row` is its number in the file, if it came from one."""

    charge: str
    per: Per
    price: Decimal | str
    months: frozenset[int] = ALL_MONTHS
    meter_size: str = ""
    up_to: Decimal | None = None
    row: int = 0
    sheet: str = ""

    @property
    def is_factor(self) -> bool:
        return isinstance(self.price, str)


class WinterTerms(Record, frozen=True):
    default: Decimal | None = None
    months: frozenset[int] = frozenset(WINTER_MONTHS)
    applies_from: int = WINTER_APPLIES_FROM
    cap: Decimal | None = None
    actual_if_less: bool = False


class SheetSchedule(Record, frozen=True):
    """A blank `issuer` is the utility. A blank `name` is the previous version's."""

    issuer: str
    code: str
    service: str
    effective: date | None
    rows: tuple[PriceRow, ...]
    winter: WinterTerms = WinterTerms()
    round_down: bool = False
    name: str = ""
    authority: str = ""
    revenue_class: str = ""
    spanish: dict[str, str] = {}
    """By the charge's label."""

    @property
    def charges(self) -> list[list[PriceRow]]:
        """The rows of each charge, which are its blocks."""
        found = defaultdict(list)
        for row in self.rows:
            found[row.charge.casefold(), row.months, row.meter_size].append(row)
        return list(found.values())

    @property
    def sizes(self) -> list[str]:
        return list(dict.fromkeys(row.meter_size for row in self.rows if row.meter_size))

    @property
    def volume(self) -> str:
        return next((MEASURE_OF[row.per] for row in self.rows if MEASURE_OF.get(row.per) in VOLUMES), "")

    @property
    def prices(self) -> object:
        """All that decides a bill's amounts, whatever the order of the rows and however the months are divided."""
        rows = {
            (row.charge, row.per, row.price, month, row.meter_size, row.up_to)
            for row in self.rows
            for month in row.months
        }
        return self.service, rows, self.winter, self.round_down
