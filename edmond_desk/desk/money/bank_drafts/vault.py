"""Bank account numbers in sealed boxes. Anyone can seal one, and only the bank passphrase opens it."""

import os
import unicodedata
from base64 import b64decode, b64encode

from msgspec.structs import replace
from nacl.exceptions import CryptoError
from nacl.public import PrivateKey, PublicKey, SealedBox
from nacl.pwhash import argon2id
from nacl.secret import SecretBox

from edmond_desk.values.office.bank import BankKey, BankNumber
from edmond_desk.values.refusal import Damaged, Refusal

PASSES, MEMORY_BYTES = 3, 64 * 2**20
_LONGEST_NUMBER = 17


class WrongPassphrase(Refusal):
    def __init__(self) -> None:
        super().__init__("That is not the bank passphrase. Check it, including its capitals.", "passphrase")


def _text(data: bytes) -> str:
    return b64encode(data).decode()


def _lock(passphrase: str, key: BankKey) -> SecretBox:
    typed = unicodedata.normalize("NFC", passphrase.strip()).encode(errors="surrogateescape")
    return SecretBox(argon2id.kdf(SecretBox.KEY_SIZE, typed, b64decode(key.salt), key.passes, key.memory_bytes))


def _locked(private: PrivateKey, passphrase: str, key_id: int = 0) -> BankKey:
    salt = _text(os.urandom(argon2id.SALTBYTES))
    key = BankKey(_text(bytes(private.public_key)), "", salt, PASSES, MEMORY_BYTES, key_id)
    return replace(key, locked_key=_text(_lock(passphrase, key).encrypt(bytes(private))))


def new_key(passphrase: str) -> BankKey:
    return _locked(PrivateKey.generate(), passphrase)


def seal(key: BankKey, number: BankNumber) -> str:
    """Padded, so that not even its length shows."""
    box = SealedBox(PublicKey(b64decode(key.public_key)))
    return _text(box.encrypt(number.reveal().ljust(_LONGEST_NUMBER).encode()))


class OpenVault:
    def __init__(self, key: BankKey, passphrase: str) -> None:
        try:
            self._private = PrivateKey(_lock(passphrase, key).decrypt(b64decode(key.locked_key)))
        except CryptoError:
            raise WrongPassphrase from None
        self.key_id, self._box = key.id, SealedBox(self._private)

    def unseal(self, sealed: str) -> BankNumber:
        try:
            return BankNumber(self._box.decrypt(b64decode(sealed)).decode().strip())
        except (CryptoError, ValueError):
            raise Damaged("A stored bank account number is damaged. Enter it again, or restore a backup.") from None

    def locked_by(self, passphrase: str) -> BankKey:
        """The same key under another passphrase, so that no number has to be sealed again."""
        return _locked(self._private, passphrase, self.key_id)
