"""A case: one account's bills in order, as JSON. docs/command-line.md describes it."""

from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from edmond_desk.rating.inputs import Ending
from edmond_desk.readers.series import MeterUnit, unit_to_give
from edmond_desk.readers.sheets.text import parse_json, read_text
from edmond_desk.tariff.vocabulary import FALSE, TRUE
from edmond_desk.values import typed
from edmond_desk.values.period import DEFAULT_ZONE
from edmond_desk.values.refusal import Refusal, listing
from edmond_desk.values.validation import faults_of


def _text(value: object) -> str:
    if isinstance(value, bool):
        return TRUE if value else FALSE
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
    ending: Ending = Ending.NOTHING
    estimated: bool = False


class Case(_Strict):
    about: Any = None
    expect: Any = None
    tariff: str = ""
    generation: str = ""
    intervals: str = ""
    intervals_unit: Annotated[MeterUnit, _parsed(unit_to_give)] = MeterUnit.NONE
    intervals_local_time: bool = False
    zone: str = DEFAULT_ZONE
    account: dict[str, Annotated[str, _parsed(str)]] = {}
    water_history: dict[Annotated[str, _parsed(typed.parse_month)], Amount] = {}
    bills: Annotated[tuple[CaseBill, ...], Field(min_length=1, max_length=1200)]


def read_case(path: Path) -> Case:
    data = parse_json(read_text(path), path.name)
    try:
        return Case.model_validate(data)
    except ValidationError as error:
        raise listing(path.name, [fault.text for fault in faults_of(error, data)]) from None
