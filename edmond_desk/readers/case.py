"""A case: one account's bills in order, as JSON. docs/command-line.md describes it."""

import json
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from edmond_desk.rating.inputs import Ending
from edmond_desk.readers.text import read_text
from edmond_desk.values import typed, words
from edmond_desk.values.period import DEFAULT_ZONE
from edmond_desk.values.refusal import Refusal, listing
from edmond_desk.values.validation import faults_of


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Decimal):
        return f"{typed.checked(value):f}"
    if isinstance(value, str | int):
        return str(value)
    raise Refusal("Write one number or text here.")


def _parsed(parser: Any) -> BeforeValidator:
    def parse(value: object) -> Any:
        try:
            return parser(_text(value))
        except Refusal as refusal:
            raise ValueError(refusal.message) from None

    return BeforeValidator(parse)


Amount = Annotated[Decimal, _parsed(typed.parse_amount)]
Day = Annotated[date, _parsed(typed.parse_date)]


class _Strict(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Reads(BaseModel):
    """Any measure's name may be a key; which ones exist depends on the tariff."""

    model_config = ConfigDict(frozen=True, extra="allow")
    __pydantic_extra__: dict[str, Amount]
    daily_kw: tuple[Amount, ...] = ()


class CaseBill(_Strict):
    start: Day
    end: Day
    revenue_month: Annotated[str, _parsed(typed.parse_month)] = ""
    reads: Reads = Reads.model_validate({})
    factors: dict[str, Annotated[Decimal, _parsed(typed.parse_number)]] = {}
    ending: Ending = ""


class Case(_Strict):
    about: Any = None
    expect: Any = None
    tariff: str = ""
    generation: str = ""
    intervals: str = ""
    zone: str = DEFAULT_ZONE
    account: dict[str, Annotated[str, _parsed(str)]] = {}
    bills: Annotated[tuple[CaseBill, ...], Field(min_length=1, max_length=1200)]


def read_case(path: Path) -> Case:
    def given(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        names = [name for name, _ in pairs]
        if len(set(names)) < len(names):
            twice = next(name for name in names if names.count(name) > 1)
            raise Refusal(f"{path.name} has the key {words.quoted(twice)} twice. Keep the right one.")
        return {name: value for name, value in pairs if value is not None}

    try:
        data = json.loads(read_text(path), parse_float=Decimal, parse_constant=str, object_pairs_hook=given)
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise Refusal(f"{path.name} is not valid JSON: {error}. Correct it and try again.") from None
    try:
        return Case.model_validate(data)
    except ValidationError as error:
        raise listing(path.name, [fault.text for fault in faults_of(error, data)]) from None
