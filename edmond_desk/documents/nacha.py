"""A NACHA file of debits: records of 94 ASCII characters, in blocks of ten."""

import re
from collections.abc import Sequence
from datetime import datetime

from anyascii import anyascii

from edmond_desk.values.office.bank import BankAccountType, BankFile, BankNumber, DraftItem, EntryClass

MOST_ENTRY_CENTS = 10**10 - 1
_WIDTH, _BLOCK = 94, 10
_DEBITS_ONLY = "225"
_DEBIT_CODES = {BankAccountType.CHECKING: "27", BankAccountType.SAVINGS: "37"}
_PRENOTE_CODES = {BankAccountType.CHECKING: "28", BankAccountType.SAVINGS: "38"}

Debit = tuple[DraftItem, BankNumber]


def _text(text: str, width: int) -> str:
    folded = " ".join(re.sub(r"[^ -~]", " ", anyascii(text)).upper().split())
    return folded[:width].ljust(width)


def _sums(debits: Sequence[Debit]) -> str:
    """The entry hash, the debits and the credits."""
    entry_hash = sum(int(item.routing[:8]) for item, _ in debits) % 10**10
    return f"{entry_hash:010}{sum(item.cents for item, _ in debits):012}{0:012}"


def _entry(item: DraftItem, number: BankNumber) -> str:
    code = (_DEBIT_CODES if item.cents else _PRENOTE_CODES)[item.account_type]
    name = _text(item.name, 22) if _text(item.name, 22).strip() else _text(item.account_number, 22)
    whose = f"{_text(item.account_number[-15:], 15)}{name}"
    return f"6{code}{item.routing}{number.reveal():17}{item.cents:010}{whose}  0{item.trace}"


def _batch(file: BankFile, entry_class: EntryClass, debits: Sequence[Debit], number: int) -> list[str]:
    company, ending = f"{file.company_id:10}", f"{file.bank_routing[:8]}{number:07}"
    return [
        f"5{_DEBITS_ONLY}{_text(file.company_name, 16)}{'':20}{company}{entry_class}{'UTILITY':10}{'':6}"
        f"{file.effective_on:%y%m%d}{'':3}1{ending}",
        *(_entry(*debit) for debit in debits),
        f"8{_DEBITS_ONLY}{len(debits):06}{_sums(debits)}{company}{'':25}{ending}",
    ]


def nacha_file(file: BankFile, debits: Sequence[Debit]) -> bytes:
    """`debits` are in the order of their trace numbers."""
    records = [
        f"101 {file.bank_routing}{file.origin:>10}{datetime.fromisoformat(file.made_at):%y%m%d%H%M}{file.modifier}"
        f"094101{_text(file.bank_name, 23)}{_text(file.company_name, 23)}{file.id:08}"
    ]
    classes = dict.fromkeys(item.entry_class for item, _ in debits)
    for number, entry_class in enumerate(classes, 1):
        records += _batch(file, entry_class, [debit for debit in debits if debit[0].entry_class is entry_class], number)
    blocks = len(records) // _BLOCK + 1
    records.append(f"9{len(classes):06}{blocks:06}{len(debits):08}{_sums(debits)}{'':39}")
    records += ["9" * _WIDTH] * (-len(records) % _BLOCK)
    return "".join(f"{record}\n" for record in records).encode("ascii")
