"""The form that describes a layout."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import combinations

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Reader, Section
from edmond_desk.ledger.layouts import (
    DATE_FORMATS,
    ITEMS,
    RECORD_TYPE,
    SEPARATORS,
    USES,
    FileLayout,
    LayoutUse,
    LineRole,
    Span,
)
from edmond_desk.values import typed, words
from edmond_desk.values.measures import find_measure
from edmond_desk.values.refusal import Refusal

PLACE = "at."
"""Starts the key of each field that takes a position or a column."""
_WIDEST = 2000
_SEPARATORS = dict(zip(("fixed", "comma", "tab", "bar", "semicolon"), SEPARATORS, strict=True))
_CODES = {
    LineRole.DETAIL: "Detail code",
    LineRole.HEADER: "Header code",
    LineRole.BATCH_END: "Batch end code",
    LineRole.FILE_END: "File end code",
    LineRole.SKIPPED: "Codes to skip",
}
_NEEDED = {
    LayoutUse.PAYMENTS: (("account", "scan_line"), ("amount",), ("date", "file_date")),
    LayoutUse.READS: (("meter", "account"), ("reading",), ("date", "file_date")),
    LayoutUse.ROUTE: (("meter", "account"),),
    LayoutUse.BALANCES: (("account",), ("amount", "balance")),
}


def separator_key(separator: str) -> str:
    return next((key for key, mark in _SEPARATORS.items() if mark == separator), separator)


def layout_form(layout: FileLayout) -> dict[str, str]:
    numbers = ("heading_lines", "width", "decimals", "demand_decimals")
    return {
        **{key: str(getattr(layout, key)) for key in ("name", "use", "headings", "date_format", "method", *numbers)},
        "separator": separator_key(layout.separator),
        "fixed_text": layout.fixed_text,
        "good_codes": ", ".join(layout.good_codes),
        "remark_codes": ", ".join(layout.remark_codes),
        "registers": ", ".join(f"{code}={name}" for code, name in layout.registers.items()),
        **{PLACE + key: span.text for key, span in layout.places.items()},
        **{f"code.{role}": ", ".join(codes) for role, codes in layout.codes.items()},
    }


def _use(form: Form) -> LayoutUse:
    return next((use for use in USES if use == form.get("use")), LayoutUse.PAYMENTS)


def _roles(use: LayoutUse) -> list[LineRole]:
    return [role for role in _CODES if use.is_import or role not in (LineRole.BATCH_END, LineRole.SKIPPED)]


def layout_sections(form: Form) -> list[Section]:
    use, is_fixed = _use(form), form.get("separator", "fixed") == "fixed"

    def given(key: str) -> bool:
        return bool(form.get(key, "").strip())

    def places(*roles: LineRole) -> tuple[Field, ...]:
        items = ITEMS[use].items()
        return tuple(Field(PLACE + key, item.label, FieldKind.SHORT) for key, item in items if item.line in roles)

    split = tuple((key, SEPARATORS[mark]) for key, mark in _SEPARATORS.items())
    about = (
        Field("sample", "Sample file", FieldKind.FILE),
        Field("name", "Layout name"),
        Field("use", "Used for", FieldKind.CHOICE, tuple(USES.items())),
        Field("separator", "Fields are set by", FieldKind.CHOICE, split),
    )
    lines = [
        Field("heading_lines", "Heading lines", FieldKind.NUMBER, default="0"),
        Field(PLACE + RECORD_TYPE, "Record type's position" if is_fixed else "Record type's column", FieldKind.SHORT),
    ]
    has_types = given(PLACE + RECORD_TYPE)
    lines += [Field(f"code.{role}", _CODES[role], FieldKind.SHORT) for role in _roles(use) if has_types]
    where = "positions, such as 2-13" if is_fixed else "column numbers"
    sections = [
        Section("", about),
        Section("Kinds of line, if there are several", tuple(lines), grid=4),
        Section(f"Each detail line ({where})", places(LineRole.DETAIL), grid=4),
    ]
    if closing := places(*(role for role in _CODES if role is not LineRole.DETAIL and given(f"code.{role}"))):
        sections.append(Section("Header and control totals", closing, grid=4))
    return [*sections, Section("How values are written", tuple(_value_fields(use, form)))]


def _value_fields(use: LayoutUse, form: Form) -> Iterator[Field]:
    def placed(*keys: str) -> bool:
        return any(form.get(PLACE + key, "").strip() for key in keys)

    yield Field("date_format", "Dates", FieldKind.CHOICE, tuple((name, name) for name in DATE_FORMATS))
    hint = "With 2, 0012345 means 123.45." + (" A number with a point of its own keeps it." if use.is_import else "")
    yield Field("decimals", "Implied decimals", FieldKind.NUMBER, hint=hint, default="0")
    if placed("demand", "register"):
        yield Field("demand_decimals", "Implied decimals of demand", FieldKind.NUMBER, default="0")
    if placed("register"):
        yield Field("registers", "Register codes", hint="Such as 01=kwh, 02=kw, 03=gallons. Blank uses those names.")
    if use is LayoutUse.PAYMENTS:
        yield Field("method", "Paid by", FieldKind.SHORT, hint="Such as Check or Card, where the file does not say.")
    if placed("status"):
        yield Field("good_codes", "Codes for a good payment", hint="Words such as Paid and Void need no code.")
    if placed("trouble"):
        yield Field("good_codes", "Codes for a normal read", hint="Blanks and zeros are always normal.")
        yield Field("remark_codes", "Codes that keep the read", hint="Any other code is listed, with no read taken.")
    if placed("fixed"):
        yield Field("fixed_text", "The fixed text", hint="Written on every detail line, such as your biller ID.")


def _span(is_fixed: bool, text: str) -> Span:
    found = re.fullmatch(r"([0-9]{1,4})(?:\s*(?:-|–|to)\s*([0-9]{1,4}))?", text)
    span = Span(int(found[1]), int(found[2] or found[1])) if found else None
    if span is None or not 0 < span.first <= span.last <= _WIDEST or (span.width > 1 and not is_fixed):
        raise Refusal("Enter the first and last position, such as 2-13." if is_fixed else "Enter one column's number.")
    return span


def _codes(text: str) -> tuple[str, ...]:
    return tuple(code.strip().upper() for code in text.split(",") if code.strip())


def _registers(text: str) -> dict[str, str]:
    pairs = [[part.strip() for part in pair.split("=")] for pair in _codes(text)]
    if any(len(pair) != 2 or not find_measure(pair[1].lower()) for pair in pairs):
        raise Refusal("Write each as a code and a register, such as 01=kwh, 02=kw, 03=on_peak_kwh, 04=gallons.")
    return {code: name.lower() for code, name in pairs}


def draft_layout(reader: Reader) -> FileLayout:
    """As much as has been described. What is wrong or lacking is left in `reader`."""
    use, separator = _use(reader.form), _SEPARATORS.get(reader.chosen("separator", _SEPARATORS, "separator"), "")

    def whole(key: str, most: int) -> int:
        return reader.optional(key, partial(typed.parse_whole, most=most)) or 0

    spans = {key: reader.optional(PLACE + key, partial(_span, not separator)) for key in (RECORD_TYPE, *ITEMS[use])}
    codes = {role: _codes(reader.given(f"code.{role}")) for role in _roles(use) if spans[RECORD_TYPE]}
    layout = FileLayout(
        reader.text("name", "layout's name", 60),
        use,
        separator,
        {key: span for key, span in spans.items() if span},
        {role: given for role, given in codes.items() if given},
        whole("heading_lines", 30),
        reader.given("headings") if whole("heading_lines", 30) else "",
        whole("width", 10**5),
        whole("decimals", 6),
        whole("demand_decimals", 6),
        reader.chosen("date_format", DATE_FORMATS, "date format"),
        reader.text("method", "method", 30, required=False),
        _codes(reader.given("good_codes")),
        _codes(reader.given("remark_codes")),
        reader.value("registers", _registers, {}),
        reader.text("fixed_text", "fixed text", 200, required=False),
    )
    for key, message in _problems(layout):
        reader.add(key, message)
    return layout


def _problems(layout: FileLayout) -> Iterator[tuple[str, str]]:
    items, places = ITEMS[layout.use], layout.places
    for keys in _NEEDED[layout.use]:
        if not places.keys() & set(keys):
            yield PLACE + keys[0], f"Show where the {words.series((items[k].label.lower() for k in keys), 'or')} is."
    for role in _CODES:
        if role is not LineRole.DETAIL and layout.placed(role) and role not in layout.codes:
            yield PLACE + RECORD_TYPE, f"Enter the record type's place, and the {_CODES[role].lower()}."
        on_line = [key for key in (RECORD_TYPE, *layout.placed(role)) if key in places]
        for one, other in () if layout.use.is_import else combinations(on_line, 2):
            if places[one].first <= places[other].last and places[other].first <= places[one].last:
                yield PLACE + other, "This overlaps another field. Give each a place of its own."
    for (_, codes), (role, others) in combinations(layout.codes.items(), 2):
        if set(codes) & set(others):
            yield f"code.{role}", "Another kind of line has this code. Give each its own."


def read_layout(form: Form) -> FileLayout:
    layout = draft_layout(reader := Reader(form))
    reader.refuse_if_any()
    return layout


def checked_layout(layout: FileLayout) -> FileLayout:
    """One from a file passes the same checks as one that is typed."""
    if unknown := layout.places.keys() - {RECORD_TYPE, *ITEMS[layout.use]}:
        raise Refusal(f"{words.quoted(min(unknown))} is not a field of {layout.use}")
    return read_layout(layout_form(layout))
