"""`report`: one of the month's or the year's reports, printed or saved."""

from argparse import Namespace

from edmond_desk.cli.result import Result
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.output import papers
from edmond_desk.desk.output.saved_files import save_file, save_report
from edmond_desk.desk.reports import catalog
from edmond_desk.desk.reports.catalog import ReportKind
from edmond_desk.ledger.reports import Report
from edmond_desk.values import typed, words
from edmond_desk.values.refusal import Refusal

_NAMES = {kind.name.lower().replace("_", "-"): kind for kind in (*catalog.MONTHLY, ReportKind.EIA_861)}


def report(options: Namespace) -> Result:
    if (kind := _NAMES.get(options.name.lower().replace("_", "-"))) is None:
        raise Refusal(f"There is no report named {words.quoted(options.name)}. Use one of these: {', '.join(_NAMES)}.")
    is_yearly = kind is ReportKind.EIA_861
    if (bool(options.year), bool(options.month)) != (is_yearly, not is_yearly):
        raise Refusal(f"Give that report {'--year, and no --month' if is_yearly else '--month, and no --year'}.")
    if options.out and options.out.suffix.lower() not in (".csv", ".xlsx", ".pdf"):
        raise Refusal("The name after --out must end in .csv, .xlsx or .pdf.")
    with Desk.open(options.db) as desk:
        if is_yearly:
            made = catalog.year_report(desk, catalog.parse_year(options.year))
        else:
            made = catalog.month_report(desk, kind, typed.parse_month(options.month))
        if options.out and options.out.suffix.lower() == ".pdf":
            save_file(papers.report_document(desk, made).pdf, options.out)
        elif options.out:
            save_report(made, options.out)
    titles = [heading.title for heading in made.headings]
    rows = [{title: cell or None for title, cell in zip(titles, row, strict=True)} for row in made.rows]
    totals = {title: cell for title, cell in zip(titles[1:], made.totals[1:], strict=False) if cell}
    data = {"title": made.title, "about": made.about, "rows": rows, "totals": totals, "remark": made.remark}
    return Result(data, f"Saved the report as {options.out}." if options.out else _text(made))


def _text(made: Report) -> str:
    table = [[heading.title for heading in made.headings], *map(made.shown, filter(None, (*made.rows, made.totals)))]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = (
        "  ".join(
            cell.rjust(width) if heading.is_figure else cell.ljust(width)
            for heading, cell, width in zip(made.headings, row, widths, strict=True)
        ).rstrip()
        for row in table
    )
    return "\n".join(filter(None, (f"{made.title}: {made.about}", *lines, made.remark)))
