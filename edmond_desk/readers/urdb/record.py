"""A record of the OpenEI Utility Rate Database, under one spelling of each field, with each value checked."""

import re
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

from edmond_desk.readers.sheets.text import parse_json
from edmond_desk.values import typed, words
from edmond_desk.values.figures import ZERO
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_SPELLINGS = {
    "ratename": "name",
    "utilityname": "utility",
    "effectivedate": "startdate",
    "id": "label",
    "coincidentrateschedule": "coincidentschedule",
    "demandunit": "demandunits",
    "flatdemandunits": "flatdemandunit",
    "demandrateunits": "demandrateunit",
    "demandreactpwrcharge": "demandreactivepowercharge",
    "fueladjustmentmonthly": "fueladjustmentsmonthly",
    "demandmin": "peakkwcapacitymin",
    "demandmax": "peakkwcapacitymax",
    "demandhist": "peakkwcapacityhistory",
    "energymin": "peakkwhusagemin",
    "energymax": "peakkwhusagemax",
    "energyhist": "peakkwhusagehistory",
}
_NO_LIMIT = Decimal(10) ** 11
_PRICE_LIKE = re.compile("charge|struct|rate|adjust|price|ratchet|lookback|fee")


CANNOT_BILL = "Set the schedule up under Rate Schedules from the utility's filed tariff instead."
"""The remedy for what cannot be read. Leaving a field out would give a wrong bill, so that is never advised."""


class Tier(Record, frozen=True):
    """`rate` and `adjustment` are None where the record leaves them out."""

    rate: Decimal | None
    adjustment: Decimal | None
    up_to: Decimal | None
    unit: str
    sell: Decimal

    @property
    def price(self) -> Decimal:
        return (self.rate or ZERO) + (self.adjustment or ZERO)


def _key(name: str) -> str:
    """The bulk exports write energyRateStrux and energyWeekdaySched."""
    key = re.sub("sched$", "schedule", re.sub("strux$", "structure", name.lower().replace("_", "")))
    return _SPELLINGS.get(key, key)


def _has_figure(value: Any) -> bool:
    if isinstance(value, dict | list):
        return any(map(_has_figure, value.values() if isinstance(value, dict) else value))
    if isinstance(value, str):
        return bool(re.fullmatch(r"-?[0.]*[1-9][0-9.]*", value.strip()))
    return isinstance(value, int | Decimal) and bool(value)


