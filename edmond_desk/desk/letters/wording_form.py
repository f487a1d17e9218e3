"""The forms for a letter's wording and for the translation of one of the utility's own terms."""

import re

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.letters.own_terms import OwnTerm, TranslateTerm
from edmond_desk.desk.letters.rewording import RewordLetter
from edmond_desk.desk.letters.supplied import LetterText, SuppliedLetter, supplied_letters
from edmond_desk.documents.typefaces import unprintable
from edmond_desk.values import words
from edmond_desk.values.language import FIELD

_PARTS = {
    "title": ("title", 60),
    "headline": ("headline", 300),
    "body": ("text", 6000),
    "small_print": ("small print", 1500),
}
_IN_BRACES = re.compile(r"\{([^{}]*)\}")
_MOST_IN_A_TERM = 600


def wording_sections(letter: str) -> list[Section]:
    is_email = supplied_letters()[letter].is_email
    fields = (
        Field("title", "Subject" if is_email else "Title"),
        Field("headline", "Greeting" if is_email else "Headline"),
        Field("body", "Text", FieldKind.PARAGRAPHS),
        Field("small_print", "Closing" if is_email else "Small print", FieldKind.PARAGRAPHS),
    )
    return [Section("", fields, grid=1)]


def typed_wording(form: Form) -> LetterText:
    """As it stands, for the preview, whatever is wrong with it."""
    return LetterText(**{key: form.get(key, "")[:most] for key, (_, most) in _PARTS.items()})


def read_wording(form: Form, letter: str, language: str, seen: LetterText) -> RewordLetter:
    reader, supplied, parts = Reader(form), supplied_letters()[letter], {}
    for key, (what, most) in _PARTS.items():
        text = reader.paragraphs(key, what, most) if reader.given(key) or key == "title" else ""
        # As people type them: {Pay By} is {pay_by}.
        parts[key] = _IN_BRACES.sub(lambda found: f"{{{'_'.join(found[1].lower().split())}}}", text)
        if fault := _fault(parts[key], supplied):
            reader.add(key, fault)
    reader.refuse_if_any()
    used = FIELD.findall(" ".join(parts.values()))
    if missing := [name for name in supplied.required if name not in used]:
        listed = words.series(f"{{{name}}}" for name in missing)
        reader.add("body", f"The customer needs what {listed} would say. Put that back in the wording.")
    reader.refuse_if_any()
    return RewordLetter(letter, language, LetterText(**parts).each_paragraph(str), seen)


def _fault(text: str, supplied: SuppliedLetter) -> str:
    for name in _IN_BRACES.findall(text):
        if name not in supplied.fields:
            advice = words.suggestion(name, supplied.fields) or " Choose one from the list of fields."
            return f"This letter has no field named {words.quoted(name)}.{advice}"
    if re.search("[{}]", FIELD.sub("", text)):
        return "A brace is not part of a field. Write a field like {name}, or remove the brace."
    return _unprintable(text)


def _unprintable(text: str) -> str:
    letters = unprintable(text.split())
    return f"{' '.join(letters)} cannot be printed. Write it without those characters." if letters else ""


def term_sections(own_term: OwnTerm | None) -> list[Section]:
    if own_term is None:
        return [Section("", (Field("", "There is nothing to translate.", FieldKind.NOTE),))]
    hint = f"Leave it blank to print {words.quoted(own_term.supplied or own_term.english)}."
    fields = (Field("english", own_term.english, FieldKind.NOTE), Field("text", "Translation", hint=hint))
    return [Section(own_term.place, fields)]


def read_term(form: Form, language: str, own_term: OwnTerm) -> TranslateTerm:
    reader = Reader(form)
    text = reader.text("text", "translation", _MOST_IN_A_TERM, required=False)
    if fault := _unprintable(text):
        reader.add("text", fault)
    reader.refuse_if_any()
    return TranslateTerm(language, own_term.english, text)
