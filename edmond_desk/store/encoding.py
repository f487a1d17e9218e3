"""How figures and records are kept in columns. SQLite's NUMERIC is a float, so decimals are text."""

from decimal import Decimal
from enum import StrEnum
from functools import lru_cache
from typing import Any, Generic, TypeVar

import msgspec
from sqlalchemy import Dialect, Text, TypeDecorator

from edmond_desk.values.messages import KeptMessage, Message, keep_message, restore_message, term
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Damaged

T = TypeVar("T")
TEXT = Text().with_variant(Text(collation="C"), "postgresql")
"""Ordered by its bytes on both back ends, whatever the server's language."""
_ENCODER = msgspec.json.Encoder(enc_hook=str)


class DecimalText(TypeDecorator[Decimal]):
    impl = TEXT
    cache_ok = True

    def process_bind_param(self, value: Decimal | None, dialect: Dialect) -> str | None:
        return None if value is None else f"{value:f}"

    def process_result_value(self, value: str | None, dialect: Dialect) -> Decimal | None:
        return None if value is None else Decimal(value)


class MonthText(TypeDecorator[RevenueMonth]):
    impl = TEXT
    cache_ok = True

    def process_result_value(self, value: str | None, dialect: Dialect) -> RevenueMonth | None:
        return None if value is None else _month(value)


class EnumText(TypeDecorator[StrEnum]):
    """An enum's member, stored as its value."""

    impl = TEXT
    cache_ok = True

    def __init__(self, kind: type[StrEnum]) -> None:
        super().__init__()
        self.kind = kind
        self._members = {member.value: member for member in kind}

    def process_result_value(self, value: str | None, dialect: Dialect) -> StrEnum | None:
        try:
            return None if value is None else self._members[value]
        except KeyError:
            raise Damaged(f'The records hold a code, "{value}", that Edmond Desk never writes.') from None


class JsonText(TypeDecorator[Any]):
    """A small value that is only ever read with its row, and so needs no table or query of its own."""

    impl = TEXT
    cache_ok = True

    def __init__(self, kind: Any) -> None:
        super().__init__()
        self.kind = kind
        self._read: JsonReader[Any] = JsonReader(kind)

    def process_bind_param(self, value: object, dialect: Dialect) -> str | None:
        return None if value is None else to_json(value)

    def process_result_value(self, value: str | None, dialect: Dialect) -> Any:
        return None if value is None else self._read(value)


def message_json(text: str) -> str | None:
    """None where the English alone is enough to look it up."""
    return to_json(keep_message(text)) if isinstance(text, Message) and text.id != text else None


@lru_cache(maxsize=4096)
def message_from(english: str, kept: str | None) -> str:
    """Most are the same on every account, such as a month's bill."""
    return restore_message(msgspec.json.decode(kept, type=KeptMessage)) if kept else term(english)


def to_json(record: object) -> str:
    return _ENCODER.encode(record).decode()


class JsonReader(Generic[T]):
    def __init__(self, kind: type[T]) -> None:
        self._decoder = msgspec.json.Decoder(kind, dec_hook=_make)

    def __call__(self, text: str) -> T:
        return self._decoder.decode(text)


@lru_cache(maxsize=4096)
def _month(text: str) -> RevenueMonth:
    return RevenueMonth(text)


@lru_cache(maxsize=4096)
def _make(kind: type, value: Any) -> Any:
    return _month(value) if kind is RevenueMonth else kind(value)
