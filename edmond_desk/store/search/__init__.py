"""The counter's search, and the index that serves it."""

from edmond_desk.store.search.matches import details, noted
from edmond_desk.store.search.steps import by_scan_line, find
from edmond_desk.store.search.text_index import index, rebuild

__all__ = ["by_scan_line", "details", "find", "index", "noted", "rebuild"]
