"""Checks an office file against the rules that need no records, for when there is no utility to rehearse it on."""

from datetime import date

from edmond_desk.desk.imports.findings import Findings
from edmond_desk.desk.imports.kinds.bank_drafts import terms_of
from edmond_desk.desk.imports.kinds.customers.details import details_of
from edmond_desk.desk.imports.kinds.history import check_history_alone
from edmond_desk.desk.money.payments import refuse_if_ahead
from edmond_desk.readers.office.rows import CustomerRow, EnrollmentRow, HistoryRow, OfficeFile, OfficeRow, PaymentRow


def check_alone(found: OfficeFile[OfficeRow], source: str, today: date) -> list[str]:
    """Refuses the file, or returns its warnings."""
    findings = Findings(source)
    for row in found.rows:
        if isinstance(row, CustomerRow):
            details_of(findings, row, today)
        elif isinstance(row, EnrollmentRow):
            terms_of(findings, row, today)
        elif isinstance(row, PaymentRow) and row.date > today:
            with findings.at(row, "date"):
                refuse_if_ahead(row.date, today)
    check_history_alone(findings, [row for row in found.rows if isinstance(row, HistoryRow)], today)
    findings.faults.refuse_if_any()
    return list(findings.warnings)
