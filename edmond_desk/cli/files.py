"""The subcommands that take files in and give them out."""

from argparse import Namespace
from contextlib import nullcontext

from edmond_desk.cli import reports
from edmond_desk.cli.result import Result
from edmond_desk.desk.core.session import Desk
from edmond_desk.values.figures import from_cents


def inspect(options: Namespace) -> Result:
    from edmond_desk.desk.imports import files, mappings, summaries
    from edmond_desk.desk.rates import market_prices

    with Desk.open(options.db) if options.db else nullcontext() as desk:
        mapping = mappings.typed_mapping(options.map, options.kind, options.sheet)
        found = files.read_brought(desk, options.files, options.zone, options.node, mapping=mapping)
        if isinstance(found, files.PriceFile):
            months, said = market_prices.months_of(desk, found)
            warnings = [*found.warnings, *(text for month, text in zip(months, said, strict=True) if month.missing)]
            text = [f"Day-ahead prices at {found.node}", *said, *reports.warned(found.warnings)]
            return Result(reports.prices_data(found.node, months, warnings), "\n".join(text))
    rows = [f"{label}: {value}" for label, value in summaries.particulars(found)]
    if isinstance(found, files.TariffFile):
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
    if isinstance(found, files.OfficeFile):
        return Result(reports.office_data(found), text_of_it)
    return Result(reports.intervals_data(found), text_of_it)


def store(options: Namespace) -> Result:
    from edmond_desk.desk.imports import files, mappings

    with Desk.open(options.db) as desk:
        account_id = files.account_id_of(desk, options.account) if options.account else None
        mapping, source = (
            mappings.typed_mapping(options.map, options.kind, options.sheet),
            files.name_of(options.files),
        )
        found = files.one_of(files.read_brought(desk, options.files, options.zone, mapping=mapping), options.series)
        counts = files.store_brought(desk, found, source, account_id, options.meter, leave=options.replace)
        mappings.remember(desk, options.files, mapping)
    warnings = [*found.warnings, *counts.doubts, *counts.notes]
    data = {
        "added": counts.added,
        "unchanged": counts.unchanged,
        "replaced": len(counts.replaced),
        "rebilled": len(counts.rebilled),
    }
    changes = (f"{what}: {before or 'blank'} is now {after}." for what, before, after in counts.changes)
    said = [f"Added {counts.added:,}; {counts.unchanged:,} already there.", *changes, *warnings]
    return Result(data | {"warnings": warnings}, "\n".join(said))


def shadow(options: Namespace) -> Result:
    from edmond_desk.desk.imports.shadow import shadow_run

    with Desk.open(options.db) as desk:
        found = shadow_run(desk)
    listed = [
        {
            "account": each.account,
            "month": each.month,
            "old": f"{from_cents(each.theirs):f}",
            "here": None if each.ours is None else f"{from_cents(each.ours):f}",
            "remarks": each.says,
        }
        for each in found.listed
    ]
    lines = (
        f"{each['account']}  {each['month']}  {each['old']}  {each['here'] or '-'}  {each['remarks']}"
        for each in listed
    )
    data = {"compared": found.compared, "unpriced": found.unpriced, "differences": listed}
    return Result(data, "\n".join([*lines, f"{found.summary}."]))


def export(options: Namespace) -> Result:
    from edmond_desk.desk.admin.export import export_all

    with Desk.open(options.db) as desk:
        names = export_all(desk, options.out)
    return Result({"files": names}, f"Wrote {len(names)} files to {options.out}.")
