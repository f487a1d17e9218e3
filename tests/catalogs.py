"""Keeps the catalogs in step with the messages in the source, the letters and the shipped tariffs.

python -m tests.catalogs             lists what each catalog lacks, and exits with 1 if any does
python -m tests.catalogs update      adds those, blank, and drops what is no longer used
python -m tests.catalogs update vi   the same for one language, whose catalog it starts if there is none
"""

import ast
import re
import sys
from datetime import date
from functools import cache
from pathlib import Path

from babel import Locale, dates, localedata
from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from edmond_desk.desk.core import shipped
from edmond_desk.desk.core.languages import DRAWN_WORDS, fields_of
from edmond_desk.desk.letters.supplied import paragraphs, supplied_letters
from edmond_desk.tariff.loader import load_tariff
from edmond_desk.tariff.terms import terms_of
from edmond_desk.values import words
from edmond_desk.values.language import has_words
from edmond_desk.values.messages import CONTEXT

ROOT = Path(__file__).resolve().parents[1]
FOLDER = shipped.resource("locale")
DATE = words.day(date.min).id
"""It has no words, but its order is the language's."""
CALENDAR = (*words.MONTHS, *words.SHORT_MONTHS, *words.WEEKDAYS)
LITERALS = {"say": 1, "say_as": 2, "counted": 2}


def in_source():
    for path in sorted((ROOT / "edmond_desk").rglob("*.py")):
        if b"values.messages import" in (source := path.read_bytes()):
            place = path.relative_to(ROOT / "edmond_desk").as_posix()
            for call in ast.walk(ast.parse(source)):
                if isinstance(call, ast.Call) and (name := getattr(call.func, "id", "")) in LITERALS and call.args:
                    first, *second = texts = [getattr(given, "value", None) for given in call.args[: LITERALS[name]]]
                    assert all(isinstance(given, ast.Constant) for given in call.args[: LITERALS[name]]), (
                        f"{place}:{call.lineno}: {name} needs its English as a literal"
                    )
                    yield (
                        (place, first, *second)
                        if name == "say_as"
                        else (place, None, tuple(texts) if second else first)
                    )


def in_data():
    for name in CALENDAR:
        yield "values/words.py", *name.id.split(CONTEXT)
    usual = (FOLDER / "usual-terms.txt").read_text(encoding="utf-8").splitlines()
    yield from (("usual-terms.txt", None, english) for english in usual if english and english[0] != "#")
    for letter in supplied_letters().values():
        for paragraph in paragraphs("\n".join(letter.text.parts.values())):
            yield f"letters/{letter.key}.toml", None, paragraph
    for text in shipped.tariff_texts():
        yield from (("tariffs", None, english) for english in terms_of(load_tariff(text)))
    for path in (*sorted(shipped.resource("templates").glob("*.toml")), shipped.resource("demo.toml")):
        labels = re.findall(r'\blabel = "([^"]+)"', path.read_text(encoding="utf-8"))
        yield from ((path.name, None, english) for english in labels)


@cache
def template():
    catalog = Catalog()
    for place, context, english in (*in_source(), *in_data()):
        if context or has_words(forms(english)[0]) or english == DATE:
            catalog.add(english, locations=[(place, None)], context=context)
    return catalog


def read(code):
    with (FOLDER / f"{code}.po").open("rb") as file:
        return read_po(file, code)


def forms(text):
    return (text,) if isinstance(text, str) else tuple(text)


def faults(code):
    """Each message that the catalog lacks or has wrong, with what is the matter."""
    catalog = read(code)
    for wanted in filter(lambda entry: entry.id, template()):
        entry = catalog.get(wanted.id, wanted.context)
        if entry is None or entry.fuzzy or not all(forms(entry.string)):
            yield wanted, "has no translation"
        elif fields_of(forms(entry.string)) != fields_of(forms(wanted.id)):
            yield wanted, "has other fields than its English"
        elif is_drawn(wanted.locations) and not is_drawn(entry.locations):
            yield wanted, "is not yet marked as one of a bill's fixed words"


def is_drawn(locations):
    return any(place.startswith(DRAWN_WORDS) for place, _ in locations)


def name_of(code):
    return Locale("en").languages.get(code, code)


def calendar_of(code):
    """What a catalog starts with, where Babel knows the language."""
    if not localedata.exists(code):
        return {}
    tables = (
        *(dates.get_month_names(width, locale=code) for width in ("wide", "abbreviated")),
        dates.get_day_names(locale=code),
    )
    names = [table[number] for table in tables for number in sorted(table)]
    return {tuple(english.id.split(CONTEXT)): name for english, name in zip(CALENDAR, names, strict=True)}


def update(code, translations={}):  # noqa: B006
    """`translations` are by context and English."""
    if (FOLDER / f"{code}.po").exists():
        before = read(code)
    else:
        before = Catalog(code, header_comment="", language_team=name_of(code))
    after = Catalog(code, header_comment=before.header_comment, fuzzy=False)
    after.mime_headers, calendar = before.mime_headers, calendar_of(code)
    for wanted in filter(lambda entry: entry.id, template()):
        old = before.get(wanted.id, wanted.context)
        key = wanted.context, forms(wanted.id)[0]
        text = translations.get(key, old.string if old else calendar.get(key))
        flags = old.flags if old else ()
        after.add(
            wanted.id,
            text,
            wanted.locations,
            flags,
            user_comments=old.user_comments if old else (),
            context=wanted.context,
        )
    with (FOLDER / f"{code}.po").open("wb") as file:
        write_po(file, after, width=120, include_lineno=False)


def codes():
    return sorted(path.stem for path in FOLDER.glob("*.po"))


def main(action="", *chosen):
    if action == "update":
        for code in chosen or codes():
            update(code)
    found = [(code, entry, fault) for code in chosen or codes() for entry, fault in faults(code)]
    for code, entry, fault in found:
        print(f"{code}: {entry.locations[0][0]}: {entry.id!r} {fault}")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
