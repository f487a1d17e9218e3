"""The base of every frozen record."""

import msgspec


class Record(msgspec.Struct, frozen=True, gc=False):
    """Immutable, compared by value, and storable as JSON. None is in a cycle, so the collector can skip them."""
