"""What the rate advisor keeps: kinds of buildings, the utility's own load model, and its PVWatts downloads."""

from collections.abc import Sequence

from sqlalchemy import select

from edmond_desk.advice.loads.buildings import Building
from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.encoding import JsonReader, to_json
from edmond_desk.values.solar import SolarYear

_building, _solar_year = JsonReader(Building), JsonReader(SolarYear)


def buildings(db: Db, account_ids: Sequence[int] | None = None) -> dict[int, Building]:
    """By account: of those, or of every account that has one."""
    query = select(t.building.c.account_id, t.building.c.body)
    if account_ids is not None:
        query = query.where(t.building.c.account_id.in_(account_ids))
    return {account_id: _building(body) for account_id, body in db.execute(query)}


def put_building(db: Db, account_id: int, building: Building) -> None:
    db.execute(t.building.delete().where(t.building.c.account_id == account_id))
    db.execute(t.building.insert(), {"account_id": account_id, "body": to_json(building)})


def own_model(db: Db) -> str | None:
    return db.execute(select(t.load_model.c.body)).scalar()


def set_own_model(db: Db, text: str | None) -> None:
    db.execute(t.load_model.delete())
    if text is not None:
        rows.insert_row(db, t.load_model, {"body": text})


def solar_years(db: Db) -> list[SolarYear]:
    query = select(t.solar_year.c.body).order_by(t.solar_year.c.id)
    return [_solar_year(body) for body in db.execute(query).scalars()]


def set_solar_years(db: Db, years: Sequence[SolarYear]) -> None:
    db.execute(t.solar_year.delete())
    rows.insert_values(db, t.solar_year, [{"body": to_json(year)} for year in years])


def accounts_with_intervals(db: Db) -> list[int]:
    query = (
        select(t.account.c.id)
        .join(t.meter, t.meter.c.premise_id == t.account.c.premise_id)
        .where(t.account.c.end.is_(None), t.meter.c.id.in_(select(t.interval_block.c.meter_id)))
    )
    return list(db.execute(query.distinct().order_by(t.account.c.id)).scalars())
