"""What stands under the import form: a place to drop a file, and then what the file holds."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from PySide6.QtWidgets import QWidget

from edmond_desk.desk.imports import summaries
from edmond_desk.desk.imports.file_import import FileImported
from edmond_desk.desk.imports.files import FaultyFile, OfficeFile
from edmond_desk.desk.imports.preview import ImportPreview
from edmond_desk.desk.imports.templates import CONTENTS
from edmond_desk.desk.rates.sample_bills import sample_bills
from edmond_desk.desk.rates.sheet_versions import SheetVersion
from edmond_desk.rating.bill import Bill, Panel
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.bill_view import BillView
from edmond_desk.ui.widgets.chart import BarChart, Series
from edmond_desk.ui.widgets.icons import icon
from edmond_desk.ui.widgets.parts import Level, Notices, TextRole, card, column, frame, label, row, show_text
from edmond_desk.ui.widgets.table import ROW_HEIGHT, Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import money
from edmond_desk.values.office.utility import Import, ImportKind
from edmond_desk.values.refusal import Refusal

_MOST_WARNINGS, _MOST_ROWS, _MOST_SAMPLED = 3, 1000, 200
_STEPS: dict[str, str] = {
    ImportKind.RATES: "Your own rate schedules, as a rate sheet",
    **{str(kind): holds for kind, holds in CONTENTS.items()},
}


class StartView(QWidget):
    def __init__(self, choose: QWidget) -> None:
        super().__init__()
        picture = label(wrap=False)
        picture.setPixmap(icon("import").pixmap(40, 40))
        invitation = column(
            None,
            label("Drop a file here", TextRole.HEADING),
            label(
                "It can be a spreadsheet, a meter's interval data, market prices or a rate schedule. "
                "You will see what it holds before anything is stored.",
                TextRole.MUTED,
            ),
            None,
            spacing=2,
        )
        drop = card(row(None, picture, invitation, choose, None, spacing=18, stretch=(1, 0, 3, 0, 1)))
        columns = Column("Order", 70), Column("File", 120), Column("What it holds"), Column("Imported so far", 220)
        self._steps = Table("Files for the conversion", *columns, fixed_order=True)
        self._steps.setFixedHeight(ROW_HEIGHT * (len(_STEPS) + 1) + 4)
        self._steps.setSelectionMode(Table.SelectionMode.NoSelection)
        self._moving_in = card(label("Converting from another system", TextRole.HEADING), self._steps)
        self.setLayout(column(drop, self._moving_in, grow=0))

    def show_progress(self, imports: Sequence[Import] | None) -> None:
        """With None, the steps of moving in are not shown."""
        self._moving_in.setVisible(imports is not None)
        rows = []
        for step, (kind, holds) in enumerate(_STEPS.items(), 1):
            stored = [record for record in imports or () if record.kind is ImportKind(kind) and not record.undone]
            so_far = summaries.counted(stored[0].kind, sum(record.added for record in stored)) if stored else "None"
            rows.append((str(step), kind.capitalize(), holds, so_far))
        self._steps.show_rows(rows)


class PreviewView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._headline, self._outcome = label(role=TextRole.AMOUNT), label(role=TextRole.MUTED)
        self._particulars, self.chart = BillView("What the file holds"), BarChart(170)
        self._findings, self.table = Notices(), Table("Rows")
        self._listed, self._detail = label(role=TextRole.HEADING), Notices()
        heading = column(self._headline, self._outcome, spacing=0)
        parts = heading, self._findings, self._listed, self.table, self._detail, self.chart, None
        self._main = column(*parts, spacing=6, margin=12)
        self._side = card(self._particulars)
        self.setLayout(row(frame("card", self._main), self._side, stretch=(5, 2)))
        self._in_full: Sequence[str] = ()
        self.table.moved.connect(self._explain_row)

    def show_preview(self, preview: ImportPreview) -> None:
        self._clear()
        result, warnings = preview.result, preview.warnings
        panels = [Panel(preview.command.source, tuple(preview.particulars))]
        if more := warnings[_MOST_WARNINGS:]:
            panels.append(Panel("More warnings", tuple((warning,) for warning in more)))
        self._particulars.show_panels(panels)
        findings = [(Level.WARNING, warning) for warning in warnings[:_MOST_WARNINGS]]
        if result:
            self._state(*_outcome(result))
            findings = [*((Level.NOTE, note) for note in result.notes[:_MOST_WARNINGS]), *findings]
        elif preview.refusal:
            findings.insert(0, self._show_refusal(preview.refusal))
        if result and result.changes:
            changes = [(change.what, change.before, change.after) for change in result.changes]
            in_full = [f"{what}: {before or 'blank'} would become {after}." for what, before, after in changes]
            self._list(
                "What would change",
                [Column("What"), Column("Now", figures=True), Column("Would be", figures=True)],
                changes,
                in_full,
            )
        elif result and result.versions:
            self._list_samples(result.versions)
        elif isinstance(preview.shown, OfficeFile) and not isinstance(preview.refusal, FaultyFile):
            self._list_rows(*summaries.first_rows(preview.shown, _MOST_ROWS), len(preview.shown.rows))
        self._findings.show_all(findings)
        if preview.days:
            self.chart.show()
            energy = Series("", [kwh for _, kwh in preview.days])
            self.chart.plot("Each day, kWh", [words.day(day) for day, _ in preview.days], energy)
        self._side.show()

    def show_unread(self, refusal: Refusal) -> None:
        self._clear()
        self._findings.show_all([self._show_refusal(refusal)])
        self._side.hide()

    def _clear(self) -> None:
        for part in (self.chart, self.table, self._listed, self._detail):
            part.hide()
        self._main.setStretch(self._main.indexOf(self.table), 0)

    def _state(self, headline: str, outcome: str) -> None:
        self._headline.setText(headline)
        self._outcome.setText(outcome)

    def _show_refusal(self, refusal: Refusal) -> tuple[Level, str]:
        if not isinstance(refusal, FaultyFile):
            self._state("Not ready to import", "Nothing has been stored.")
            return Level.ERROR, refusal.message
        self._state(
            words.count(len(refusal.faults), "problem"),
            "Nothing has been stored. Correct the file, save it, and click Read Again.",
        )
        rows = [(f"{fault.sheet} {fault.row or ''}".strip(), fault.column, fault.message) for fault in refusal.faults]
        self._list(
            "",
            [Column("Row"), Column("Column"), Column("Problem")],
            rows,
            [words.capital(fault.text) for fault in refusal.faults],
        )
        return Level.ERROR, ""

    def _list_samples(self, versions: Sequence[SheetVersion]) -> None:
        samples = [sample for version in versions[:_MOST_SAMPLED] for sample in sample_bills(version)]
        samples.sort(key=lambda sample: sample.difference == 0)
        columns = [Column("Schedule"), Column("Change"), Column("Sample"), Column("New bill", figures=True)]
        rows = [
            [sample.version.tariff.code, sample.version.outcome.value, sample.about, _total(sample.after)]
            for sample in samples
        ]
        if any(sample.before for sample in samples):
            columns.insert(3, Column("Old bill", figures=True))
            columns.append(Column("Difference", figures=True))
            for line, sample in zip(rows, samples, strict=True):
                line.insert(3, _total(sample.before))
                line.append(
                    f"{'+' if sample.difference > 0 else ''}{money(sample.difference)}" if sample.difference else ""
                )
        self._list("Sample bills, before factors and tax", columns, rows, [sample.working for sample in samples])

    def _list_rows(self, headings: list[str], values: list[list[object]], count: int) -> None:
        columns = [
            Column(heading, figures=any(isinstance(line[at], Decimal) for line in values))
            for at, heading in enumerate(headings)
        ]
        title = (
            "The rows, as they were read"
            if count == len(values)
            else f"The first {len(values):,} rows, as they were read"
        )
        self._list(title, columns, [list(map(_cell, line)) for line in values])

    def _list(
        self, title: str, columns: Sequence[Column], rows: Sequence[Sequence[str]], in_full: Sequence[str] = ()
    ) -> None:
        self._in_full = in_full
        show_text(self._listed, title)
        self.table.show()
        self._main.setStretch(self._main.indexOf(self.table), 1000)
        self.table.show_fitted(columns, rows)
        self._explain_row(0)

    def _explain_row(self, place: int) -> None:
        """A long message is cut short in its cell, so the selected one is repeated in full."""
        if self._in_full:
            self._detail.say(self._in_full[place])


def _total(bill: Bill | None) -> str:
    return money(bill.total) if bill else ""


def _cell(value: object) -> str:
    if isinstance(value, date):
        return cells.day(value)
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, Decimal):
        return f"{value:,f}"
    return "" if value is None else str(value)


def _outcome(result: FileImported) -> tuple[str, str]:
    """A headline, and the sentences under it."""
    if not (result.added or result.changes):
        return (
            "Nothing to import",
            "Every row is left out." if result.left_out and not result.unchanged else "All of it is stored already.",
        )
    sentences = []
    if result.added:
        sentences.append(f"Importing will add {summaries.counted(result.kind, result.added)}.")
    if result.replaced:
        sentences.append(f"It will replace {words.count(len(result.replaced), 'stored figure')}.")
    if result.rebilled:
        sentences.append(f"That corrects {words.count(len(result.rebilled), 'charge')} already billed.")
    if result.unchanged:
        sentences.append(f"Already stored: {result.unchanged:,}.")
    if result.left_out:
        sentences.append(f"Left out: {words.count(len(result.left_out), 'row')}.")
    return "Changes to confirm" if result.changes else "Ready to import", " ".join(sentences)
