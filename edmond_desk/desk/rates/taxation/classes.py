"""The utility's own revenue classes, and which class each schedule's services are in."""

from collections.abc import Mapping
from itertools import count

from edmond_desk.desk.core.controls import concede
from edmond_desk.desk.core.forms import differences
from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.store.backends.database import Db
from edmond_desk.store.treasury import classes
from edmond_desk.values import words
from edmond_desk.values.issuers import without_issuer
from edmond_desk.values.office.classes import NO_CLASS, SUPPLIED_CLASSES, RevenueClass, Sector
from edmond_desk.values.office.concessions import Concession
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class SaveClass(Record, frozen=True):
    """With no `key`, it adds a class."""

    key: str
    name: str
    sector: Sector
    reason: str


class ClassSaved(Record, frozen=True):
    revenue_class: RevenueClass


class ClassifySchedules(Record, frozen=True):
    """A blank class leaves it to each address's use."""

    by_schedule: dict[str, str]
    reason: str


class SchedulesClassified(Record, frozen=True):
    changed: int


def save_class(desk: Desk, command: SaveClass) -> ClassSaved:
    with desk.writing("change the revenue classes") as db:
        known = classes.by_key(db)
        if (was := known.get(command.key)) in SUPPLIED_CLASSES:
            raise Refusal("The four supplied classes cannot be changed. Add a class of your own instead.", "name")
        taken = (NO_CLASS, *(other.name for other in known.values() if other != was))
        if command.name.casefold() in map(str.casefold, taken):
            raise Refusal("Another class has that name. Choose a different one.", "name")
        key = was.key if was else next(key for number in count(1) if (key := f"own_{number}") not in known)
        classes.put(db, saved := RevenueClass(key, command.name, command.sector))
        desk.log(db, "Revenue class", command.reason, _described(was) if was else "", _described(saved))
        return ClassSaved(saved)


def _described(revenue_class: RevenueClass) -> str:
    return f"{revenue_class.name}, in the {revenue_class.sector} sector"


def classify_schedules(desk: Desk, command: ClassifySchedules) -> SchedulesClassified:
    with desk.writing("change the revenue classes") as db:
        changed = apply_schedule_classes(desk, db, load_office(desk, db), command.by_schedule, command.reason)
        if changed:  # Not in `apply_schedule_classes`, which a clerk's preview of a rate sheet runs too.
            what = f"Revenue class of {words.count(changed, 'schedule')}"
            concede(desk, db, Concession.PRICES, None, None, what, command.reason)
        return SchedulesClassified(changed)


def apply_schedule_classes(desk: Desk, db: Db, office: Office, by_schedule: Mapping[str, str], reason: str) -> int:
    """Returns how many changed."""
    was = office.schedule_classes
    changed = {schedule: key for schedule, key in by_schedule.items() if key != was.get(schedule, "")}
    for schedule, key in changed.items():
        if key and key not in office.classes:
            raise Refusal("Choose the class from the list.", schedule)
    if changed:
        classes.set_of_schedules(db, changed)
        before, after = ({name: office.class_name(side.get(name, "")) for name in changed} for side in (was, changed))
        labels = {schedule: without_issuer(schedule) for schedule in changed}
        desk.log(db, "Revenue classes of schedules", reason, *differences(before, after, labels))
    return len(changed)


def class_named(office: Office, text: str) -> str:
    """The key of the class that a file or a clerk names, in any letter case."""
    wanted = " ".join(text.split()).casefold()
    if found := next((known for known in office.classes.values() if known.name.casefold() == wanted), None):
        return found.key
    names = ", ".join(known.name for known in office.classes.values())
    raise Refusal(
        f"There is no revenue class named {words.quoted(text)}. Use one of these, or add it under Revenue Classes: "
        f"{names}."
    )
