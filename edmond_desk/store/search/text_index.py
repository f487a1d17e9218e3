"""The trigram index of each account's words: FTS5 in a file, pg_trgm on a server."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain, count
from typing import cast

from msgspec.structs import astuple
from sqlalchemy import Executable, bindparam, func, literal_column, or_, select, text

from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.search.terms import in_ascii, indexed_words, words_of
from edmond_desk.values.accounts import Account, Customer, Premise

_BATCH = 1000
_MOST_INDEXED = 3
_BODY = t.search_text.c.body
_LISTED = select(func.count()).where(t.search_word.c.word.in_(bindparam("words", expanding=True)))
_ADDRESS = ("street", "city", "state", "zip")

Indexed = tuple[Account, Customer, Premise, Sequence[str]]
"""With the numbers of its meters."""


def index(db: Db, accounts: Sequence[Indexed]) -> None:
    ids = [account.id for account, *_ in accounts]
    db.execute(t.search_text.delete().where(t.search_text.c.rowid.in_(ids)))
    db.execute(t.search_name.delete().where(t.search_name.c.account_id.in_(ids)))
    _add(
        db, [(account.id, account.number, customer, premise, meters) for account, customer, premise, meters in accounts]
    )


def _add(db: Db, accounts: Sequence[tuple[int, str, Customer, Premise, Sequence[str]]]) -> None:
    bodies, names = [], []
    vocabulary: set[str] = set()
    for account_id, number, customer, premise, meters in accounts:
        words = indexed_words(
            (*customer.names, premise.street),
            (premise.city, premise.state, premise.zip, *astuple(customer.mailing_address), customer.email),
            (number, *customer.phone_numbers, customer.email, customer.id_last_four, *meters),
        )
        bodies.append({"rowid": account_id, "body": in_ascii(f" {' '.join(words)} ")})
        names.append({"account_id": account_id, "name": " ".join(words_of(customer.name))})
        vocabulary.update(filter(_is_listed, words))
    rows.insert_values(db, t.search_text, bodies)
    rows.insert_values(db, t.search_name, names)
    known = db.execute(select(t.search_word.c.word).where(t.search_word.c.word.in_(vocabulary))).scalars()
    rows.insert_values(db, t.search_word, [{"word": word} for word in sorted(vocabulary - set(known))])


def rebuild(db: Db) -> None:
    """After an upgrade, since the new release may index other words."""
    db.execute(t.search_text.delete())
    db.execute(t.search_name.delete())
    account, meter = t.account.c, t.meter.c
    columns = [*(t.premise.c[name] for name in _ADDRESS), *rows.columns_of(t.customer, Customer)]
    query = select(account.id, account.number, account.premise_id, *columns).select_from(
        t.account.join(t.customer).join(t.premise)
    )
    last_id = 0
    while batch := db.execute(query.where(account.id > last_id).order_by(account.id).limit(_BATCH)).all():
        numbers = select(meter.premise_id, meter.number).where(rows.among(meter.premise_id)).order_by(meter.id)
        meters = rows.grouped(db, str, numbers, [row.premise_id for row in batch])
        _add(db, [(row[0], row[1], Customer(*row[7:]), Premise(*row[3:7]), meters[row[2]]) for row in batch])
        last_id = batch[-1].id
    if db.dialect.name == "sqlite":  # Or else each search would still step over the deleted rows.
        db.exec_driver_sql("INSERT INTO search_text (search_text) VALUES ('optimize')")


def containing(db: Db, wanted: Sequence[Sequence[str]], most: int) -> list[tuple[int, str]]:
    """The id and text of accounts that hold one of each list.

    The index is asked only for the first few long words: the town, state and ZIP code that follow them are in most
    rows, and are cheaper to check in the rows found. It knows nothing under three letters.
    """
    coded = [list(map(in_ascii, options)) for options in wanted]
    ranked = sorted(coded, key=lambda options: len(options[0].strip()) < 3)
    indexed = [options for options in ranked if len(options[0]) > 2][:_MOST_INDEXED]
    others = [options for options in ranked if options not in indexed]
    if db.dialect.name == "postgresql":
        patterns = [*(f"%{option}%" for option in chain(*indexed)), *chain(*others)]
        statement = _on_a_server(tuple(map(len, indexed)), tuple(map(len, others)), most)
        return list(db.execute(statement, {f"part{place}": part for place, part in enumerate(patterns)}).all())
    query = select(t.search_text.c.rowid, _BODY).limit(most)
    if indexed:
        # Words hold only letters and digits, so the quotes make each a plain phrase.
        phrases = " AND ".join("(" + " OR ".join(f'"{option}"' for option in options) + ")" for options in indexed)
        query = query.where(literal_column("search_text").op("MATCH")(phrases))
    checks = (or_(*(func.instr(_BODY, option) > 0 for option in options)) for options in others)
    return list(db.execute(query.where(*checks)).all())


@lru_cache(maxsize=256)
def _on_a_server(indexed: tuple[int, ...], others: tuple[int, ...], most: int) -> Executable:
    """Its index gathers every match before it gives the first, so a common word is sought in the first rows instead."""
    first_rows, places = 8 * most, count()
    holds = " AND ".join(
        "(" + " OR ".join(test.format(next(places)) for _ in range(options)) + ")"
        for test, option_counts in (("body LIKE :part{}", indexed), ("strpos(body, :part{}) > 0", others))
        for options in option_counts
    )
    return text(
        f"SELECT * FROM (SELECT rowid, body FROM search_text WHERE rowid <= {first_rows:d} OFFSET 0) AS first_rows "
        f"WHERE {holds} UNION ALL SELECT rowid, body FROM search_text "
        f"WHERE rowid + 0 > {first_rows:d} AND {holds} LIMIT {most:d}"  # With + 0, by that index and not the key.
    )


def may_hold(db: Db, words: Sequence[str]) -> bool:
    """False where one of them is no account's whole word, as when it is half typed. The index is slow to learn that."""
    listed = set(filter(_is_listed, words))
    return not listed or db.execute(_LISTED, {"words": list(listed)}).scalar_one() == len(listed)


def _is_listed(word: str) -> bool:
    return word.isalpha() and len(word) > 2 and word == word.lower()


def vocabulary(db: Db) -> list[str]:
    """Words are only ever added, so their count tells whether this connection's copy is current."""
    size = db.execute(select(func.count()).select_from(t.search_word)).scalar_one()
    if len(db.info.setdefault("vocabulary", [])) != size:
        db.info["vocabulary"] = list(db.execute(select(t.search_word.c.word)).scalars())
    return cast(list[str], db.info["vocabulary"])
