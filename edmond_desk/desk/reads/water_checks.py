"""Water use that looks like a leak or a stopped meter."""

from decimal import Decimal
from statistics import median

from edmond_desk.desk.admin.policies import PolicySection, whole_setting
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.metering.plausibility import Extreme, Outlier, UsageHistory
from edmond_desk.tariff.vocabulary import TariffKind
from edmond_desk.values.figures import HUNDRED, ONE, quantity, rounded
from edmond_desk.values.measures import MeasureKind, measure
from edmond_desk.values.office.policy import Policy
from edmond_desk.values.period import Period
from edmond_desk.values.services import WATER

_GALLONS_IN_A_CUBIC_FOOT = Decimal("7.48")
_FULL_PERIOD_DAYS, _RECENT_PERIODS = 20, 3
_YEAR_DAYS, _SAME_SEASON_DAYS = 365, 45
_LEAST_FOR_STOPPED = 500
"""Gallons. A meter that usually shows less than this in a period may well not turn over its lowest dial."""
_REREAD = "Check the read, or open a service order for a re-read."


class WaterReadLimits(Policy, frozen=True):
    key = "water_reads"
    leak_percent: int = 100
    least_gallons: int = 4000
    watering_percent: int = 400
    watering_from: int = 5
    watering_to: int = 10


WATER_READ_SECTION = PolicySection(
    WaterReadLimits,
    "Meters",
    "Possible leaks",
    (
        whole_setting("leak_percent", "Above the usual use by", 10, 2000, "Percent."),
        whole_setting("least_gallons", "And by at least", 0, 1_000_000, "Gallons. Cubic feet are converted."),
        whole_setting(
            "watering_percent", "In the watering season", 10, 2000, "Percent, if last summer is not on record."
        ),
        whole_setting("watering_from", "First month of watering", 1, 12, "From 1 to 12."),
        whole_setting("watering_to", "Last month of watering", 1, 12, "From 1 to 12."),
    ),
    "Water use beyond these limits is questioned before it is billed.",
    shown=lambda office: any(tariff.service == WATER for tariff in office.offered_tariffs(TariffKind.RETAIL)),
    bears_on_money=False,
)


def _is_watering(period: Period, limits: WaterReadLimits) -> bool:
    since_first = (period.default_month.month - limits.watering_from) % 12
    return since_first <= (limits.watering_to - limits.watering_from) % 12


def unusual_water(
    office: Office, file: ServiceFile, name: str, usage: Decimal, period: Period, history: UsageHistory
) -> Outlier | None:
    """Against the last few periods and this season last year, so that a lawn or a winter away is no surprise."""
    limits = office.policy(WaterReadLimits)
    scaled = [(past, value * period.days / past.days) for past, value in history if past.days >= _FULL_PERIOD_DAYS]
    if not scaled:
        return None
    gallons = _GALLONS_IN_A_CUBIC_FOOT if name == MeasureKind.CUBIC_FEET else ONE
    recent = [value for _, value in scaled[-_RECENT_PERIODS:]]
    season = [value for past, value in scaled if abs((period.end - past.end).days - _YEAR_DAYS) <= _SAME_SEASON_DAYS]
    most, least = max([median(recent), *season]), min([median(recent), *season])
    is_watering, is_second_meter = _is_watering(period, limits), file.key != file.service.kind
    percent = limits.watering_percent if is_watering and not season else limits.leak_percent
    if usage > most * (ONE + percent / HUNDRED) and (usage - most) * gallons >= limits.least_gallons:
        starts_watering = is_second_meter and is_watering and not season and not most
        return None if starts_watering else Outlier(Extreme.HIGH, usage, most, False, False)
    stands_empty = file.account.between_tenants or period.days < _FULL_PERIOD_DAYS
    if stands_empty or (is_second_meter and not is_watering and not season):
        return None
    is_stopped = not usage and recent[-1] and least * gallons >= _LEAST_FOR_STOPPED
    is_low = usage < least * (ONE - office.utility.read_limits.low_percent / HUNDRED) and usage < min(recent)
    # Use that falls at the end of summer is no surprise either.
    ends_watering = not season and _is_watering(scaled[-_RECENT_PERIODS:][0][0], limits)
    if is_stopped or (is_low and not ends_watering and (least - usage) * gallons >= limits.least_gallons):
        return Outlier(Extreme.LOW, usage, least, False, False)
    return None


def water_warning(name: str, outlier: Outlier) -> str:
    used, usual = (quantity(rounded(value, 0), measure(name).unit) for value in (outlier.figure, outlier.expected))
    if outlier.extreme is Extreme.HIGH:
        return f"Possible leak. The water meter shows {used}, where about {usual} is usual. {_REREAD}"
    if not outlier.figure:
        return f"Possible stopped meter. The water meter shows no use, where about {usual} is usual. {_REREAD}"
    return f"Low read. The water meter shows {used}, where about {usual} is usual. {_REREAD}"
