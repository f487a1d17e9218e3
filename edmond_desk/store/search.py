"""The counter's search. Each step stops at a few rows, so a common word costs no more than a rare one."""

from collections.abc import Iterator, Sequence

from sqlalchemy import Select, bindparam, func, literal_column, or_, select

from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.database import Db
from edmond_desk.store.search_terms import indexed_words, words_of
from edmond_desk.values.accounts import Account, Customer, Match, Premise, town_line

_MOST_WORDS = 8
_CANDIDATES = 200
_BODY = t.search_text.c.body
_DETAILS = (
    select(
        t.account.c.id,
        t.account.c.number,
        t.account.c.end,
        t.customer.c.name,
        t.customer.c.phone,
        t.premise.c.street,
        t.premise.c.city,
        t.premise.c.state,
        t.premise.c.zip,
    )
    .select_from(t.account.join(t.customer).join(t.premise))
    .where(t.account.c.id.in_(bindparam("ids", expanding=True)))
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
    found: dict[int, None] = {}
    for query in _steps(db, text, typed, most):
        found.update(dict.fromkeys(db.execute(query).scalars()))
        if len(found) >= most:
            break
    if found:
        return details(db, list(found)[:most])
    return details(db, _near(db, typed, most), close=True)


def _steps(db: Db, text: str, typed: list[str], most: int) -> Iterator[Select[int]]:
    """From the surest kind of match to the loosest."""
    number, name = text.replace("\0", "").strip().upper(), t.search_name.c.name
    yield select(t.account.c.id).where(t.account.c.number == number)
    on_meter = t.meter.c.premise_id == t.account.c.premise_id
    yield (
        select(t.account.c.id).join(t.meter, on_meter).where(t.meter.c.number == number).order_by(t.account.c.id.desc())
    )
    start = " ".join(typed)
    yield (
        select(t.search_name.c.account_id).where(name >= start, name < start + "\U0010ffff").order_by(name).limit(most)
    )
    joined = "".join(typed)
    if any(letter.isdigit() for letter in typed[-1]) and len(joined) > 2:
        # A phone, account or meter number, however it is punctuated: by its last digits first.
        joined = joined.removeprefix("1") if len(joined) == 11 and len(typed) > 1 else joined
        patterns = [[f" {joined} "], [f"{joined} "], *([[joined]] if len(typed) > 1 else [])]
        yield from (_containing(db, [[pattern] for pattern in each], most) for each in patterns)
    yield _containing(db, [[f" {word} "] for word in typed], most)
    yield _containing(db, [[f" {word}"] for word in typed], most)
    yield _containing(db, [[word if len(word) > 2 else f" {word}"] for word in typed], most)


def _containing(db: Db, wanted: list[list[str]], most: int) -> Select[int]:
    """Accounts whose text holds one of each list. The trigram index knows nothing under three letters."""
    query = select(t.search_text.c.rowid).limit(most)
    if db.dialect.name == "postgresql":
        return query.where(*(or_(*(_BODY.like(f"%{option}%") for option in options)) for options in wanted))
    indexed = [options for options in wanted if len(options[0]) > 2]
    if indexed:
        # Words hold only letters and digits, so the quotes make each a plain phrase.
        phrases = " AND ".join("(" + " OR ".join(f'"{option}"' for option in options) + ")" for options in indexed)
        query = query.where(literal_column("search_text").op("MATCH")(phrases))
    return query.where(*(func.instr(_BODY, options[0]) > 0 for options in wanted if len(options[0]) <= 2))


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
    found = db.execute(_containing(db, [list(options) for options in slips], _CANDIDATES).add_columns(_BODY)).all()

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
        for row in db.execute(_DETAILS, {"ids": ids})
    }
    return [found[account_id] for account_id in ids]


def noted(db: Db, most: int) -> list[tuple[Match, str]]:
    first = select(t.account.c.id, t.account.c.note).order_by(t.account.c.id).limit(most)
    notes = {account_id: note for account_id, note in db.execute(first) if note}
    return list(zip(details(db, list(notes)), notes.values(), strict=True))
