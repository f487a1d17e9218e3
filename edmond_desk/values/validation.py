"""Puts pydantic's findings about a file into plain words, each with its place."""

from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from edmond_desk.values.record import Record

_WORDING = {
    "missing": "this is missing. Add it",
    "extra_forbidden": "this key is not known. Check its spelling, or remove it",
    "union_tag_not_found": "kind is missing. Add it",
    "string_pattern_mismatch": "this is not written the way the format asks",
    "model_type": "this should be a table of keys and values",
    "dict_type": "this should be a table of keys and values",
    "tuple_type": "this should be a list",
    "too_short": "this list is too short. Add to it",
    "date_type": "write a date like 2026-04-01, without quotes",
}


class SchemaFault(Record, frozen=True):
    path: tuple[str | int, ...]
    place: str
    says: str
    unknown_key: bool

    @property
    def text(self) -> str:
        return f"{self.place}: {self.says}"


def faults_of(error: ValidationError, data: Any) -> list[SchemaFault]:
    details = error.errors()
    places = [detail["loc"] for detail in details]
    # A list whose only entries are faulty is also reported as empty.
    return [
        _fault(detail, data)
        for detail in details
        if detail["type"] != "too_short"
        or not any(place != detail["loc"] and place[: len(detail["loc"])] == detail["loc"] for place in places)
    ]


def _fault(detail: ErrorDetails, data: Any) -> SchemaFault:
    path: list[str | int] = []
    names: list[str] = []
    for index, step in enumerate(detail["loc"]):
        last = index == len(detail["loc"]) - 1
        if isinstance(step, int) and isinstance(data, list) and step < len(data):
            data = data[step]
            entry_id = data.get("id") if isinstance(data, dict) else None
            names[-1] += f' "{entry_id}"' if isinstance(entry_id, str) else f" {step + 1}"
        elif isinstance(data, dict) and (last or (step in data and step != data.get("kind"))):
            data = data.get(step)
            names.append(str(step))
        else:
            continue  # Pydantic's entry_id steps, such as the tag of a kind.
        path.append(step)
    says = _WORDING.get(detail["type"]) or detail["msg"].removeprefix("Value error, ").rstrip(".")
    if detail["type"] == "union_tag_invalid":
        context = detail["ctx"]
        says = f'there is no kind "{context["tag"]}". Use one of {context["expected_tags"]}'
    says = says.replace("Input should", "this should")
    return SchemaFault(tuple(path), ", ".join(names) or "the file", f"{says}.", detail["type"] == "extra_forbidden")
