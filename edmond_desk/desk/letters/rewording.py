"""The utility's own wording of a notice or letter, and a preview of it with made-up figures."""

from msgspec.structs import replace

from edmond_desk.desk.core.office import Office, load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.letters.supplied import LetterText, paragraphs, supplied_letters
from edmond_desk.desk.letters.writing import OwnWording, fill, set_out, supplied_wording, wording_of
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.ledger.papers import Paper, Stub
from edmond_desk.store import policies
from edmond_desk.values import words
from edmond_desk.values.messages import joined, say, term
from edmond_desk.values.period import DAY
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Conflict

_SAMPLE_CENTS = 18420


class RewordLetter(Record, frozen=True):
    """`seen` is the wording that the form showed. Saving the supplied wording forgets the utility's own."""

    letter: str
    language: str
    text: LetterText
    seen: LetterText


class LetterReworded(Record, frozen=True):
    is_own: bool


def own_languages(office: Office, letter: str) -> list[str]:
    """Those in which the utility has reworded it."""
    return list(office.policy(OwnWording).letters.get(letter, {}))


def reword_letter(desk: Desk, command: RewordLetter) -> LetterReworded:
    with desk.writing("change the wording of a letter") as db:
        office = load_office(desk, db)
        language, letters = office.language(command.language), office.policy(OwnWording).letters
        before = wording_of(office, command.letter, language)
        if before not in (command.seen, command.text):
            raise Conflict("Someone else changed this wording while you had it open, so yours was not saved.")
        own = {code: text for code, text in letters.get(command.letter, {}).items() if code != command.language}
        if is_own := command.text != supplied_wording(command.letter, language):
            own[command.language] = command.text
        if before != command.text:
            policies.put(db, OwnWording(letters | {command.letter: own}))
            old, new = (" ".join(" ".join(text.parts.values()).split()) for text in (before, command.text))
            what = f"Wording: {supplied_letters()[command.letter].name}, in {language.name}"
            desk.log(db, what, "Reworded" if is_own else "Back to the supplied wording", old, new)
        return LetterReworded(is_own)


def sample_paper(office: Office, letter: str, code: str, text: LetterText) -> Paper:
    supplied, due_on = supplied_letters()[letter], office.today + DAY * 10
    fields = {
        name: words.day(due_on) if example == "{day}" else term(example.replace("{day}", words.day(due_on)))
        for name, (_, example) in supplied.fields.items()
    }
    fields |= {"utility": office.utility.name, "phone": office.utility.phone}
    name, account, address = fields["name"], fields["account"], fields["service_address"]
    blank = Paper(
        office.letterhead,
        "",
        office.today,
        joined((name, say("Account {account}", account=account), address), " · "),
        marks=(say("Sample"),),
    )
    if supplied.is_email:
        filled = fill(text, office.language(code), fields)
        lines = paragraphs("\n".join((filled.headline, filled.body, filled.small_print)))
        return replace(
            blank, title="E-mail", about=f"To: {name}", headline=f"Subject: {filled.title}", paragraphs=lines
        )
    if supplied.has_stub:
        blank = replace(blank, mail_to=(name, address), stub=Stub(account, _SAMPLE_CENTS, due_on))
    return set_out(blank, text, text, office.language(code), fields)


def sample_document(desk: Desk, office: Office, letter: str, code: str, text: LetterText) -> Document:
    return papers.document_of(desk, [sample_paper(office, letter, code, text)])
