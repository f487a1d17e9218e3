"""A server's password comes from the environment or the system's keyring, and is never put in a file."""

import os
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
    return next((each for each in getattr(chosen, "backends", [chosen]) if each.priority >= 1), None)


def _entry(server: Server) -> str:
    url = server.url
    return f"{url.username or ''}@{url.host or ''}:{url.port or 5432}"


def given(server: Server) -> str:
    return server.password or os.environ.get(VARIABLE, "")


def recalled(server: Server) -> str:
    from keyring.errors import KeyringError

    try:
        return (own.get_password(_SERVICE, _entry(server)) if (own := _keyring()) else "") or ""
    except KeyringError:
        return ""


def remember(server: Server) -> bool:
    """False where the system has no keyring, or it is locked."""
    from keyring.errors import KeyringError

    try:
        if own := _keyring():
            own.set_password(_SERVICE, _entry(server), server.password)
    except KeyringError:
        return False
    return own is not None
