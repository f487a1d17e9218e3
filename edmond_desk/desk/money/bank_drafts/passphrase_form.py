"""The form that sets or changes the bank passphrase."""

from edmond_desk.desk.core.forms import YES, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.money.bank_drafts.passphrase import PassphraseAct, SetPassphrase

SHORTEST = 12
_NEW = (
    Field("new", "New passphrase", FieldKind.SECRET, hint=f"At least {SHORTEST} characters, such as four words."),
    Field("again", "New passphrase again", FieldKind.SECRET),
)
_LOST = Field("lost", "The current passphrase is lost", FieldKind.YES_NO)
_SURE = Field("sure", "Erase every customer's bank account number", FieldKind.YES_NO)


def passphrase_sections(form: Form, is_set: bool) -> list[Section]:
    if not is_set:
        return [Section("", _NEW)]
    if form.get("lost") == YES:
        return [Section("", (*_NEW, _LOST, _SURE))]
    return [Section("", (Field("passphrase", "Current passphrase", FieldKind.SECRET), *_NEW, _LOST))]


def read_passphrase(form: Form, is_set: bool) -> SetPassphrase:
    reader = Reader(form)
    act = PassphraseAct.CHANGE if is_set else PassphraseAct.SET
    if reader.is_checked("lost"):
        act = PassphraseAct.REPLACE_LOST
        if not reader.is_checked("sure"):
            reader.add("sure", "Check this box to go on without the current passphrase.")
    if len(reader.given("new")) < SHORTEST:
        reader.add("new", f"Choose a passphrase of at least {SHORTEST} characters.")
    elif reader.given("new") != reader.given("again"):
        reader.add("again", "The two passphrases differ. Type them again.")
    reader.refuse_if_any()
    return SetPassphrase(act, reader.given("new"), reader.given("passphrase"))
