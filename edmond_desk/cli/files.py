"""The subcommands that read the files people bring."""

from argparse import Namespace
from contextlib import nullcontext

from edmond_desk.cli import reports
from edmond_desk.cli.result import Result
from edmond_desk.desk.session import Desk


def inspect(options: Namespace) -> Result:
    from edmond_desk.desk import importing, prices

    with Desk.open(options.db) if options.db else nullcontext() as desk:
        found = importing.read_brought(desk, options.files, options.zone, options.node)
        if isinstance(found, importing.PriceFile):
            months, said = prices.months_of(desk, found)
            warnings = [*found.warnings, *(text for month, text in zip(months, said, strict=True) if month.missing)]
            text = [f"Day-ahead prices at {found.node}", *said, *reports.warned(found.warnings)]
            return Result(reports.prices_data(found.node, months, warnings), "\n".join(text))
    rows = [f"{label}: {value}" for label, value in importing.particulars(found)]
    if isinstance(found, importing.TariffFile):
        effective = found.tariff.effective
        return Result(
            {
                "kind": "tariff",
                "warnings": list(found.warnings),
                "id": found.tariff.id,
                "effective": effective and str(effective),
            },
            "\n".join([*rows, *reports.warned(found.warnings)]),
        )
    text_of_it = "\n".join([*rows, *reports.warned(found.warnings)])
    if not options.json:  # Half a million rows are not spelt out unless they are asked for.
        return Result(None, text_of_it)
    if isinstance(found, importing.OfficeFile):
        return Result(reports.office_data(found), text_of_it)
    return Result(reports.intervals_data(found), text_of_it)


def store(options: Namespace) -> Result:
    from edmond_desk.desk import importing

    with Desk.open(options.db) as desk:
        account_id = importing.account_id_of(desk, options.account) if options.account else None
        found = importing.read_brought(desk, options.files, options.zone)
        counts = importing.store_brought(desk, found, importing.name_of(options.files), account_id, options.meter)
    warnings = [*found.warnings, *counts.doubts, *counts.notes]
    data = {"added": counts.added, "unchanged": counts.unchanged, "warnings": warnings}
    return Result(data, "\n".join([f"Added {counts.added:,}; {counts.unchanged:,} already there.", *warnings]))
