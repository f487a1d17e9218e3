"""The subcommands that take files in and give them out."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING, Any

from edmond_desk.cli import reports
from edmond_desk.cli.result import Result
from edmond_desk.values.figures import from_cents
from edmond_desk.values.refusal import Refusal

if TYPE_CHECKING:  # The readers are slow to import, and most commands need none.
    from edmond_desk.desk.core.office import Office
    from edmond_desk.desk.core.session import Desk
    from edmond_desk.desk.imports.file_import import FileImported
    from edmond_desk.desk.imports.inspection.choices import FileChoice
    from edmond_desk.readers.files import Understood
    from edmond_desk.readers.rate_sheet import RateSheet


def _choice(options: Namespace, desk: Desk | None) -> FileChoice:
    from edmond_desk.desk.imports.inspection.choices import FileChoice, typed_mapping
    from edmond_desk.readers.series import MeterChoices, unit_to_give

    account_id = None
    if desk and options.account:
        from edmond_desk.desk.imports.files import account_numbered

        account_id = account_numbered(desk, options.account)
    return FileChoice(
        options.files,
        typed_mapping(options.map, options.kind, options.sheet),
        options.zone,
        MeterChoices(unit_to_give(options.unit), options.local_time),
        options.series,
        account_id,
        options.meter,
        getattr(options, "node", ""),
        options.layout,
    )


@contextmanager
def _naming_the_flag() -> Iterator[None]:
    from edmond_desk.readers.office.unused_columns import DoubtfulColumn

    try:
        yield
    except DoubtfulColumn as refusal:
        raise Refusal(f'{refusal.message} To ignore it, add --map "{refusal.heading}=ignore".') from None


def _counts(result: FileImported) -> dict[str, int]:
    return {
        "added": result.added,
        "unchanged": result.unchanged,
        "left_out": len(result.left_out),
        "replaced": len(result.replaced),
        "rebilled": len(result.rebilled),
    }


def _rates_data(found: RateSheet) -> dict[str, Any]:
    schedules = [
        {
            "issuer": schedule.issuer,
            "schedule": schedule.code,
            "service": schedule.service,
            "effective": schedule.effective and str(schedule.effective),
            "prices": len(schedule.rows),
        }
        for schedule in found.schedules
    ]
    return {"kind": "rates", "warnings": list(found.warnings), "schedules": schedules}


def _inspected(options: Namespace) -> tuple[Understood, FileImported | None, Office | None]:
    if not (options.db or options.layout):
        from edmond_desk.desk.imports.inspection.alone import inspect_alone

        return inspect_alone(_choice(options, None)), None, None
    from edmond_desk.desk.core.office import current_office
    from edmond_desk.desk.core.session import Desk
    from edmond_desk.desk.imports.preview import inspect_file

    with Desk.open(options.db) if options.db else nullcontext() as desk:
        return *inspect_file(desk, _choice(options, desk)), current_office(desk) if desk else None


def inspect(options: Namespace) -> Result:
    from edmond_desk.desk.imports import summaries
    from edmond_desk.desk.rates.market_months import months_of
    from edmond_desk.readers.bank_replies import ReplyFile
    from edmond_desk.readers.files import TariffFile
    from edmond_desk.readers.market_prices import PriceFile
    from edmond_desk.readers.office.rows import OfficeFile
    from edmond_desk.readers.rate_sheet import RateSheet

    with _naming_the_flag():
        found, result, office = _inspected(options)
    if isinstance(found, PriceFile):
        months, lines = months_of(office, found)
        warnings = [*found.warnings, *(line for month, line in zip(months, lines, strict=True) if month.missing)]
        lines = [f"Day-ahead prices at {found.node}", *lines, *reports.warned(found.warnings)]
        return Result(reports.prices_data(found.node, months, warnings), "\n".join(lines))
    lines = [f"{label}: {value}" for label, value in summaries.particulars(found)]
    if result:
        lines.append(f"Importing would add {result.added:,}; {result.unchanged:,} already there.")
    text = "\n".join([*lines, *reports.warned(found.warnings)])
    if not options.json:  # Half a million rows are not spelled out unless they are asked for.
        return Result(None, text)
    data: dict[str, Any]
    if isinstance(found, TariffFile):
        effective = found.tariff.effective and str(found.tariff.effective)
        data = {"kind": "tariff", "warnings": list(found.warnings), "id": found.tariff.id, "effective": effective}
    elif isinstance(found, ReplyFile):
        rows = [
            {"code": row.code, "trace": row.trace, "amount": f"{from_cents(row.cents):f}", "name": row.name}
            for row in found.rows
        ]
        data = {"kind": "returns", "warnings": list(found.warnings), "rows": rows}
    elif isinstance(found, RateSheet):
        data = _rates_data(found)
    elif isinstance(found, OfficeFile):
        data = reports.office_data(found)
    else:
        data = reports.intervals_data(found)
    return Result(data | (_counts(result) if result else {}), text)


def store(options: Namespace) -> Result:
    from msgspec.structs import replace

    from edmond_desk.desk.core.session import Desk
    from edmond_desk.desk.imports import mappings, preview
    from edmond_desk.desk.imports.file_import import import_file

    with Desk.open(options.db) as desk, _naming_the_flag():
        choice = _choice(options, desk)
        command = preview.command_for(choice, preview.read_choice(desk, choice))
        result = import_file(desk, replace(command, may_replace=options.replace))
        mappings.remember(desk, choice.paths, choice.mapping)
    warnings = [*command.contents.warnings, *result.warnings]
    changes = (f"{change.what}: {change.before or 'blank'} is now {change.after}." for change in result.changes)
    lines = [f"Added {result.added:,}; {result.unchanged:,} already there.", *changes, *reports.warned(warnings)]
    return Result(_counts(result) | {"warnings": [*warnings, *result.notes]}, "\n".join([*lines, *result.notes]))


def shadow(options: Namespace) -> Result:
    from edmond_desk.desk.core.session import Desk
    from edmond_desk.desk.imports.shadow import shadow_run

    with Desk.open(options.db) as desk:
        found = shadow_run(desk)
    listed = [
        {
            "account": bill.account,
            "month": bill.month,
            "old": f"{from_cents(bill.old_cents):f}",
            "here": None if bill.new_cents is None else f"{from_cents(bill.new_cents):f}",
            "remarks": bill.remarks,
        }
        for bill in found.listed
    ]
    lines = ("  ".join(value or "-" for value in difference.values()) for difference in listed)
    data = {"compared": found.compared, "unpriced": found.unpriced, "differences": listed}
    return Result(data, "\n".join([*lines, f"{found.summary}."]))


def export(options: Namespace) -> Result:
    from edmond_desk.desk.admin.export import export_all
    from edmond_desk.desk.core.session import Desk

    with Desk.open(options.db) as desk:
        names = export_all(desk, options.out)
    return Result({"files": names}, f"Wrote {len(names)} files to {options.out}.")


def export_rates(options: Namespace) -> Result:
    from edmond_desk.desk.core.session import Desk
    from edmond_desk.desk.rates.sheet_export import describe_exported, export_rate_sheet

    with Desk.open(options.db) as desk:
        exported = export_rate_sheet(desk, options.out)
    data = {"schedules": list(exported.written), "left_out": list(exported.left_out)}
    return Result(data, describe_exported(exported, options.out))
