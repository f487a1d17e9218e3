"""Keeps layouts by name, and carries one in a file of its own."""

from pathlib import Path

import msgspec

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.layouts.layout_form import checked_layout
from edmond_desk.desk.output.saved_files import save_file
from edmond_desk.ledger.layouts import FileLayout
from edmond_desk.readers.sheets.text import read_text
from edmond_desk.store import imports
from edmond_desk.store.encoding import to_json
from edmond_desk.values import words
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class SaveLayout(Record, frozen=True):
    layout: FileLayout
    replaces: FileLayout | None = None
    """As it was when it was opened."""


class DeleteLayout(Record, frozen=True):
    name: str


class LayoutStored(Record, frozen=True):
    name: str


def list_layouts(desk: Desk) -> list[FileLayout]:
    with desk.database.reading() as db:
        return imports.layouts(db)


def find_layout(desk: Desk | None, text: str) -> FileLayout:
    """A saved one by its name, or else a layout file."""
    saved = list_layouts(desk) if desk else []
    if named := [layout for layout in saved if layout.name.casefold() == text.strip().casefold()]:
        return named[0]
    if text.lower().endswith((".layout", ".json")):
        return load_layout(Path(text))
    has = f"Use {words.series((words.quoted(layout.name) for layout in saved), 'or')}" if saved else "Describe it first"
    raise Refusal(f"There is no layout {words.quoted(text)}. {has}, or give a .layout file.")


def save_layout(desk: Desk, command: SaveLayout) -> LayoutStored:
    layout, old = command.layout, command.replaces
    with desk.writing("change a file layout") as db:
        others = [other for other in imports.layouts(db) if other != old]
        if layout not in others:
            if old and any(other.name == old.name for other in others):
                raise Refusal("Someone else changed this layout while you had it open. Open it again.")
            if any(other.name.casefold() == layout.name.casefold() for other in others):
                raise Refusal(f"There is already a layout {words.quoted(layout.name)}. Rename or delete one.", "name")
            imports.remove_layout(db, old.name if old else layout.name)
            imports.add_layout(db, layout)
            desk.log(db, f"File layout {layout.name}", "Layout saved", to_json(old) if old else "", to_json(layout))
        return LayoutStored(layout.name)


def delete_layout(desk: Desk, command: DeleteLayout) -> LayoutStored:
    with desk.writing("delete a file layout") as db:
        for layout in imports.layouts(db):
            if layout.name == command.name:
                imports.remove_layout(db, layout.name)
                desk.log(db, f"File layout {layout.name}", "Layout deleted", before=to_json(layout))
        return LayoutStored(command.name)


def write_layout(layout: FileLayout, path: Path) -> None:
    save_file(msgspec.json.format(msgspec.json.encode(layout)) + b"\n", path)


def load_layout(path: Path) -> FileLayout:
    text = read_text(path)
    try:
        return checked_layout(msgspec.json.decode(text, type=FileLayout))
    except (msgspec.DecodeError, Refusal) as error:
        raise Refusal(f"{path.name} is not a usable layout file: {str(error).rstrip('.')}. Save it again.") from None
