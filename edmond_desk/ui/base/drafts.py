"""What was typed in a form and not saved, so that an interruption loses nothing."""

from collections.abc import Hashable, Mapping


class Drafts:
    def __init__(self) -> None:
        self._kept: dict[Hashable, tuple[str, dict[str, str]]] = {}
        self.doubted: Hashable = None
        """That of the form whose save may have been stored."""

    @property
    def titles(self) -> list[str]:
        return list(dict.fromkeys(title for title, _ in self._kept.values()))

    def keep(self, key: Hashable, title: str, typed: Mapping[str, str]) -> None:
        """With nothing typed, forgets the draft."""
        self._kept.pop(key, None)
        if typed:
            self._kept[key] = title, dict(typed)

    def typed(self, key: Hashable) -> dict[str, str]:
        return self._kept.get(key, ("", {}))[1]
