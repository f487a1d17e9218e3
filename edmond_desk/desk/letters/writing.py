"""Fills a notice or letter for one customer, in the utility's wording and the customer's language."""

from collections.abc import Mapping
from typing import Any, ClassVar

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.languages import translation_of
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.letters.supplied import LetterText, paragraphs, supplied_letters
from edmond_desk.desk.output import papers
from edmond_desk.ledger.papers import Paper
from edmond_desk.values.language import Language, Texts, filled
from edmond_desk.values.messages import term
from edmond_desk.values.office.policy import Policy

Fields = Mapping[str, str]


class OwnWording(Policy, frozen=True):
    """By letter, then by language. What is not here has the supplied wording."""

    key: ClassVar[str] = "letter_wording"
    letters: dict[str, dict[str, LetterText]] = {}


def supplied_wording(key: str, language: Language) -> LetterText:
    return supplied_letters()[key].text.each_paragraph(lambda paragraph: language.word(term(paragraph)))


def wording_of(office: Office, key: str, language: Language) -> LetterText:
    return office.policy(OwnWording).letters.get(key, {}).get(language.code) or supplied_wording(key, language)


def common_fields(office: Office, file: AccountFile | ServiceFile) -> dict[str, str]:
    return {
        "name": file.customer.name,
        "account": file.account.number,
        "service_address": file.premise.address,
        "utility": office.utility.name,
        "phone": office.utility.phone,
    }


def fill(wording: LetterText, language: Language, fields: Fields) -> LetterText:
    values = {name: language.word(value) for name, value in fields.items()}
    return wording.each_paragraph(lambda paragraph: filled(paragraph, values))


def letter_text(office: Office, file: AccountFile | ServiceFile, key: str, fields: Fields) -> LetterText:
    """The words alone, in the customer's language, as for an e-mail."""
    language = office.language(file.customer.language)
    return fill(wording_of(office, key, language), language, {**common_fields(office, file), **fields})


def write_letter(office: Office, file: AccountFile | ServiceFile, key: str, fields: Fields, **rest: Any) -> Paper:
    """A field may be a message, or empty. `rest` is the paper's other parts, such as `panels` and `stub`."""
    blank = Paper(
        office.letterhead, "", office.today, file.heading, mail_to=file.mail_to, marks=papers.marks_of(office)
    )
    language, fields = office.language(file.customer.language), {**common_fields(office, file), **fields}
    if missing := supplied_letters()[key].fields.keys() - fields.keys():
        raise ValueError(f"The letter {key} was given no {sorted(missing)}.")
    english, worded = (wording_of(office, key, version) for version in (Language(), language))
    return set_out(replace(blank, **rest), english, worded, language, fields)


def set_out(blank: Paper, english: LetterText, worded: LetterText, language: Language, fields: Fields) -> Paper:
    paper = replace(blank, **_texts(fill(english, Language(), fields)))
    if translation := translation_of(paper, language):
        texts = translation.texts | _texts(fill(worded, language, fields))
        return replace(paper, translation=replace(translation, texts=texts))
    return paper


def _texts(text: LetterText) -> Texts:
    return {
        "title": text.title,
        "headline": text.headline,
        "paragraphs": paragraphs(text.body),
        "small_print": paragraphs(text.small_print),
    }
