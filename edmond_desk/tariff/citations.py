"""Makes each clause of a drafted schedule cite the authority that set it."""

from collections.abc import Iterator

from edmond_desk.tariff.amendments import Place, clauses, unchanged_clauses
from edmond_desk.tariff.loader import TomlTable
from edmond_desk.tariff.model import Tariff


def cite_authority(table: TomlTable, draft: Tariff, previous: Tariff | None) -> None:
    """A clause keeps the `previous` version's citation only if it bills just as it did there."""
    kept = unchanged_clauses(previous, draft) if previous else {}
    cited = clauses(draft)
    for place, clause in _tables(table):
        if place in cited:
            clause["cite"] = kept[place].cite if place in kept else draft.source
        elif "cite" in clause and previous is None:  # A fact or the demand window, where a citation is optional.
            clause["cite"] = draft.source


def _tables(table: TomlTable) -> Iterator[tuple[Place, TomlTable]]:
    for section, value in table.items():
        for place, clause in enumerate(value if isinstance(value, list) else [value]):
            if isinstance(clause, dict) and section != "seasons":
                yield (section, clause.get("id", str(place))), clause
    for charge in table["charge"]:
        for candidate in charge.get("candidate", ()):
            for inner in candidate["charge"]:
                yield (f"charge.{charge['id']}", inner["id"]), inner
