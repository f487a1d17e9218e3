"""A bank's NACHA file of returns and notices of change, with or without line ends, padding and control records."""

import re
from collections.abc import Iterator, Sequence

from edmond_desk.readers.faults import Faults
from edmond_desk.values.office.bank import BankAccountType, BankNumber, parse_bank_number, parse_routing
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

_WIDTH = 94
_OPENING = re.compile(r"101[ 0-9][0-9]{9}.{10}[0-9]{6}|52[0-9]{2}.{46}[A-Z]{3}|6[2-5][0-9]{10}.{17}[0-9]{10}")
_ENTRY = re.compile(r"6[0-9]{11}.{17}[0-9]{10}")
_ADDENDA = re.compile(r"7(99R|98C)[0-9]{2}[0-9]{15}")
_TYPES = {"2": BankAccountType.CHECKING, "3": BankAccountType.SAVINGS}
_CORRECTED = {
    "C01": {"number": slice(0, 17)},
    "C02": {"routing": slice(0, 9)},
    "C03": {"routing": slice(0, 9), "number": slice(9, 29)},
    "C05": {"type": slice(0, 2)},
    "C06": {"number": slice(0, 17), "type": slice(17, 29)},
    "C07": {"routing": slice(0, 9), "number": slice(9, 26), "type": slice(26, 28)},
}
"""Where each notice keeps its corrected data."""
_GET_IT_AGAIN = "Download the file from the bank again."


class BankCorrection(Record, frozen=True):
    """What a notice leaves out stays as it is."""

    routing: str = ""
    number: BankNumber | None = None
    account_type: BankAccountType | None = None


class ReplyRow(Record, frozen=True):
    """`trace` is the original entry's. A notice has no `correction` if it is not of the bank account, or is unsound."""

    code: str
    trace: str
    cents: int
    customer_id: str
    name: str
    last_four: str
    correction: BankCorrection | None

    @property
    def is_return(self) -> bool:
        return self.code.startswith("R")


class ReplyFile(Record, frozen=True):
    rows: tuple[ReplyRow, ...]
    warnings: tuple[str, ...] = ()


def is_nacha(opening: str) -> bool:
    return bool(_OPENING.match(opening))


def _records(text: str) -> Iterator[str]:
    for line in map(str.rstrip, text.lstrip().split("\n")):
        for start in range(0, len(line), _WIDTH):
            if record := line[start : start + _WIDTH].rstrip():
                yield record


def read_replies(text: str, name: str) -> ReplyFile:
    """No message quotes a record, since an entry holds a bank account number."""
    records, faults = list(_records(text)), Faults(name)
    rows, unanswered, entries_in_batch = list[ReplyRow](), list[int](), list[str]()
    for place, record in enumerate(records, 1):
        before, after = records[place - 2] if place > 1 else "", "".join(records[place : place + 1])
        if _ENTRY.match(record):
            entries_in_batch.append(record)
            if not after.startswith(("799", "798")):
                unanswered.append(place)
        elif _ADDENDA.match(record) and _ENTRY.match(before):
            rows.append(_reply(before, record))
        elif record[0] == "8":
            if not _adds_up(record, entries_in_batch):
                faults.add(f"The total of this batch is not the sum of its entries. {_GET_IT_AGAIN}", place)
            entries_in_batch = []
        elif record[0] == "5":
            entries_in_batch = []
        elif record[0] not in "19" and not record.startswith("705"):
            faults.add(f"This is not a whole NACHA record. {_GET_IT_AGAIN}", place)
    if unanswered and not rows and not faults.found and records[-1][0] in "89":
        raise Refusal(
            f"{name} is a file of payments to send to a bank, with no returns or notices of change. "
            "Import the file that the bank sends back."
        )
    for place in unanswered:
        faults.add(f"This entry has no return or notice of change after it. {_GET_IT_AGAIN}", place)
    if not (rows or faults.found or records[-1][0] == "9"):
        faults.add(f"The file is cut off before its first entry. {_GET_IT_AGAIN}")
    faults.refuse_if_any()
    return ReplyFile(tuple(rows), () if rows else ("The bank reports no returns or notices of change.",))


def _adds_up(control: str, entries: Sequence[str]) -> bool:
    totals = control[20:32], control[32:44]
    return all(map(str.isdecimal, totals)) and sum(map(int, totals)) == sum(int(entry[29:39]) for entry in entries)


def _reply(entry: str, addenda: str) -> ReplyRow:
    code = addenda[3:6]
    return ReplyRow(
        code,
        addenda[6:21],
        int(entry[29:39]),
        entry[39:54].strip(),
        entry[54:76].strip(),
        re.sub("[ -]", "", entry[12:29])[-4:],
        _correction(code, addenda[35:64]),
    )


def _correction(code: str, data: str) -> BankCorrection | None:
    parts = {part: data[where].strip() for part, where in _CORRECTED.get(code, {}).items()}
    if not parts or ("type" in parts and parts["type"][:1] not in _TYPES):
        return None
    try:
        return BankCorrection(
            parse_routing(parts["routing"]) if "routing" in parts else "",
            parse_bank_number(parts["number"]) if "number" in parts else None,
            _TYPES.get(parts.get("type", "")[:1]),
        )
    except Refusal:
        return None
