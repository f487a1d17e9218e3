"""One clerk's unfinished work, open tabs and recent accounts, kept on this computer through a restart."""

from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import cache, reduce
from hashlib import sha256
from operator import or_
from pathlib import Path
from typing import Any

import msgspec
from PySide6.QtCore import QIODevice, QObject, QSaveFile, QTimer, Signal

from edmond_desk.desk.core import shipped
from edmond_desk.desk.core.session import Desk
from edmond_desk.ledger.tender import holds_card_number
from edmond_desk.ui.base import destinations
from edmond_desk.ui.base.destinations import Destination
from edmond_desk.values.record import Record

_MOST_RECENT, _PAUSE_MS = 12, 400
_DISK = ThreadPoolExecutor(1, "Drafts")
"""Typing must not wait for the disk. With one thread, the writes keep their order."""


class FormDraft(Record, frozen=True):
    """What was typed in a form and not saved."""

    title: str
    destination: Destination
    """Where the form is."""
    typed: dict[str, str]
    request_id: str
    """A save that was cut off may have been stored. Sent again under the same id, it is posted once."""


class RecentAccount(Record, frozen=True):
    account_id: int
    number: str
    name: str
    address: str


def file_of(desk: Desk) -> Path:
    """A restore starts another file, since an id may then be another record's."""
    owner = sha256(repr((str(desk.location), desk.edition, desk.who)).encode()).hexdigest()
    return shipped.data_folder() / "drafts" / f"{owner[:24]}.json"


@cache
def _layout() -> Any:
    """The file's contents, in which a destination is told by its tag."""
    destination: Any = reduce(or_, destinations.storable())
    draft: Any = msgspec.defstruct("Kept", [("destination", destination)], bases=(FormDraft,), frozen=True)
    return tuple[dict[str, draft], list[destination], list[RecentAccount]]


class Drafts(QObject):
    changed = Signal()

    def __init__(self, path: Path | None = None) -> None:
        """With no file, as before a utility is open, they last as long as the window."""
        super().__init__()
        self._path = path
        self.forms: dict[str, FormDraft] = {}
        self.tabs: list[Destination] = []
        """The one that was showing comes last."""
        self.recent: list[RecentAccount] = []
        self.doubted = ""
        """The key of the form whose save may have been stored."""
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._start_storing)
        if path:
            with suppress(OSError, msgspec.DecodeError):  # They are a convenience, and must never stop the start.
                self.forms, self.tabs, self.recent = msgspec.json.decode(
                    path.read_bytes(), type=_layout(), dec_hook=lambda kind, text: kind(text)
                )

    def take_over(self, other: "Drafts") -> None:
        """When sign-in is turned on or off, the same person goes on working under another name."""
        self.forms |= other.forms
        self.tabs = other.tabs
        known = {account.account_id for account in other.recent}
        self.recent = [*other.recent, *(account for account in self.recent if account.account_id not in known)]
        self.doubted, other.forms = other.doubted, {}
        other.store()  # First, since both names may be the same and share a file.
        self.store()

    def keep(self, key: str, draft: FormDraft) -> None:
        if not draft.typed:
            self.forget(key)
        elif self.forms.get(key) != draft:
            is_new, self.forms[key] = key not in self.forms, draft
            self._pause.start()
            if is_new:
                self.changed.emit()

    def forget(self, key: str) -> None:
        if self.forms.pop(key, None):
            self.store()  # At once, or a crash would bring back work that is done.
            self.changed.emit()

    def note_tabs(self, tabs: list[Destination]) -> None:
        if tabs != self.tabs:
            self.tabs = tabs
            self._pause.start()

    def note_visit(self, account: RecentAccount) -> None:
        if self.recent[:1] != [account]:
            others = [other for other in self.recent if other.account_id != account.account_id]
            unfinished = {getattr(draft.destination, "account_id", None) for draft in self.forms.values()}
            self.recent = [account, *others[: _MOST_RECENT - 1]]
            self.recent += [other for other in others[_MOST_RECENT - 1 :] if other.account_id in unfinished]
            self._pause.start()

    def name_of(self, account_id: int) -> str:
        return next((account.name for account in self.recent if account.account_id == account_id), "Account")

    def store(self) -> bool:
        """False if they could not be written."""
        return self._start_storing().result()

    def _start_storing(self) -> Future[bool]:
        self._pause.stop()
        forms = {key: _without_card_numbers(draft) for key, draft in self.forms.items()}
        return _DISK.submit(_write, self._path, msgspec.json.encode((forms, self.tabs, self.recent), enc_hook=str))


def _write(path: Path | None, content: bytes) -> bool:
    """Whole, or not at all."""
    if path is None:
        return False
    with suppress(OSError):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    file = QSaveFile(str(path))
    return file.open(QIODevice.OpenModeFlag.WriteOnly) and file.write(content) == len(content) and file.commit()


def _without_card_numbers(draft: FormDraft) -> FormDraft:
    typed = {key: text for key, text in draft.typed.items() if not holds_card_number(text)}
    return msgspec.structs.replace(draft, typed=typed)
