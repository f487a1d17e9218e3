"""Reads a file and checks it by the rules that need no records, where there is no utility to rehearse it on."""

from datetime import date

from msgspec.structs import replace

from edmond_desk.desk.imports.findings import Findings
from edmond_desk.desk.imports.inspection.choices import FileChoice, known_in, name_of, one_of
from edmond_desk.desk.imports.inspection.periods import check_history_alone
from edmond_desk.desk.imports.kinds.customers.details import details_of
from edmond_desk.desk.pricing.case_loader import shipped_library
from edmond_desk.desk.rates.market_months import market_tariff, node_of
from edmond_desk.ledger.tender import refuse_if_ahead
from edmond_desk.readers.files import Understood, read_files
from edmond_desk.readers.office.rows import CustomerRow, EnrollmentRow, HistoryRow, OfficeFile, OfficeRow, PaymentRow
from edmond_desk.readers.rate_sheet import RateSheet
from edmond_desk.values.period import DEFAULT_ZONE, time_zone


def inspect_alone(choice: FileChoice) -> Understood:
    """By its own headings, and not by a layout."""
    zone, library = choice.zone or DEFAULT_ZONE, shipped_library()
    time_zone(zone)
    node, known = choice.node or node_of(market_tariff(library)), known_in(library)
    found = read_files(choice.paths, zone, node, mapping=choice.mapping, known=known, choices=choice.choices)
    return checked_alone(one_of(found, choice.series), name_of(choice.paths))


def checked_alone(found: Understood, source: str) -> Understood:
    """Refuses the file, or adds its warnings."""
    if isinstance(found, OfficeFile):
        return replace(found, warnings=(*found.warnings, *_check_rows(found, source, date.today())))
    if isinstance(found, RateSheet):
        from edmond_desk.desk.rates.sheet_versions import sheet_versions

        sheet_versions(shipped_library(), "The utility", found, source)
    return found


def _check_rows(found: OfficeFile[OfficeRow], source: str, today: date) -> list[str]:
    findings = Findings(source)
    for row in found.rows:
        if isinstance(row, CustomerRow):
            details_of(findings, row, today)
        elif isinstance(row, EnrollmentRow):
            from edmond_desk.desk.imports.kinds.bank_drafts import terms_of

            terms_of(findings, row, today)
        elif isinstance(row, PaymentRow) and row.date > today:
            with findings.at(row, "date"):
                refuse_if_ahead(row.date, today)
    check_history_alone(findings, [row for row in found.rows if isinstance(row, HistoryRow)], today)
    findings.faults.refuse_if_any()
    return list(findings.warnings)
