"""The counter's search. Each step stops at a few rows, so a common word costs no more than a rare one."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, count, islice

from sqlalchemy import ARRAY, Executable, Integer, any_, bindparam, desc, func, literal_column, select, union_all
from sqlalchemy import text as sql

from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.search_terms import indexed_words, words_of
from edmond_desk.values.accounts import Account, Customer, Match, Premise, town_line

_MOST_WORDS = 8
_CANDIDATES = 200
_BODY, _NAME = t.search_text.c.body, t.search_name.c.name
_DETAILS = select(
    t.account.c.id,
    t.account.c.number,
    t.account.c.end,
    t.customer.c.name,
    t.customer.c.phone,
    t.premise.c.street,
    t.premise.c.city,
    t.premise.c.state,
    t.premise.c.zip,
).select_from(t.account.join(t.customer).join(t.premise))
# One array makes one statement, which a server need plan only once.
_DETAILS_OF = {
    "sqlite": _DETAILS.where(t.account.c.id.in_(bindparam("ids", expanding=True))),
    "postgresql": _DETAILS.where(t.account.c.id == any_(bindparam("ids", type_=ARRAY(Integer)))),
}
_BY_NUMBER = union_all(
    select(t.account.c.id, literal_column("0").label("place")).where(t.account.c.number == bindparam("number")),
    select(t.account.c.id, literal_column("1"))
    .join(t.meter, t.meter.c.premise_id == t.account.c.premise_id)
    .where(t.meter.c.number == bindparam("number")),
).order_by("place", desc("id"))
_BY_NAME = (
    select(t.search_name.c.account_id)
    .where(bindparam("start") <= _NAME, bindparam("end") > _NAME)
    .order_by(_NAME)
    .limit(bindparam("most"))
)

Indexed = tuple[Account, Customer, Premise, Sequence[str]]
"""With the numbers of its meters."""


def index(db: Db, accounts: Sequence[Indexed]) -> None:
    ids = [account.id for account, *_ in accounts]
    db.execute(t.search_text.delete().where(t.search_text.c.rowid.in_(ids)))
    db.execute(t.search_name.delete().where(t.search_name.c.account_id.in_(ids)))
    bodies, names = [], []
    vocabulary: set[str] = set()
    for account, customer, premise, meters in accounts:
        texts = (customer.name, premise.street, premise.city, premise.zip, customer.street)
        own = indexed_words(texts, (account.number, customer.phone, *meters))
        bodies.append({"rowid": account.id, "body": f" {' '.join(own)} "})
        names.append({"account_id": account.id, "name": " ".join(words_of(customer.name))})
        vocabulary.update(word for word in own if word.isalpha() and len(word) > 2)
    db.execute(t.search_text.insert(), bodies)
    rows.insert_values(db, t.search_name, names)
    known = db.execute(select(t.search_word.c.word).where(t.search_word.c.word.in_(vocabulary))).scalars()
    rows.insert_values(db, t.search_word, [{"word": word} for word in sorted(vocabulary - set(known))])


def by_scan_line(db: Db, line: str) -> list[Match]:
    ids = db.execute(select(t.bill.c.account_id).where(t.bill.c.scan_line == line).distinct()).scalars()
    return details(db, list(ids))


def find(db: Db, text: str, most: int) -> list[Match]:
    typed = words_of(text[:200])[:_MOST_WORDS]
    if not typed:
        return []
    if db.dialect.name == "postgresql":  # The server guesses badly how common a part of a word is, and slowly.
        db.exec_driver_sql("SET LOCAL enable_seqscan = off; SET LOCAL plan_cache_mode = force_generic_plan")
    found: dict[int, None] = {}
    for ids in _steps(db, text, typed, most):
        found.update(dict.fromkeys(ids))
        if len(found) >= most:
            break
    if found:
        return details(db, list(found)[:most])
    return details(db, _near(db, typed, most), close=True)


def _steps(db: Db, text: str, typed: list[str], most: int) -> Iterator[Iterable[int]]:
    """From the surest kind of match to the loosest."""
    start, joined = " ".join(typed), "".join(typed)
    yield db.execute(_BY_NUMBER, {"number": text.replace("\0", "").strip().upper()}).scalars().all()
    yield db.execute(_BY_NAME, {"start": start, "end": start + "\U0010ffff", "most": most}).scalars().all()
    as_words = [
        [f" {word} " for word in typed],
        [f" {word}" for word in typed],
        [word if len(word) > 2 else f" {word}" for word in typed],
    ]
    # A phone, account or meter number, however it is punctuated: by its last digits first.
    is_number = any(letter.isdigit() for letter in typed[-1]) and len(joined) > 2
    if is_number and len(typed) == 1:
        as_words.insert(1, [f"{joined} "])
    elif is_number:
        joined = joined.removeprefix("1") if len(joined) == 11 else joined
        yield from _loosening(db, [[f" {joined} "], [f"{joined} "], [joined]], most)
    yield from _loosening(db, as_words, most)


def _loosening(db: Db, tries: list[list[str]], most: int) -> Iterator[Iterable[int]]:
    """The last try takes in all the others, so where it finds few, they need no query of their own."""
    loosest = db.execute(*_containing(db, [[part] for part in tries[-1]], _CANDIDATES)).all()
    for parts in tries:
        among_them = sorted(account_id for account_id, body in loosest if all(part in body for part in parts))
        if len(loosest) < _CANDIDATES or len(among_them) >= most:
            yield among_them
        else:
            yield db.execute(*_containing(db, [[part] for part in parts], most)).scalars().all()


def _containing(db: Db, wanted: list[list[str]], most: int) -> tuple[Executable, dict[str, object]]:
    """The id and text of accounts that hold one of each list. The index knows nothing under three letters."""
    if db.dialect.name == "postgresql":
        patterns: dict[str, object] = {f"like{at}": f"%{option}%" for at, option in enumerate(chain(*wanted))}
        return _on_a_server(tuple(map(len, wanted)), most), patterns
    query = select(t.search_text.c.rowid, _BODY).limit(most)
    indexed = [options for options in wanted if len(options[0]) > 2]
    if indexed:
        # Words hold only letters and digits, so the quotes make each a plain phrase.
        phrases = " AND ".join("(" + " OR ".join(f'"{option}"' for option in options) + ")" for options in indexed)
        query = query.where(literal_column("search_text").op("MATCH")(phrases))
    return query.where(*(func.instr(_BODY, options[0]) > 0 for options in wanted if len(options[0]) <= 2)), {}


@lru_cache(maxsize=256)
def _on_a_server(options: tuple[int, ...], most: int) -> Executable:
    """Its index gathers every match before it gives the first, so a common word is sought in the first rows instead."""
    first_rows, names = 8 * most, (f"body LIKE :like{at}" for at in count())
    holds = " AND ".join(f"({' OR '.join(islice(names, each))})" for each in options)
    return sql(
        f"SELECT * FROM (SELECT rowid, body FROM search_text WHERE rowid <= {first_rows:d} OFFSET 0) AS own "
        f"WHERE {holds} UNION ALL SELECT rowid, body FROM search_text "
        f"WHERE rowid + 0 > {first_rows:d} AND {holds} LIMIT {most:d}"  # With + 0, by that index and not the key.
    )


def _near(db: Db, typed: list[str], most: int) -> list[int]:
    """Tries each word's near spellings, for when nothing matches as typed."""
    from rapidfuzz import process
    from rapidfuzz.distance import OSA

    size = db.execute(select(func.count()).select_from(t.search_word)).scalar_one()
    # Words are only ever added, so their count tells whether this connection's copy is current.
    if len(db.info.get("vocabulary", ())) != size:
        db.info["vocabulary"] = list(db.execute(select(t.search_word.c.word)).scalars())
    slips: list[dict[str, int]] = []
    for word in typed:
        allowed = 0 if len(word) < 4 or not word.isalpha() else 1 if len(word) < 6 else 2
        near = process.extract(word, db.info.get("vocabulary", ()), scorer=OSA.distance, score_cutoff=allowed, limit=6)
        slips.append({f" {word}": 0} | {f" {other} ": int(distance) for other, distance, _ in near if allowed})
    if all(len(options) == 1 for options in slips):
        return []
    found = db.execute(*_containing(db, [list(options) for options in slips], _CANDIDATES)).all()

    def distance(body: str) -> int:
        return sum(min(cost for option, cost in options.items() if option in body) for options in slips)

    return [row[0] for row in sorted(found, key=lambda row: distance(row[1]))[:most]]


def details(db: Db, ids: list[int], close: bool = False) -> list[Match]:
    found = {
        row.id: Match(
            row.id,
            row.number,
            row.name,
            f"{row.street}, {town_line(row.city, row.state, row.zip)}",
            row.phone,
            close,
            row.end is not None,
        )
        for row in db.execute(_DETAILS_OF[db.dialect.name], {"ids": ids}).all()
    }
    return [found[account_id] for account_id in ids]


def noted(db: Db, most: int) -> list[tuple[Match, str]]:
    first = select(t.account.c.id, t.account.c.note).order_by(t.account.c.id).limit(most)
    notes = {account_id: note for account_id, note in db.execute(first) if note}
    return list(zip(details(db, list(notes)), notes.values(), strict=True))
