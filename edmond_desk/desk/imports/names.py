"""Finds the account, meter or schedule that a file names."""

import re
from collections import defaultdict
from functools import cached_property

from edmond_desk.desk.core.office import Office
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import words
from edmond_desk.values.refusal import Refusal

_FIGURE = re.compile(r"0*([0-9]*)(?:\.([0-9]*?)0*)?")


class UnknownSchedule(Refusal):
    """No tariff fits the name, which may be one that the utility has retired."""


class Numbered:
    """Account or meter numbers, each with its id."""

    def __init__(self, noun: str, ids: dict[str, int]) -> None:
        self.noun, self.ids = noun, ids

    @cached_property
    def _by_value(self) -> dict[tuple[str, ...], list[str]]:
        found = defaultdict(list)
        for number in self.ids:
            if figure := _FIGURE.fullmatch(number):
                found[figure.groups("")].append(number)
        return found

    def but_for_zeros(self, number: str) -> list[str]:
        """A spreadsheet that takes 0410.10 for a figure saves it as 410.1."""
        figure = _FIGURE.fullmatch(number)
        return self._by_value.get(figure.groups(""), []) if figure else []

    def only(self, number: str) -> int | None:
        """The id of the one that fits, if only one does."""
        fitting = [number] if number in self.ids else self.but_for_zeros(number)
        return self.ids[fitting[0]] if len(fitting) == 1 else None


def folded(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()


def schedule_named(office: Office, text: str) -> Tariff:
    """By its id, or by a code or name that only one issuer uses."""
    usable, name = [tariff for tariff in office.tariffs.all_newest() if office.may_use(tariff)], folded(text)
    fitting = [tariff for tariff in usable if name == folded(tariff.id)]
    fitting = fitting or [tariff for tariff in usable if name in map(folded, (tariff.code, tariff.name, tariff.title))]
    fitting = [tariff for tariff in fitting if tariff.id in office.offered] or fitting
    if len(fitting) > 1:
        ids = words.series((tariff.id for tariff in fitting), "or")
        raise Refusal(f"{words.quoted(text)} could be {ids}. Write the one that this account is billed on.")
    if not fitting:
        offered = words.series((tariff.code for tariff in usable if tariff.id in office.offered), "or")
        raise UnknownSchedule(
            f"There is no schedule {words.quoted(text)}. If it is another name for {offered}, write that code. "
            "If its prices are different, set it up under Rate Schedules first."
        )
    return fitting[0]
