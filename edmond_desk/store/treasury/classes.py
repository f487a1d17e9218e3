"""The utility's own revenue classes, and the class of each schedule."""

from collections.abc import Mapping

from sqlalchemy import select

from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.values.office.classes import SUPPLIED_CLASSES, RevenueClass

# Nearly every screen and write reads these, so each is built once.
_CLASSES = select(t.revenue_class).order_by(t.revenue_class.c.name)
_OF_SCHEDULES = select(t.schedule_class)


def by_key(db: Db) -> dict[str, RevenueClass]:
    """The supplied ones, and then the utility's own."""
    return {known.key: known for known in (*SUPPLIED_CLASSES, *rows.fetch(db, RevenueClass, _CLASSES))}


def put(db: Db, revenue_class: RevenueClass) -> None:
    rows.put(db, t.revenue_class, revenue_class)


def of_schedules(db: Db) -> dict[str, str]:
    return dict(db.execute(_OF_SCHEDULES).all())


def set_of_schedules(db: Db, by_schedule: Mapping[str, str]) -> None:
    """Other schedules keep theirs, and a blank takes one away."""
    db.execute(t.schedule_class.delete().where(t.schedule_class.c.schedule.in_(list(by_schedule))))
    chosen = [{"schedule": schedule, "revenue_class": key} for schedule, key in by_schedule.items() if key]
    rows.insert_values(db, t.schedule_class, chosen)
