"""The closed sets of words in a tariff file. They stand apart from the model, which is slow to import."""

from enum import StrEnum

SEASON = "season"
"""The one name in a condition that is neither a fact nor a quantity."""
METER_SIZE, UNITS = "meter_size", "units"
"""The facts that hold a water meter's size, and a count of carts or dwellings."""
MOST_PER_KWH = 3
"""In dollars. A price that is typed any higher was meant as cents."""
TRUE, FALSE = "true", "false"
"""A yes-or-no fact's value. Facts of every kind are kept as text."""


class Group(StrEnum):
    """What a line of a bill is for. The last four come from the account, so no schedule may use them."""

    CUSTOMER = "customer"
    DEMAND = "demand"
    ENERGY = "energy"
    VOLUME = "volume"
    MINIMUM = "minimum"
    REACTIVE = "reactive"
    FUEL = "fuel"
    RIDER = "rider"
    CREDIT = "credit"
    DISCOUNT = "discount"
    PURCHASE = "purchase"
    GUARANTEE = "guarantee"
    RECURRING = "recurring"
    UNTAXED = "untaxed"
    FRANCHISE = "franchise"
    TAX = "tax"


ACCOUNT_GROUPS = (Group.RECURRING, Group.UNTAXED, Group.FRANCHISE, Group.TAX)


class TariffKind(StrEnum):
    RETAIL = "retail"
    GENERATION = "generation"


class FactKind(StrEnum):
    YES_NO = "yes_no"
    WHOLE = "whole"
    NUMBER = "number"
    MONEY = "money"
    CHOICE = "choice"
    MONTH = "month"
    SCHEDULE = "schedule"
    METER_SIZE = "meter_size"


class FactorUnit(StrEnum):
    PER_KWH = "$/kWh"
    PER_KW = "$/kW"
    PER_1000_GAL = "$/1000 gal"
    PER_CCF = "$/CCF"
    DOLLARS = "$"
    RATIO = "ratio"


class Frequency(StrEnum):
    """How often a fixed charge or a minimum applies."""

    DAY = "day"
    MONTH = "month"
    YEAR = "year"


class Weekdays(StrEnum):
    """The days of the week that a time-of-use window covers."""

    ALL = "all"
    WEEKDAYS = "weekdays"
    WEEKENDS = "weekends"


class Averaging(StrEnum):
    """Whether a demand window is any run of minutes, or a block by the clock."""

    SLIDING = "sliding"
    CLOCK = "clock"


class EnergyFlow(StrEnum):
    DELIVERED = "delivered"
    RECEIVED = "received"
    GENERATED = "generated"


class FederalHoliday(StrEnum):
    NEW_YEARS_DAY = "New Year's Day"
    MARTIN_LUTHER_KING_DAY = "Martin Luther King Jr. Day"
    WASHINGTONS_BIRTHDAY = "Washington's Birthday"
    MEMORIAL_DAY = "Memorial Day"
    JUNETEENTH = "Juneteenth"
    INDEPENDENCE_DAY = "Independence Day"
    LABOR_DAY = "Labor Day"
    COLUMBUS_DAY = "Columbus Day"
    VETERANS_DAY = "Veterans Day"
    THANKSGIVING_DAY = "Thanksgiving Day"
    CHRISTMAS_DAY = "Christmas Day"
