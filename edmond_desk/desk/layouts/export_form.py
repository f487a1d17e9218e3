"""The form that chooses what to export, and in which layout."""

from collections.abc import Sequence

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.layouts.exports import plain_layout
from edmond_desk.desk.layouts.saved import list_layouts
from edmond_desk.ledger.layouts import FileLayout, LayoutUse
from edmond_desk.values import words


def layouts_for(desk: Desk, use: LayoutUse) -> dict[str, FileLayout]:
    """By name, the utility's own first."""
    saved, plain = {layout.name: layout for layout in list_layouts(desk) if layout.use is use}, plain_layout(use)
    return saved if plain.name in saved else saved | {plain.name: plain}


def export_sections(layouts: Sequence[str], routes: Sequence[tuple[str, int]]) -> list[Section]:
    names = tuple((name, f"{name or 'No route'}, {words.count(count, 'account')}") for name, count in routes)
    hint = "To match a vendor's own format, describe it under File Layouts."
    layout = Field("layout", "Layout", FieldKind.CHOICE, tuple((name, name) for name in layouts), hint)
    return [Section("", (Field("route", "Route", FieldKind.CHOICE, names), layout) if routes else (layout,))]


def read_export(form: Form, layouts: dict[str, FileLayout]) -> FileLayout:
    name = (reader := Reader(form)).chosen("layout", layouts, "layout")
    reader.refuse_if_any()
    return layouts[name]
