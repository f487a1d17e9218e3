"""From the surest match to the loosest. Each step stops at a few rows, so a common word costs little."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace
from sqlalchemy import bindparam, select

from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.search import numbers
from edmond_desk.store.search.matches import details
from edmond_desk.store.search.terms import DIRECTIONS, STREET_SUFFIXES, in_ascii, words_of
from edmond_desk.store.search.text_index import containing, may_hold, vocabulary
from edmond_desk.values.matches import FoundItem, Match
from edmond_desk.values.record import Record

_MOST_WORDS = 10
_CANDIDATES = 200
_LONGEST_NUMBER = 30
_ACCOUNT, _BILL, _NAME = t.account.c, t.bill.c, t.search_name.c.name
_BY_ACCOUNT = select(_ACCOUNT.id).where(_ACCOUNT.number == bindparam("number"))
_BY_METER = (
    select(_ACCOUNT.id)
    .join(t.meter, t.meter.c.premise_id == _ACCOUNT.premise_id)
    .where(t.meter.c.number == bindparam("number"))
    .order_by(_ACCOUNT.id.desc())
)
_BY_NAME = (
    select(t.search_name.c.account_id)
    .where(bindparam("start") <= _NAME, bindparam("end") > _NAME)
    .order_by(_NAME)
    .limit(bindparam("most"))
)


class _Step(Record, frozen=True):
    """Accounts that match equally well."""

    ids: Sequence[int]
    close: bool = False
    item: FoundItem | None = None


class _Candidates:
    """The accounts that match most loosely. Where they are few, the closer matches need no query of their own."""

    def __init__(self, db: Db, wanted: list[list[str]], most: int) -> None:
        self._db, self._most = db, most
        self._rows = containing(db, wanted, _CANDIDATES)

    def holding(self, parts: list[str]) -> _Step:
        coded = list(map(in_ascii, parts))
        ids = sorted(account_id for account_id, body in self._rows if all(part in body for part in coded))
        whole = [part.strip() for part in parts if part[0] == part[-1] == " "]
        if parts and len(self._rows) == _CANDIDATES and len(ids) < self._most and may_hold(self._db, whole):
            ids = [account_id for account_id, _ in containing(self._db, [[part] for part in parts], self._most)]
        return _Step(ids)


def by_scan_line(db: Db, line: str) -> list[Match]:
    return details(db, db.execute(select(_BILL.account_id).where(_BILL.scan_line == line).distinct()).scalars().all())


def find(db: Db, text: str, most: int) -> list[Match]:
    """Among accounts that match equally well, those still in service come first."""
    typed = words_of(text[:200])[:_MOST_WORDS]
    if not typed:
        return []
    if db.dialect.name == "postgresql":  # The server guesses badly how common a part of a word is, and slowly.
        db.exec_driver_sql("SET LOCAL enable_seqscan = off; SET LOCAL plan_cache_mode = force_generic_plan")
    found: dict[int, tuple[int, _Step]] = {}
    for rank, step in enumerate(_steps(db, text, typed, most, found)):
        for account_id in step.ids:
            found.setdefault(account_id, (rank, step))
        if len(found) >= most:
            break
    matches = sorted(details(db, list(found)[:most]), key=lambda match: (found[match.account_id][0], match.moved_out))
    steps = (found[match.account_id][1] for match in matches)
    return [replace(match, close=step.close, item=step.item) for match, step in zip(matches, steps, strict=True)]


def _steps(db: Db, text: str, typed: list[str], most: int, found: dict[int, tuple[int, _Step]]) -> Iterator[_Step]:
    """`found` fills as the steps are taken."""
    exact = {"number": text.replace("\0", "").strip().upper()}
    for query in (_BY_ACCOUNT, _BY_METER):
        yield _Step(db.execute(query, exact).scalars().all())
    number = numbers.typed_number(typed)
    if number and number.is_certain:
        yield from _items(db, number, most)
    start, joined = " ".join(typed), "".join(typed)
    yield _Step(db.execute(_BY_NAME, {"start": start, "end": start + "\U0010ffff", "most": most}).scalars().all())

    # A phone, account or meter number, however it is punctuated: by its last digits first.
    is_number = any(letter.isdigit() for letter in typed[-1]) and 2 < len(joined) <= _LONGEST_NUMBER
    if is_number and len(typed) == 1:
        candidates = _Candidates(db, [[joined]], most)
        yield from map(candidates.holding, ([f" {joined} "], [f"{joined} "]))
        if number and not number.is_certain:
            yield from _items(db, number, most)
        yield from map(candidates.holding, ([f" {joined}"], []))
        return
    if is_number:
        joined = joined.removeprefix("1") if len(joined) == 11 else joined
        yield from map(_Candidates(db, [[joined]], most).holding, ([f" {joined} "], [f"{joined} "], []))

    candidates = _Candidates(db, list(map(_spellings, typed)), most)
    yield from map(candidates.holding, (_whole(typed), [f" {word}" for word in typed], []))
    # The caller may have Street for Avenue, or North for South.
    street_words = [word for word in typed if word in STREET_SUFFIXES or word in DIRECTIONS]
    shorter = [] if candidates.holding(_whole(street_words)).ids else list(_without_street_words(typed))
    for words in shorter:
        if rows := containing(db, [_whole([word]) if word.isdigit() else _spellings(word) for word in words], most):
            yield _Step([account_id for account_id, _ in rows], close=True)
            break
    for words in (typed, *shorter[-1:]):
        if not found:
            yield from _near(db, words)


def _items(db: Db, number: numbers.TypedNumber, most: int) -> Iterator[_Step]:
    for account_id, item in numbers.items(db, number, most):
        yield _Step([account_id], item=item)


def _whole(words: list[str]) -> list[str]:
    return [f" {word} " for word in words]


def _spellings(word: str) -> list[str]:
    """One or two letters match only the start of a word. A longer word may be two run together."""
    if len(in_ascii(word)) <= 2:
        return [f" {word}"]
    if len(in_ascii(word)) > 3 and word.isalpha() and word not in STREET_SUFFIXES:
        return [word, f" {word.upper()}"]
    return [word]


def _without_street_words(typed: list[str]) -> Iterator[list[str]]:
    """Without the street's suffix, and then without its direction too, as long as a name is left."""
    previous = typed
    for dropped in (STREET_SUFFIXES, STREET_SUFFIXES | DIRECTIONS):
        words = [word for word in typed if word not in dropped]
        if words != previous and any(len(word) > 2 and not word.isdigit() for word in words):
            yield (previous := words)


def _near(db: Db, typed: list[str]) -> Iterator[_Step]:
    """Tries each word's near spellings, the nearest first."""
    from rapidfuzz import process
    from rapidfuzz.distance import OSA

    known = vocabulary(db)
    slips: list[dict[str, int]] = []
    for word in typed:
        options = {in_ascii(f" {word}"): 0}
        if len(word) > 3 and word.isalpha():
            near = process.extract(word, known, scorer=OSA.distance, score_cutoff=1 if len(word) < 6 else 2, limit=6)
            options |= {in_ascii(f" {other} "): int(distance) for other, distance, _ in near}
        slips.append(options)
    if all(len(options) == 1 for options in slips):
        return
    by_distance: dict[int, list[int]] = {}
    for account_id, body in containing(db, [list(options) for options in slips], _CANDIDATES):
        distance = sum(min(cost for option, cost in options.items() if option in body) for options in slips)
        by_distance.setdefault(distance, []).append(account_id)
    for distance in sorted(by_distance):
        yield _Step(by_distance[distance], close=True)
