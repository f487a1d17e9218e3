"""The schedules on hand, and which version of each is in force when."""

from collections.abc import Iterable
from datetime import date

from edmond_desk.tariff.model import Tariff
from edmond_desk.values import words
from edmond_desk.values.period import Period
from edmond_desk.values.refusal import Refusal


class Library:
    def __init__(self, tariffs: Iterable[Tariff]) -> None:
        """Of two versions with one effective date, the later in `tariffs` stands."""
        latest = {(tariff.id, tariff.effective or date.min): tariff for tariff in tariffs}
        self._versions: dict[str, list[Tariff]] = {}
        self._as_of: dict[date, Library] = {}
        for key in sorted(latest):
            self._versions.setdefault(key[0], []).append(latest[key])

    def __contains__(self, schedule: str) -> bool:
        return schedule in self._versions

    def all_newest(self) -> list[Tariff]:
        return [versions[-1] for versions in self._versions.values()]

    def with_version(self, tariff: Tariff) -> "Library":
        """That version in place of all the schedule's others, for any date."""
        others = (other for versions in self._versions.values() for other in versions if other.id != tariff.id)
        return Library([*others, tariff.model_copy(update={"effective": None})])

    def versions(self, schedule: str) -> list[Tariff]:
        if schedule in self._versions:
            return self._versions[schedule]
        for tariff in self.all_newest():
            if schedule in tariff.stands_in_for:
                return self._versions[tariff.id]
        raise Refusal(
            f"There is no schedule {words.quoted(schedule)}. Import its tariff file, or use "
            f"{words.series(self._versions, 'or')}."
        )

    def newest(self, schedule: str) -> Tariff:
        return self.versions(schedule)[-1]

    def on(self, schedule: str, day: date) -> Tariff:
        """The version in force on a day, or the first if none was yet."""
        versions = self.versions(schedule)
        for version in reversed(versions):
            if (version.effective or date.min) <= day:
                return version
        return versions[0]

    def before(self, schedule: str, effective: date | None) -> Tariff | None:
        """The version that one with that effective date would follow."""
        versions = self._versions.get(schedule, ())
        return next((old for old in reversed(versions) if (old.effective or date.min) < (effective or date.min)), None)

    def during(self, schedule: str, period: Period) -> list[tuple[Tariff, int]]:
        """Each version in force within a period, with its number of days."""
        versions = self.versions(schedule)
        first, newest = versions[0], versions[-1]
        if (newest.effective or date.min) <= period.start:
            return [(newest, period.days)]
        if first.effective and period.start < first.effective:
            raise Refusal(
                f"{first.code} takes effect on {words.day(first.effective)}, and this period starts on "
                f"{words.day(period.start)}. Import the earlier version of the schedule, or check the dates."
            )
        starts = [max(version.effective or date.min, period.start) for version in versions]
        ends = [*starts[1:], period.end]
        days = ((min(end, period.end) - start).days for start, end in zip(starts, ends, strict=True))
        return [(version, count) for version, count in zip(versions, days, strict=True) if count > 0]

    def as_of(self, day: date) -> "Library":
        """Each schedule's version of that day, made to apply to any date: an estimate "at today's rates"."""
        if day not in self._as_of:
            undated = (self.on(schedule, day).model_copy(update={"effective": None}) for schedule in self._versions)
            self._as_of[day] = Library(undated)
        return self._as_of[day]
