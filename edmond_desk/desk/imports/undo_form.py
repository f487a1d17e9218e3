"""The form that confirms undoing an import."""

from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.imports.summaries import counted
from edmond_desk.desk.imports.undo import UndoImport
from edmond_desk.values.office.utility import Import, ImportKind


def undo_sections(record: Import) -> list[Section]:
    added = counted(record.kind, record.added)
    if record.kind is ImportKind.PAYMENTS:
        note = f"This reverses {added}. Each stays on its account's ledger, along with its reversal."
    else:
        note = f"This removes the {added} that the file added."
    return [Section("", (Field("effect", note, FieldKind.NOTE), REASON))]


def read_undo(form: Form, import_id: int) -> UndoImport:
    reader = Reader(form)
    command = UndoImport(import_id, reader.reason())
    reader.refuse_if_any()
    return command
