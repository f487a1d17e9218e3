"""Turns the text of a tariff file into a tariff, or into a list of all that is wrong with it."""

import tomllib
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from typing import Any

from pydantic import ValidationError

from edmond_desk.tariff.checks import TariffProblem, find_problems
from edmond_desk.tariff.model import Tariff
from edmond_desk.values.refusal import Refusal, listing
from edmond_desk.values.validation import SchemaFault, faults_of

FORMAT = 1
TomlTable = dict[str, Any]
"""A tariff file, or a table within one."""


class FaultyTariff(Refusal):
    """The message lists every problem. `problems` has them as data, for a form to show beside its fields."""

    def __init__(self, name: str, texts: list[str], problems: list[TariffProblem]) -> None:
        super().__init__(listing(name, texts).message)
        self.problems = problems


@lru_cache(maxsize=512)
def load_tariff(text: str, name: str = "The tariff file") -> Tariff:
    try:
        table = table_of(text)
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        raise Refusal(f"{name} is not valid TOML: {error}. Correct that line and try again.") from None
    if isinstance(table.get("format"), int) and table["format"] > FORMAT:
        raise Refusal(
            f"{name} is in tariff format {table['format']}. It needs a newer Edmond Desk. Install the latest release."
        )
    try:
        tariff = Tariff.model_validate(table)
    except ValidationError as error:
        faults = faults_of(error, table)
        texts, problems = [fault.text for fault in faults], [_as_problem(table, fault) for fault in faults]
        remaining = _remaining(table, faults)
        raise FaultyTariff(name, [*texts, *(problem.text for problem in remaining)], problems + remaining) from None
    if problems := find_problems(tariff):
        raise FaultyTariff(name, [problem.text for problem in problems], problems)
    return tariff


def _as_problem(table: dict[str, Any], fault: SchemaFault) -> TariffProblem:
    match fault.path:
        case (str(section), int(index), *_) if isinstance(entry := table[section][index], dict):
            return TariffProblem(section, str(entry.get("id", "")), fault.says)
    return TariffProblem(str(fault.path[0]) if fault.path else "", "", fault.says)


def _remaining(table: dict[str, Any], faults: list[SchemaFault]) -> list[TariffProblem]:
    """Checks what is left once the faulty parts are taken out, so that one pass reports everything."""
    unreadable: set[str] = set()
    broken: set[tuple[str, int]] = set()
    for fault in faults:
        section = str(fault.path[0]) if fault.path else ""
        if fault.unknown_key:
            holder = table
            for step in fault.path[:-1]:
                holder = holder[step]  # type: ignore[index]
            holder.pop(str(fault.path[-1]), None)
        elif len(fault.path) > 1 and isinstance(fault.path[1], int):
            broken.add((section, fault.path[1]))
        else:
            unreadable.add(section)
    for section, index in sorted(broken, reverse=True):
        entry = table[section].pop(index)
        unreadable.add(str(entry.get("id")) if isinstance(entry, dict) else "")
    usable = {key: value for key, value in table.items() if key not in unreadable}
    header = {"format": FORMAT, "id": "a/a", "name": "a", "issuer_name": "a", "source": "a"}
    with suppress(ValidationError):
        return find_problems(Tariff.model_validate(header | usable), frozenset(unreadable))
    return []


def table_of(text: str) -> dict[str, Any]:
    return tomllib.loads(text, parse_float=Decimal)


def text_of(table: dict[str, Any]) -> str:
    import tomli_w

    return tomli_w.dumps(table)
