"""The utility's translations of its own words: its charges' labels, its fees' names, its message on the bill."""

from collections.abc import Mapping

from edmond_desk.desk.core.languages import OwnTerms, language_names
from edmond_desk.desk.core.session import Desk
from edmond_desk.store import policies
from edmond_desk.store.backends.database import Db


def apply_terms(desk: Desk, db: Db, language: str, terms: Mapping[str, str], reason: str) -> int:
    """`terms` are by their English. An empty one goes back to the supplied translation. Returns how many changed."""
    stored = policies.get(db, OwnTerms).languages
    before = stored.get(language, {})
    changed = {str(english): text for english, text in terms.items() if text != before.get(english, "")}
    if changed:
        after = {english: text for english, text in (before | changed).items() if text}
        policies.put(db, OwnTerms(stored | {language: after}))
        old, new = ("; ".join(f"{name}: {side.get(name, 'blank')}" for name in changed) for side in (before, after))
        desk.log(db, f"{language_names().get(language, language)} translations", reason, old, new)
    return len(changed)
