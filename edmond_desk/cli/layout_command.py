"""The subcommands for described layouts, the files that are exported in them, and the suspense list."""

from argparse import Namespace
from collections.abc import Callable
from uuid import uuid4

from edmond_desk.cli import reports
from edmond_desk.cli.result import Result
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.imports.files import account_numbered
from edmond_desk.desk.layouts import exports, saved
from edmond_desk.desk.money.suspense import items, suspense_form
from edmond_desk.ledger.layouts import USES, LayoutUse
from edmond_desk.values.figures import dollars, from_cents
from edmond_desk.values.refusal import Refusal


def layout(options: Namespace) -> Result:
    if bool(options.name) != bool(options.out or options.delete):
        raise Refusal("A layout's name goes with --out or --delete. Give both, or neither.")
    with Desk.open(options.db) as desk:
        if options.load:
            saved.save_layout(desk, saved.SaveLayout(saved.load_layout(options.load)))
        elif options.out:
            saved.write_layout(saved.find_layout(desk, options.name), options.out)
        elif options.delete:
            saved.delete_layout(desk, saved.DeleteLayout(saved.find_layout(desk, options.name).name))
        listed = saved.list_layouts(desk)
    text = "\n".join(f"{own.name}: {USES[own.use]}" for own in listed) or "No layout is saved."
    return Result([{"name": own.name, "use": own.use} for own in listed], text)


def export(options: Namespace) -> Result:
    use = LayoutUse(options.command.removeprefix("export-"))
    with Desk.open(options.db) as desk:
        chosen = saved.find_layout(desk, options.layout) if options.layout else exports.plain_layout(use)
        if use is LayoutUse.ROUTE:
            done = exports.export_route(desk, options.route, chosen, options.out)
        else:
            done = exports.export_balances(desk, chosen, options.out)
    data = {"lines": done.lines, "warnings": list(done.warnings)}
    return Result(data, "\n".join([done.summary, *reports.warned(done.warnings)]))


def suspense(options: Namespace) -> Result:
    if (options.item is None) != (options.assign is options.refund is options.put_back is None):
        raise Refusal("An item's number goes with --assign, --refund or --put-back. Give both, or neither.")
    request, said = uuid4().hex, []
    with Desk.open(options.db) as desk:
        if options.assign is not None:
            command = items.AssignSuspense(request, options.item, account_numbered(desk, options.assign))
            said.append(items.assign_suspense(desk, command).message)
        elif options.refund is not None:
            refund = suspense_form.read_refund({"reason": options.refund}, options.item, request)
            said.append(items.refund_suspense(desk, refund).message)
        elif options.put_back is not None:
            back = suspense_form.read_return({"reason": options.put_back}, options.item, request)
            said.append(items.return_to_suspense(desk, back).message)
        listed = items.list_suspense(desk)
    waiting = [item for item in listed if not item.settled]
    rows = [
        {
            "item": item.entry.id,
            "received": str(item.entry.day),
            "amount": f"{from_cents(item.cents):f}",
            "reference": item.entry.reference,
            "detail": item.entry.memo,
        }
        for item in waiting
    ]
    said += [f"{item.entry.id}  {item.entry.day}  {dollars(item.cents):>12}  {item.entry.memo}" for item in waiting]
    data = {"total": f"{from_cents(sum(item.cents for item in waiting)):f}", "items": rows}
    return Result(data, "\n".join([*said, items.waiting_text(listed) or "No payment is in suspense."]))


COMMANDS: dict[str, Callable[[Namespace], Result]] = {
    "layout": layout,
    "export-route": export,
    "export-balances": export,
    "suspense": suspense,
}
