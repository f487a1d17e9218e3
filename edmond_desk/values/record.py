"""The base of every frozen record."""

import msgspec


class Record(msgspec.Struct, frozen=True):
    """Immutable, compared by value, and storable as JSON."""
