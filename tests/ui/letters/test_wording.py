"""Rewording a letter, translating the utility's own words, and a Spanish bill beside its English."""

from datetime import date

import pytest
from msgspec.structs import replace

from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.letters.past_due import past_due_notice
from edmond_desk.desk.letters.rewording import own_languages, reword_letter
from edmond_desk.desk.letters.wording_form import read_wording
from edmond_desk.desk.letters.writing import supplied_wording
from edmond_desk.desk.output import papers
from edmond_desk.values.language import Language
from edmond_desk.values.refusal import Conflict, Refusal
from tests.desk_tasks import bill_month, open_account
from tests.sample_files import pdf_text

pytestmark = pytest.mark.sqlite
NOTICE = "past-due-notice"
SUPPLIED = supplied_wording(NOTICE, Language())


def notice_for(desk, account):
    office, file = open_file(desk, account)
    paper = past_due_notice(replace(office, today=date(2027, 6, 1)), file, 5000, date(2027, 6, 11))
    return " ".join(pdf_text(papers.document_of(desk, [paper]).pdf).split())


def test_a_notice_is_reworded_in_spanish_with_a_preview_and_put_back(sit_at, desk, qtbot):
    spanish, english = open_account(desk, name="Ana {amount}", language="es"), open_account(desk)
    (clerk := sit_at(desk)).choose("Letter Wording")
    clerk.fill({"Letter": "Past-due", "Language": "Spanish", "Text": "Hola, {nmae}."})
    clerk.click("Save")
    assert clerk.beside("Text") == 'This letter has no field named "nmae". Did you mean "name"?'
    clerk.fill({"Text": "Hola, "})
    next(item for item in clerk.screen.insert.menu().actions() if "{name}" in item.text()).trigger()
    qtbot.waitUntil(lambda: "Hola, Alex Sample" in pdf_text(clerk.screen.shown.pdf))
    clerk.click("Save")
    assert "In English, customers still get the supplied wording." in clerk.sees()
    assert "Hola, Ana {amount}" in notice_for(desk, spanish)
    assert "If it is not paid by then" in notice_for(desk, english)
    clerk.click("Use Supplied Wording")
    clerk.click("Save")
    assert "Si no lo paga" in notice_for(desk, spanish)
    assert own_languages(current_office(desk), NOTICE) == []
    clerk.fill({"Letter": "E-mail with a bill"})
    assert clerk.labels == ["Subject", "Greeting", "Text", "Closing"]
    assert "Subject: Town of Example: su factura de" in pdf_text(clerk.screen.shown.pdf)


@pytest.mark.parametrize(
    ("typed", "says"),
    [
        ({"headline": "Pay {amount}."}, "needs what {pay_by} would say"),
        ({"body": "Dear {name"}, "A brace is not part of a field"),
        ({"body": "{name.upper}"}, 'no field named "name.upper"'),
        ({"title": ""}, "Enter the title"),
    ],
)
def test_a_wording_that_would_misprint_is_refused(typed, says):
    with pytest.raises(Refusal) as refusal:
        read_wording(SUPPLIED.parts | typed, NOTICE, "en", SUPPLIED)
    assert says in " ".join(refusal.value.fields.values())


def test_a_wording_does_not_overwrite_one_that_was_saved_meanwhile(desk):
    first, second = (
        read_wording(SUPPLIED.parts | {"body": text}, NOTICE, "en", SUPPLIED) for text in ("By { Pay By }", "B")
    )
    assert (first.text.body, reword_letter(desk, first).is_own) == ("By {pay_by}", True)
    with pytest.raises(Conflict):
        reword_letter(desk, second)


def test_the_utility_s_own_words_are_translated_and_the_bill_shows_beside_its_english(sit_at, desk):
    account = open_account(desk, language="es")
    (clerk := sit_at(desk)).click("Settings")
    clerk.click_row("Print")
    clerk.fill({"Message on bills": "Closed July 4.", "In Spanish": "Cerrado el 4 de julio.", "Reason": "Holiday"})
    clerk.click("Save")
    clerk.choose("Translations")
    clerk.click_row("Customer charge")
    clerk.fill({"Translation": "Cargo fijo"})
    clerk.click("Save")
    bill_month(desk, account, "2026-01", kwh=9000, kw=80)
    clerk.open("example")
    clerk.click_tab("Bills")
    clerk.click("Reprint")
    assert ("Cargo fijo" in clerk.paper, "Cerrado el 4 de julio." in clerk.paper) == (True, True)
    beside = clerk.screen.english.document().getAllText(0).text()
    assert ("Customer charge" in beside, "Closed July 4." in beside, "Cargo" in beside) == (True, True, False)
