"""The manual names real things, and leaves no ruling out."""

import re
import tomllib
from pathlib import Path
from typing import get_args

from edmond_desk.desk.core import shipped
from edmond_desk.tariff import kinds
from tests.conftest import CASES

ROOT = Path(__file__).resolve().parents[1]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def rulings_in(entry):
    if isinstance(entry, dict):
        yield from filter(None, [entry.get("ruling")])
    for inner in entry.values() if isinstance(entry, dict) else entry if isinstance(entry, list) else ():
        yield from rulings_in(inner)


def test_the_tariff_reference_has_every_ruling():
    rulings = {ruling for text in shipped.tariff_texts() for ruling in rulings_in(tomllib.loads(text))}
    assert rulings
    assert [ruling for ruling in rulings if ruling.replace(" %", "%") not in page("tariffs.md")] == []


def test_the_clause_table_names_tests_and_cases_that_exist():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    tests, cases = (re.findall(pattern, page("clauses.md")) for pattern in (r"`(test_\w+)`", r"`([\w-]+\.json)`"))
    assert tests
    assert cases
    assert [name for name in tests if f"def {name}" not in source] == []
    assert [name for name in cases if not (CASES / name).exists()] == []


def test_the_format_page_has_every_kind():
    models = [model for union in (kinds.Quantity, kinds.Charge) for model in get_args(get_args(union)[0])]
    names = [get_args(model.model_fields["kind"].annotation)[0] for model in models]
    assert [name for name in names if f"| `{name}` |" not in page("tariff-format.md")] == []


def test_links_lead_somewhere():
    for path in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md")):
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", path.read_text(encoding="utf-8")):
            assert (path.parent / target).exists(), (path.name, target)
