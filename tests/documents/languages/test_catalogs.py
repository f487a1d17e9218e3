import subprocess
import sys
from datetime import date

import msgspec
import pytest

from edmond_desk.desk.core import shipped
from edmond_desk.desk.core.languages import language_names, language_of, parse_language
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.messages import KeptMessage, joined, keep_message, restore_message, say, term
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Refusal
from tests import catalogs

POLISH = r"""msgid ""
msgstr ""
"Language-Team: Polish\n"
"Content-Type: text/plain; charset=utf-8\n"
"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);\n"

msgid "{count} day"
msgid_plural "{count} days"
msgstr[0] "{count} dzień"
msgstr[1] "{count} doby"
msgstr[2] "{count} dni"

msgid "Due {day}"
msgstr "Termin {dzien}"
"""


def add_catalog(name, text):
    (folder := shipped.data_folder() / "locale").mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text, encoding="utf-8")


@pytest.mark.parametrize("code", catalogs.codes())
def test_every_message_is_translated_with_the_same_fields(code):
    """To see to these, run `python -m tests.catalogs update`, and fill in the blanks."""
    assert len(catalogs.template()) > 800
    assert [(entry.id, fault) for entry, fault in catalogs.faults(code)] == []


def test_a_stored_message_is_worded_later_with_its_dates_and_plurals_and_us_amounts():
    due = say("{amount} billed earlier is still due on {day}.", amount=dollars(123456), day=words.day(date(2026, 8, 5)))
    whole = joined((due, words.series([words.days(1), words.days(1200), RevenueMonth("2026-01").label])))
    stored = msgspec.json.decode(msgspec.json.encode(keep_message(whole)), type=KeptMessage)
    assert restore_message(stored) == (
        "$1,234.56 billed earlier is still due on Aug 5, 2026. 1 day, 1,200 days and January 2026"
    )
    assert language_of("es").word(restore_message(stored)) == (
        "Los $1,234.56 facturados antes mantienen su vencimiento del 5 ago 2026. 1 día, 1,200 días y enero de 2026"
    )


def test_a_third_language_is_a_file_and_what_it_lacks_or_has_wrong_stays_english():
    add_catalog("pl.po", "\N{BYTE ORDER MARK}" + POLISH.replace("\n", "\r\n"))  # As Notepad saves it.
    polish = language_of("pl")
    assert language_names() == {"en": "English", "es": "Spanish", "pl": "Polish"}
    assert [polish.word(words.days(count)) for count in (1, 3, 5)] == ["1 dzień", "3 doby", "5 dni"]
    assert [polish.word(text) for text in (say("Due {day}", day="5"), say("Total"))] == ["Due 5", "Total"]
    assert language_of("vi").code == "en"


def test_a_language_that_babel_does_not_know_names_its_own_months():
    month = '\nmsgctxt "month"\nmsgid "January"\nmsgstr "Jānwōde"\n'
    add_catalog("mh.po", POLISH.replace("Polish", "Marshallese") + month)
    assert language_of(parse_language("Marshallese")).word(words.MONTHS[0]) == "Jānwōde"


def test_a_town_s_usual_names_need_no_translating_in_any_letter_case():
    names = "Fuel adjustment", "Fuel Adjustment", "FUEL ADJUSTMENT"
    assert {language_of("es").word(term(name)) for name in names} == {"Ajuste por combustible"}


def test_a_catalog_that_cannot_be_read_is_refused_by_name():
    add_catalog("pl.po", POLISH + "\nnot a catalog\n")
    with pytest.raises(Refusal, match=r"pl\.po cannot be read"):
        language_of("pl")


def test_english_never_imports_babel():
    script = (
        "import sys; from edmond_desk.desk.core import languages as l; "
        "l.language_names(); l.language_of('en'); sys.exit('babel' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=catalogs.ROOT, check=False).returncode == 0
