"""A few of the demo's unnamed customers get their mail in Spanish."""

from edmond_desk.desk.core.languages import OwnTerms
from edmond_desk.store import policies
from edmond_desk.store.backends.database import Db
from edmond_desk.values.language import ENGLISH

SPANISH = "es"
_SPANISH_ACCOUNTS = range(47, 200, 40)
_MESSAGE = "Esta empresa y sus clientes son ficticios, al igual que los factores e impuestos de esta página."


def language_for(number: int) -> str:
    return SPANISH if number in _SPANISH_ACCOUNTS else ENGLISH


def translate_terms(db: Db, message: str, town_terms: dict[str, str]) -> None:
    policies.put(db, OwnTerms({SPANISH: {message: _MESSAGE} | town_terms}))
