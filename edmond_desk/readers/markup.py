"""Reads XML as a stream, within the limits, and with no entity ever expanded."""

from collections.abc import Callable, Iterable
from xml.parsers import expat

from edmond_desk.readers import limits
from edmond_desk.values.refusal import Refusal

Opened = Callable[[str, dict[str, str]], None]
Closed = Callable[[str, str], None]


def walk(pieces: Iterable[str] | Iterable[bytes], name: str, opened: Opened, closed: Closed) -> None:
    """Calls back with each tag's name, less its prefix; on closing, also with the text since the last tag."""
    parser = expat.ParserCreate()
    texts: list[str] = []
    local: dict[str, str] = {}
    depth = fed = last_tag = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, last_tag
        depth, last_tag = depth + 1, fed
        if depth > limits.MOST_DEPTH:
            raise limits.PastLimit(f"{name} has XML nested over {limits.MOST_DEPTH} deep. Save or download it again.")
        if tag not in local:
            local[tag] = tag.rpartition(":")[2]
            if len(local) > limits.MOST_COLUMNS:
                raise limits.too_many(name, limits.MOST_COLUMNS, "kinds of XML tag")
        texts.clear()
        opened(local[tag], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        closed(local[tag], "".join(texts))
        texts.clear()

    def declared(*_: object) -> None:
        # Entities can only be declared in a document type, so with none there is nothing to expand.
        raise Refusal(f"{name} has a document type declaration, which is not safe to read. Save or download it again.")

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = texts.append, declared
    try:
        for piece in pieces:
            if fed - last_tag > limits.MOST_LINE:
                raise limits.too_many(name, limits.MOST_LINE, "characters in one XML element")
            fed += len(piece)
            parser.Parse(piece, False)
        parser.Parse(b"", True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise Refusal(f"{name} is incomplete or damaged ({error}). Save or download it again.") from None
