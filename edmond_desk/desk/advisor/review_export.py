"""The rate review's findings as a spreadsheet."""

from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from edmond_desk.desk.advisor.review import Finding
from edmond_desk.desk.output.saved_files import save_table

_HEADINGS = (
    "Account", "Name", "Schedule", "Qualifies", "Cheaper on", "How sure", "Likely saving", "Low end", "High end",
    "Revenue lost", "Notes",
)  # fmt: skip


def _row(finding: Finding) -> tuple[str | Decimal | None, ...]:
    switch: tuple[str | Decimal | None, ...] = (None,) * 6
    if found := finding.switch:
        saving = found.saving
        switch = (
            found.code,
            found.confidence.capitalize(),
            saving.typical,
            saving.low,
            saving.high,
            found.revenue_lost,
        )
    qualifies = "Yes" if finding.qualifies else "No"
    return (finding.account, finding.name, finding.schedule, qualifies, *switch, " ".join(finding.notes))


def export_findings(findings: Sequence[Finding], path: Path) -> None:
    save_table(_HEADINGS, [_row(finding) for finding in findings], path)
