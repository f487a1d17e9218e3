"""A server's password comes from the environment or the system's keyring, and is never put in a file."""

import os
from contextlib import suppress
from typing import TYPE_CHECKING

from edmond_desk.store.backends.location import Server

if TYPE_CHECKING:
    from keyring.backend import KeyringBackend

VARIABLE = "EDMOND_DESK_DB_PASSWORD"
_SERVICE = "Edmond Desk"


def _keyring() -> "KeyringBackend | None":
    import keyring  # Slow to load, and most starts need none.

    chosen = keyring.get_keyring()
    # Below priority 1 are the stand-ins, some of which write a plain file.
    return next((backend for backend in getattr(chosen, "backends", [chosen]) if backend.priority >= 1), None)


def _entry(server: Server) -> str:
    url = server.url
    return f"{url.username or ''}@{url.host or ''}:{url.port or 5432}"


def given(server: Server) -> str:
    return server.password or os.environ.get(VARIABLE, "")


def recalled(server: Server) -> str:
    return kept_under(_entry(server))


def remember(server: Server) -> bool:
    return keep_under(_entry(server), server.password)


def kept_under(entry: str) -> str:
    with suppress(Exception):  # Each system's keyring raises errors of its own, such as Windows' and D-Bus's.
        if keyring := _keyring():
            return keyring.get_password(_SERVICE, entry) or ""
    return ""


def keep_under(entry: str, password: str) -> bool:
    """False where the system has no keyring, or it is locked or fails."""
    with suppress(Exception):
        if keyring := _keyring():
            keyring.set_password(_SERVICE, entry, password)
            return True
    return False
