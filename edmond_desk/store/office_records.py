"""The utility's own records: settings, tariffs, factors, market prices and the log of changes."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal

from sqlalchemy import Executable, Table, bindparam, func, select

from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.values.office.utility import (
    Cycle,
    FactorValue,
    Fee,
    RiderSetup,
    TariffText,
    Utility,
)
from edmond_desk.values.period import RevenueMonth, Span

# Nearly every screen and write reads these, so each is built once.
_UTILITY = select(t.utility)
_HOLIDAY_DATES = select(t.holiday_date).order_by(t.holiday_date.c.day)
_OFFERED = select(t.offered.c.schedule)
_FACTORS = select(t.factor).order_by(t.factor.c.key, t.factor.c.month)
_RIDERS = select(t.rider).order_by(t.rider.c.first_month, t.rider.c.key)
_CYCLES = select(t.cycle)
_CLOSED_TO = select(func.max(t.closed_month.c.month))
_BILLED_VERSIONS = select(t.tariff_version.c.schedule, t.tariff_version.c.effective).where(t.tariff_version.c.billed_on)


def utility(db: Db) -> Utility:
    return rows.fetch(db, Utility, _UTILITY)[0]


def add_utility(db: Db, record: Utility) -> None:
    rows.insert(db, t.utility, record)


def save_utility(db: Db, record: Utility) -> None:
    rows.save(db, t.utility, record)


def add_logo(db: Db, image: bytes) -> int:
    return rows.insert_row(db, t.logo, {"image": image})


def logo(db: Db, logo_id: int | None) -> bytes | None:
    return db.execute(select(t.logo.c.image).where(t.logo.c.id == logo_id)).scalar() if logo_id else None


def holiday_dates(db: Db) -> list[tuple[str, date]]:
    return [(name, day) for name, day in db.execute(_HOLIDAY_DATES)]


def set_holiday_date(db: Db, name: str, year: int, day: date | None) -> None:
    within = t.holiday_date.c.day.between(date(year, 1, 1), date(year, 12, 31))
    db.execute(t.holiday_date.delete().where(t.holiday_date.c.name == name, within))
    rows.insert_values(db, t.holiday_date, [{"name": name, "day": day}] if day else [])


def tariff_serial(db: Db) -> int:
    return rows.next_id(db, t.tariff_version) - 1


def tariff_texts(db: Db, serial: int | None = None) -> list[TariffText]:
    """Each version as it stood at that serial number. A later row replaces it, and one with no text withdraws it."""
    stored = rows.fetch(db, TariffText, select(t.tariff_version).order_by(t.tariff_version.c.id))
    latest = {
        (version.schedule, version.effective): version for version in stored if serial is None or version.id <= serial
    }
    return [version for version in latest.values() if version.text]


def billed_versions(db: Db) -> frozenset[tuple[str, date | None]]:
    return frozenset((schedule, day) for schedule, day in db.execute(_BILLED_VERSIONS))


def add_tariffs(db: Db, texts: Sequence[TariffText]) -> None:
    rows.insert_all(db, t.tariff_version, texts)


def offered(db: Db) -> frozenset[str]:
    return frozenset(db.execute(_OFFERED).scalars().all())


def set_offered(db: Db, schedules: Iterable[str]) -> None:
    db.execute(t.offered.delete())
    rows.insert_values(db, t.offered, [{"schedule": schedule} for schedule in sorted(schedules)])


def factors(db: Db) -> list[FactorValue]:
    return rows.fetch(db, FactorValue, _FACTORS)


def put_factor(db: Db, value: FactorValue) -> None:
    rows.put(db, t.factor, value)


def add_factors(db: Db, values: Sequence[FactorValue]) -> None:
    rows.insert_all(db, t.factor, values)


def remove_factor(db: Db, key: str, month: RevenueMonth) -> None:
    db.execute(t.factor.delete().where(t.factor.c.key == key, t.factor.c.month == month))


def _marking(table: Table, name: str, date_column: str) -> Executable:
    same = (table.c[name] == bindparam("named"), table.c[date_column].is_not_distinct_from(bindparam("of")))
    return table.update().where(*same, ~table.c.billed_on).values(billed_on=True)


_MARK_FACTOR, _MARK_VERSION = _marking(t.factor, "key", "month"), _marking(t.tariff_version, "schedule", "effective")


def mark_billed_on(
    db: Db, used: Iterable[tuple[str, RevenueMonth]], versions: Iterable[tuple[str, date | None]]
) -> None:
    """From here on these factors and tariff versions cannot be changed."""
    if factors := [{"named": key, "of": month} for key, month in used]:
        db.execute(_MARK_FACTOR, factors)
    if dated := [{"named": schedule, "of": effective} for schedule, effective in versions]:
        db.execute(_MARK_VERSION, dated)


def riders(db: Db) -> list[RiderSetup]:
    return rows.fetch(db, RiderSetup, _RIDERS)


def put_rider(db: Db, rider: RiderSetup) -> None:
    rows.put(db, t.rider, rider)


def market_prices(db: Db, node: str, span: Span) -> dict[int, Decimal]:
    price = t.market_price.c
    query = select(price.hour_start, price.price).where(
        price.node == node, price.hour_start.between(span[0], span[1] - 1)
    )
    return {start: value for start, value in db.execute(query)}  # noqa: C416


def add_market_prices(db: Db, node: str, prices: Mapping[int, Decimal]) -> None:
    values = [{"node": node, "hour_start": start, "price": price} for start, price in prices.items()]
    rows.insert_values(db, t.market_price, values)


def recurring_labels(db: Db) -> list[str]:
    return sorted(db.execute(select(t.recurring_charge.c.label).distinct()).scalars())


def fees(db: Db) -> list[Fee]:
    return rows.fetch(db, Fee, select(t.fee).order_by(t.fee.c.label, t.fee.c.id))


def save_fee(db: Db, fee: Fee) -> None:
    rows.save(db, t.fee, fee)


def cycles(db: Db) -> list[Cycle]:
    return sorted(rows.fetch(db, Cycle, _CYCLES), key=lambda cycle: (len(cycle.name), cycle.name))


def put_cycle(db: Db, cycle: Cycle) -> None:
    rows.put(db, t.cycle, cycle)


def closed_to(db: Db) -> RevenueMonth | None:
    """The last month that has been closed."""
    return db.execute(_CLOSED_TO).scalar()


def serial(db: Db) -> tuple[int, int]:
    """Every write logs a change or posts an entry, so while this stays the same, so does all else."""
    return rows.next_id(db, t.change), rows.next_id(db, t.entry)


def has_accounts(db: Db) -> bool:
    return db.execute(select(func.max(t.account.c.id))).scalar() is not None
