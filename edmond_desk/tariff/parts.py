"""The pieces that the rest of a tariff file is made of: prices, conditions and cited clauses."""

from collections.abc import Callable
from decimal import Decimal
from functools import cached_property
from operator import ge, gt, le, lt
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from edmond_desk.tariff.vocabulary import FALSE, SEASON, TRUE
from edmond_desk.values.figures import plain
from edmond_desk.values.messages import term
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.typed import checked


def _number(value: object) -> Decimal:
    if isinstance(value, bool) or not isinstance(value, int | Decimal):
        raise ValueError("write a number, without quotes or a dollar sign")
    try:
        return checked(Decimal(value))
    except Refusal as refusal:
        raise ValueError(refusal.message) from None


def _word(value: object) -> str:
    """A value as an account fact holds it."""
    if isinstance(value, bool):
        return TRUE if value else FALSE
    return value if isinstance(value, str) else plain(_number(value))


Number = Annotated[Decimal, BeforeValidator(_number)]
Word = Annotated[str, BeforeValidator(_word)]
Name = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]*$", max_length=60)]
Text = Annotated[str, Field(min_length=1, max_length=600)]
Label = Annotated[str, Field(min_length=1, max_length=80), AfterValidator(term)]
"""A customer reads it, so a catalog or the utility may translate it."""
CalendarMonth = Annotated[int, Field(ge=1, le=12)]
Months = Annotated[int, Field(ge=1, le=120, strict=True)]


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Clause(Part):
    """A piece of the filed text. `ruling` is our reading, where the text is silent or unclear."""

    cite: Text
    ruling: str = ""


class Price(Part):
    """A number, a dated factor, an account fact, or a table of prices by season or by a fact."""

    number: Number | None = None
    factor: Name | None = None
    fact: Name | None = None
    by_season: dict[str, "Price"] | None = None
    by_fact: Name | None = None
    values: dict[str, "Price"] = {}

    @model_validator(mode="before")
    @classmethod
    def _bare_number(cls, given: Any) -> Any:
        return given if isinstance(given, dict | Price) else {"number": _number(given)}

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        forms = (self.number, self.factor, self.fact, self.by_season, self.by_fact)
        if sum(form is not None for form in forms) != 1 or bool(self.by_fact) != bool(self.values):
            raise ValueError("give a number, or one of factor, fact, by_season, or by_fact with its values")
        return self

    def walk(self) -> list["Price"]:
        inner = (self.by_season or self.values).values()
        return [self, *(price for table in inner for price in table.walk())]


class Criterion(Part):
    """What a season, fact or quantity must be. A bare value or a list means `one_of`."""

    one_of: tuple[Word, ...] = ()
    given: bool | None = None
    at_least: Price | None = None
    at_most: Price | None = None
    above: Price | None = None
    below: Price | None = None

    @model_validator(mode="before")
    @classmethod
    def _bare_value(cls, given: Any) -> Any:
        if isinstance(given, dict | Criterion):
            return given
        return {"one_of": given if isinstance(given, list) else [given]}

    @cached_property
    def bounds(self) -> dict[Callable[[Decimal, Decimal], bool], Price]:
        """Each with the comparison that a value must pass against it."""
        every = {ge: self.at_least, le: self.at_most, gt: self.above, lt: self.below}
        return {compare: bound for compare, bound in every.items() if bound}

    @cached_property
    def floor(self) -> "Criterion":
        """Without its upper bounds."""
        return Criterion.model_construct(one_of=self.one_of, given=self.given, at_least=self.at_least, above=self.above)


Condition = dict[str, Criterion]


class NamedClause(Clause):
    """A quantity or a charge. It applies where all of `when` holds and not all of `unless`."""

    id: Name
    label: Label
    when: Condition = {}
    unless: Condition = {}

    @cached_property
    def decided_by(self) -> tuple[str, ...]:
        """The facts and quantities that its conditions name."""
        return tuple(name for name in (*self.when, *self.unless) if name != SEASON)
