"""Believable usage. Floats only shape it; what is stored is whole dial counts and whole mWh."""

import math
from decimal import Decimal
from random import Random

import numpy as np

from edmond_desk.desk.demo.roster import Hookup, LoadShape, Profile
from edmond_desk.metering.intervals import Channel
from edmond_desk.values.measures import DELIVERED, GENERATED, REACTIVE, RECEIVED, Flow
from edmond_desk.values.period import Period

_STANDARD_TIME = -6 * 3600


def _summer(day_of_year: float) -> float:
    """From −1 in late January to 1 in late July."""
    return math.cos((day_of_year - 207) * 2 * math.pi / 365)


def month_usage(profile: Profile, period: Period, has_on_peak: bool, random: Random) -> dict[str, float]:
    season = _summer(period.start.timetuple().tm_yday + 15)
    hours = period.days * 24
    # A home has air conditioning in summer and some heating in winter, and uses least in between.
    weather = 0.78 + 0.28 * season + 0.44 * season**2 if profile.is_home else 1 + 0.22 * season
    kwh = profile.kwh * period.days / 30 * weather * random.uniform(0.93, 1.07)
    summer_gain = 0.25 if profile.output < 0.3 else 0  # Only solar panels run so little.
    generated = profile.generator_kw * hours * profile.output * (1 + summer_gain * season) * random.uniform(0.96, 1.04)
    used_on_site = min(0.35 * kwh, generated * 0.6)
    delivered, received = kwh - used_on_site, generated - used_on_site
    in_season = 1 if has_on_peak else 0
    usage = {
        "kwh": delivered,
        "on_peak_kwh": delivered * profile.on_peak_share * in_season * random.uniform(0.9, 1.1),
        "kw": kwh / hours / profile.load_factor * random.uniform(0.95, 1.08),
        "kvarh": kwh * profile.kvarh_share * random.uniform(0.95, 1.05),
        "received_kwh": received,
        "received_on_peak_kwh": received * 0.2 * in_season,
        "generated_kwh": generated,
        "generated_on_peak_kwh": generated * 0.22 * in_season,
    }
    return usage | profile.fixed.get(str(period.default_month.month), {})


def month_gallons(hookup: Hookup, period: Period, random: Random) -> int:
    """In tens, as a water meter is read. Lawns are watered from April to October."""
    watering = max(_summer(period.start.timetuple().tm_yday + 15) + 0.2, 0) / 1.2
    gallons = hookup.indoors * random.uniform(0.9, 1.1) + hookup.outdoors * watering * random.uniform(0.85, 1.15)
    return round(gallons * period.days / 300) * 10


def daily_maxima(profile: Profile, period: Period, random: Random) -> list[Decimal]:
    """Nothing on most days, and the plant's whole load while the generator is down."""
    first, days = random.randrange(period.days), random.choice((1, 2, 2, 3, 4, 12))
    return [
        Decimal(round(profile.generator_kw * random.uniform(0.55, 0.78)) if first <= day < first + days else 0)
        for day in range(period.days)
    ]


def interval_load(profile: Profile, span: tuple[int, int], random: Random) -> dict[Flow, Channel]:
    step = 3600 if profile.load is LoadShape.SOLAR else 900
    starts = np.arange(*span, step, dtype=np.int64)
    clock = starts + _STANDARD_TIME
    hour, day = clock % 86400 / 3600, clock // 86400
    season = np.cos((day % 365.2425 - 207) * 2 * np.pi / 365)
    noise = np.random.RandomState(random.getrandbits(32))
    working = ((day + 3) % 7 < 5) * np.exp(-(((hour - 12.5) / 5) ** 4))
    shape = (0.55 + 1.25 * working * (1 + 0.3 * season)) * noise.uniform(0.93, 1.07, len(starts))
    kw = shape * profile.kwh / 720 / shape.mean()
    daily_chance = noise.uniform(0, 1, int(day[-1] - day[0]) + 1)[day - day[0]]
    if profile.load is LoadShape.PLANT:
        power = {DELIVERED: np.maximum(kw - profile.generator_kw * (daily_chance > 0.1), 0)}
    elif profile.load is LoadShape.SOLAR:
        sun = np.maximum(np.cos((hour - 12) * np.pi / (12 + 2.3 * season)), 0) * (abs(hour - 12) < 8)
        made = profile.generator_kw * 0.8 * sun * (0.45 + 0.55 * daily_chance)
        power = {DELIVERED: np.maximum(kw - made, 0), RECEIVED: np.maximum(made - kw, 0), GENERATED: made}
    else:
        power = {DELIVERED: kw, REACTIVE: kw * profile.kvarh_share}
    seconds = np.full(len(starts), step, dtype=np.int64)
    return {
        name: Channel(starts, seconds, np.rint(kilowatts * step / 3.6).astype(np.int64) * 1000)
        for name, kilowatts in power.items()
    }