class UrdbRecord:
    """Remembers which fields were asked for, so that none that holds a price can be dropped unseen."""

    def __init__(self, name: str, fields: dict[str, Any]) -> None:
        self.name = name
        self._fields = {_key(key): value for key, value in fields.items() if value not in ("", [])}
        self._asked: set[str] = set()

    def refusal(self, key: str, why: str) -> Refusal:
        return Refusal(f"{self.name}, {key}: {why}")

    def get(self, key: str) -> Any:
        self._asked.add(key)
        return self._fields.get(key)

    def text(self, key: str) -> str:
        value = self.get(key)
        return "" if value is None else typed.parse_text(_flat(value)[:4000], key, 4000, required=False)

    def number(self, key: str) -> Decimal | None:
        value = self.get(key)
        return None if value is None else self._number(key, value)

    def _number(self, key: str, value: Any) -> Decimal:
        try:
            if isinstance(value, int | Decimal):
                return typed.checked(min(Decimal(value), _NO_LIMIT) if key.endswith("max") else Decimal(value))
            return typed.parse_number(value if isinstance(value, str) else repr(value))
        except Refusal as refusal:
            raise self.refusal(key, refusal.message) from None

    def day(self, key: str) -> date | None:
        value = self.get(key)
        while isinstance(value, dict) and value:
            value = next(iter(value.values()))
        try:
            if isinstance(value, str) and not value.isdigit():
                return date.fromisoformat(value[:10])
            seconds = int(value or 0)
            return datetime.fromtimestamp(seconds // (1000 if seconds > 10**11 else 1), UTC).date() if seconds else None
        except (ValueError, TypeError, OverflowError, OSError):
            raise self.refusal(key, "This is not a date. Give it in Unix seconds, or like 2026-04-01.") from None

    def monthly(self, key: str) -> list[Decimal]:
        """January first. All zero where the field is absent."""
        value = self.get(key) or [0] * 12
        if not isinstance(value, list) or len(value) != 12:
            raise self.refusal(key, "This should be a list of 12 values, one for each month.")
        return [self._number(key, month or 0) for month in value]

    def structure(self, key: str) -> list[list[Tier]]:
        """Periods, each a list of tiers. Empty where it is absent."""
        periods = self.get(key) or []
        if isinstance(periods, list):
            periods = [next(iter(period.values()), None) if isinstance(period, dict) else period for period in periods]
        if not isinstance(periods, list) or not all(
            isinstance(tiers, list) and tiers and all(isinstance(tier, dict) for tier in tiers) for tiers in periods
        ):
            raise self.refusal(key, "This should be a list of periods, each a list of tiers.")
        return [[self._tier(key, tier) for tier in tiers] for tiers in periods]

    def _tier(self, key: str, fields: dict[str, Any]) -> Tier:
        tier = UrdbRecord(f"{self.name}, {key}", fields)
        limit = tier.number("max")
        found = Tier(
            tier.number("rate"),
            tier.number("adj"),
            limit if limit is not None and limit < _NO_LIMIT else None,
            re.sub(" ?/ ?", "/", tier.text("unit").lower()),
            tier.number("sell") or ZERO,
        )
        tier.refuse_unread(re.compile(""))
        return found

    def periods(self, key: str, count: int, rows: int = 24) -> list[tuple[int, ...]]:
        """For each month, the period of each hour, or with `rows` = 1 of the whole month."""
        value = self.get(key)
        if value is None and count <= 1:
            return [(0,) * rows] * 12
        table = [[month] for month in value] if rows == 1 and isinstance(value, list) else value
        if not isinstance(table, list) or [len(row) if isinstance(row, list) else 0 for row in table] != [rows] * 12:
            shape = "12 months" if rows == 1 else "12 months by 24 hours"
            raise self.refusal(key, f"This should give a period for each of {shape}. Download the record again.")
        table = [[int(cell) if isinstance(cell, str) and cell.isdecimal() else cell for cell in row] for row in table]
        if count and any(cell not in range(count) for row in table for cell in row):
            raise self.refusal(key, "It names a period that has no rates. Download the record again.")
        return [tuple(int(cell) if count else 0 for cell in row) for row in table]

    def refuse_unread(self, suspect: re.Pattern[str] = _PRICE_LIKE) -> None:
        unread = [
            key
            for key, value in self._fields.items()
            if key not in self._asked and suspect.search(key) and _has_figure(value)
        ]
        if unread:
            raise self.refusal(
                words.series(unread), f"This could change the bill, and Edmond Desk cannot read it. {CANNOT_BILL}"
            )

    def free_text(self) -> list[tuple[str, str]]:
        keys = (key for key in self._fields if key == "description" or key.endswith(("comments", "attrs", "keyvals")))
        return [(key, self.text(key)) for key in keys]


def _flat(value: Any) -> str:
    if isinstance(value, dict):
        return "; ".join(
            _flat(inner) if key.startswith("$") else f"{key}: {_flat(inner)}" for key, inner in value.items()
        )
    return "; ".join(map(_flat, value)) if isinstance(value, list) else str(value)


def read_record(text: str, name: str) -> UrdbRecord:
    data = parse_json(text, name)
    records = data.get("items", [data]) if isinstance(data, dict) else data
    if not isinstance(records, list) or len(records) != 1 or not isinstance(records[0], dict):
        count = len(records) if isinstance(records, list) else 0
        raise Refusal(f"{name} holds {words.count(count, 'rate record')}. Save one record by itself, and import that.")
    return UrdbRecord(name, records[0])
