"""The bank passphrase: setting it, changing it, and going on after it is lost."""

import os
from enum import StrEnum

from msgspec.structs import replace

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.money.bank_drafts import vault
from edmond_desk.desk.money.bank_drafts.vault import OpenVault
from edmond_desk.store.backends.database import Db
from edmond_desk.store.money import bank_drafts
from edmond_desk.values import words
from edmond_desk.values.office.bank import BankKey
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal

VARIABLE = "EDMOND_DESK_BANK_PASSPHRASE"
COST_OF_LOSS = (
    "Nobody can recover a lost bank passphrase. Without it, every bank account number must be entered or imported "
    "again, and earlier bank files cannot be written again. Balances, payments and returns are not affected."
)
_NOT_SET = (
    "Bank account numbers are stored encrypted, and the bank passphrase has not been set yet. A supervisor can set it "
    f"under Setup > Bank Passphrase, or for a command in {VARIABLE}."
)


class PassphraseAct(StrEnum):
    SET = "set"
    CHANGE = "change"
    REPLACE_LOST = "lost"


class SetPassphrase(Record, frozen=True):
    act: PassphraseAct
    new: str
    current: str = ""


class PassphraseSet(Record, frozen=True):
    numbers_lost: int

    @property
    def summary(self) -> str:
        again = f" Enter or import {words.count(self.numbers_lost, 'bank account number')} again."
        return f"The bank passphrase is saved.{again if self.numbers_lost else ''}"


def from_environment() -> str:
    return os.environ.get(VARIABLE, "").strip()


def is_set(desk: Desk) -> bool:
    with desk.database.reading() as db:
        return bank_drafts.key(db) is not None


def adopt_from_environment(desk: Desk) -> None:
    """Where none has been set yet."""
    if (given := from_environment()) and not is_set(desk):
        set_passphrase(desk, SetPassphrase(PassphraseAct.SET, given))


def sealing_key(desk: Desk, db: Db) -> BankKey:
    """Within a write. Where there is none yet, the environment may set the passphrase."""
    if key := bank_drafts.key(db):
        return key
    if not (passphrase := from_environment()):
        raise Refusal(_NOT_SET)
    desk.require(db, "set the bank passphrase")
    desk.log(db, "Bank passphrase set", f"From {VARIABLE}")
    return bank_drafts.save_key(db, vault.new_key(passphrase))


def opened(db: Db, passphrase: str) -> OpenVault:
    if (key := bank_drafts.key(db)) is None:
        raise Refusal(_NOT_SET)
    if not passphrase.strip():
        raise Refusal(f"Enter the bank passphrase. A command reads it from {VARIABLE}.", "passphrase")
    return OpenVault(key, passphrase)


def check(desk: Desk, passphrase: str) -> None:
    with desk.database.reading() as db:
        opened(db, passphrase)


def set_passphrase(desk: Desk, command: SetPassphrase) -> PassphraseSet:
    with desk.writing("set the bank passphrase") as db:
        if command.act is PassphraseAct.CHANGE:
            bank_drafts.save_key(db, opened(db, command.current).locked_by(command.new))
            desk.log(db, "Bank passphrase changed", "A new passphrase was chosen")
            return PassphraseSet(0)
        if command.act is PassphraseAct.SET and bank_drafts.key(db):
            raise Refusal("The bank passphrase has already been set. To change it, give the current one too.")
        bank_drafts.save_key(db, vault.new_key(command.new))
        lost = [replace(enrollment, sealed_number="") for enrollment in bank_drafts.enrollments(db).values()]
        bank_drafts.put_enrollments(db, lost)
        if command.act is PassphraseAct.SET:
            desk.log(db, "Bank passphrase set", "For bank drafts")
        else:
            after = f"{words.count(len(lost), 'bank account number')} to enter again"
            desk.log(db, "Bank passphrase replaced", "The earlier one was lost", after=after)
        return PassphraseSet(len(lost))
