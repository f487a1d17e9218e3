"""An entry's postings by fund, as they are kept with it, and the arithmetic of sharing cents."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

import msgspec

from edmond_desk.ledger.postings import Book, Entry, postings_for
from edmond_desk.rating.bill import Line
from edmond_desk.values.record import Record
from edmond_desk.values.services import ELECTRIC, bill_order, kind_of

UNASSIGNED = "unassigned"
"""The fund of money that belongs to no service, such as a drawer's shortage."""

ByFund = dict[str, int]
Ranks = Mapping[str, int]
"""The order in which funds are paid, lowest first. Equal ranks share in proportion, and those not listed come last."""


class Split(Record, frozen=True, omit_defaults=True):
    """Each fund's `postings` balance, and together they are the entry's.

    `moved` adds up to nothing. It is what each fund's receivable changed by when a credit that one fund held was
    applied to what another was owed. Pooled cash moves the other way.
    """

    postings: dict[str, dict[Book, int]]
    moved: ByFund = {}

    def of(self, book: Book) -> ByFund:
        return {fund: cents for fund, postings in self.postings.items() if (cents := postings.get(book))}

    @property
    def text(self) -> str:
        """Empty where all of it is electric, as every entry was before there were funds."""
        return "" if not self.moved and list(self.postings) == [ELECTRIC] else _ENCODER.encode(self).decode()


_ENCODER = msgspec.json.Encoder()
read_split = msgspec.json.Decoder(Split).decode


def split_of(entry: Entry) -> Split:
    return read_split(entry.funds) if entry.funds else Split({ELECTRIC: entry.postings})


def split_of_bill(lines: Iterable[Line], book: Book) -> Split:
    by_fund: dict[str, list[Line]] = {}
    for line in lines:
        by_fund.setdefault(kind_of(line.service), []).append(line)
    postings = {fund: postings_for(of_fund, book) for fund, of_fund in by_fund.items()}
    return Split(postings or {ELECTRIC: {book: 0}})


def funds_of_bill(lines: Sequence[Line], book: Book) -> str:
    """For its entry. An electric bill is not added up a second time, since a run has thousands."""
    return "" if all(line.service == ELECTRIC for line in lines) else split_of_bill(lines, book).text


def added(parts: Iterable[Mapping[str, int]]) -> ByFund:
    """Funds that come to nothing are left out."""
    total: ByFund = {}
    for part in parts:
        for fund, cents in part.items():
            total[fund] = total.get(fund, 0) + cents
    return {fund: cents for fund, cents in total.items() if cents}


def negated(part: Mapping[str, int]) -> ByFund:
    return {fund: -cents for fund, cents in part.items()}


def less(part: Mapping[str, int], taken: Mapping[str, int]) -> ByFund:
    return added((part, negated(taken)))


def positive(part: Mapping[str, int]) -> ByFund:
    return {fund: cents for fund, cents in part.items() if cents > 0}


def in_proportion(cents: int, weights: Mapping[str, int]) -> ByFund:
    """Odd cents go to the largest remainders, and among equals in the order of a bill. Weights are above zero."""
    if cents < 0:
        return negated(in_proportion(-cents, weights))
    whole = sum(weights.values())
    divided = {fund: divmod(cents * weight, whole) for fund, weight in weights.items()}
    odd = cents - sum(share for share, _ in divided.values())
    lucky = sorted(divided, key=lambda fund: (-divided[fund][1], bill_order(fund)))[:odd]
    return {fund: share + (fund in lucky) for fund, (share, _) in divided.items() if share or fund in lucky}


def paid_of(owed: Mapping[str, int], cents: int, ranks: Ranks) -> ByFund:
    """What that many cents pay of one debt, up to all of it."""
    last = max(ranks.values(), default=0) + 1
    paid: ByFund = {}
    in_order = sorted(owed, key=lambda fund: ranks.get(fund, last))
    for _, funds in groupby(in_order, key=lambda fund: ranks.get(fund, last)):
        equals = {fund: owed[fund] for fund in funds}
        taken = min(cents, sum(equals.values()))
        paid |= in_proportion(taken, equals)
        cents -= taken
    return paid


def netted(amounts: Mapping[str, int], ranks: Ranks) -> ByFund:
    """With the credits among them applied to the charges, so that all that are left have one sign."""
    charges, credits = positive(amounts), positive(negated(amounts))
    if not (charges and credits):
        return added([amounts])
    if sum(charges.values()) >= sum(credits.values()):
        return less(charges, paid_of(charges, sum(credits.values()), ranks))
    return less(in_proportion(sum(charges.values()), credits), credits)
