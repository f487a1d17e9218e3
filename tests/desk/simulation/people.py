"""A rental: its tenant leaves owing, the owner is billed, and the tenant comes back to the debt and a deposit."""

from edmond_desk.desk.accounts import move_in, move_in_form, notes
from edmond_desk.desk.accounts.people import billing_options, credit_reference, owners
from edmond_desk.desk.accounts.people.opening_form import OpeningDesk
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.money.cashiering.check_batch import MailedCheck, PostCheckBatch, post_check_batch
from edmond_desk.desk.money.past_due import hold_on
from edmond_desk.desk.orders.scheduling import CancelOrder, cancel_order
from edmond_desk.values.accounts import Customer, NoteKind
from edmond_desk.values.office.contacts import Delivery
from edmond_desk.values.period import DAY
from tests import account_forms
from tests.desk.simulation.town import request
from tests.desk_tasks import open_account
from tests.order_forms import order

OWNER = Customer("Hartley Rentals", "", "PO Box 7", "Edmond", "OK", "73083")
PLACE = {"schedule": "edmond/GS-TOU", "registers": ("kwh", "on_peak_kwh"), "meter_number": "RENTAL", "dials": "7"}


def mid_month(town, number):
    if number < len(STEPS):
        STEPS[number](town, town.kept[__name__])


def _rent(town, kept):
    start = str(town.today)
    tenant = kept["tenant"] = town.both(
        "opened", lambda desk: open_account(desk, start=start, name="Lee Renter", **PLACE)
    )
    town.kinds[tenant] = "rental"
    town.both("owner", lambda desk: owners.set_owner(desk, owners.SetOwner(request(), tenant, OWNER, reverts=True)))
    delivery = billing_options.BillDelivery("lee@example.com", Delivery.BOTH, "es")
    options = billing_options.SetBillingOptions(request(), tenant, delivery)
    town.both("billing options", lambda desk: billing_options.set_billing_options(desk, options))
    _at_the_counter(town, tenant)


def _at_the_counter(town, tenant):
    """A spouse is added, a hold is placed and taken back, an order is called off, and a check comes by mail."""
    spouse = {"person.0": "Sam Renter", "person.0.relationship": "spouse", "reason": "Married"}
    town.both("contacts", lambda desk: account_forms.edit_account(desk, tenant, spouse))
    hold = notes.AddNote(tenant, NoteKind.MEDICAL, "Dr. Lee", town.today, follow_up=town.today + DAY)
    town.both("hold", lambda desk: notes.add_note(desk, hold))
    for desk in town.desks:
        notes.set_note_end(desk, notes.SetNoteEnd(town.file(tenant, desk).notes[-1], town.today - DAY, "Slip"))
        cancel_order(desk, CancelOrder(order(desk, tenant, "other", instructions="Trim a tree"), "Not ours"))
    check = MailedCheck(tenant, town.file(tenant).account.number, "Lee Renter", 1_00, "101")
    town.both("check batch", lambda desk: post_check_batch(desk, PostCheckBatch(request(), (check,), 1_00, town.today)))
    file = town.file(tenant)
    assert (file.customer.names[1], hold_on(file, town.today), file.balance) == ("Sam Renter", None, -1_00)


def _leave(town, kept):
    form = town.reads_on(tenant := kept["tenant"], town.today, False)
    assert town.both("move-out", lambda desk: account_forms.move_out(desk, tenant, form)).reverted
    kept["stay"] = move_in.latest_account_at(town.slipping, tenant).id
    town.kinds[kept["stay"]] = "rental"
    reference = credit_reference.WriteReference(tenant, "Lee Renter")
    town.both("credit reference", lambda desk: credit_reference.write_reference(desk, reference))


def _come_back(town, kept):
    form = town.reads_on(kept["stay"], town.today, False) | {"start": str(town.today), "schedule": PLACE["schedule"]}
    form |= {"name": "RENTER, LEE", "deposit": "150", f"debt.{kept['tenant']}": "move"}

    def moved_in(desk):
        command = move_in_form.read_move_in(form, desk, *open_file(desk, kept["stay"]), request(), OpeningDesk(desk))
        return move_in.move_in(desk, command).account_id

    owed = town.file(kept["tenant"]).balance
    kept["tenant"], old = town.both("old debt moved", moved_in), kept["tenant"]
    town.kinds[kept["tenant"]] = "rental"
    assert (town.file(old).balance, town.file(kept["tenant"]).balance) == (0, owed)
    assert town.file(kept["stay"]).is_closed


def _sell(town, kept):
    form = town.reads_on(tenant := kept["tenant"], town.today, False)
    town.both("owner", lambda desk: owners.set_owner(desk, owners.SetOwner(request(), tenant, None)))
    assert not town.both("move-out", lambda desk: account_forms.move_out(desk, tenant, form)).reverted


STEPS = (_rent, _leave, _come_back, _sell)


def holds(town, files):
    served = [file.premise.id for file in files if file.account.end is None]
    assert len(served) == len(set(served)), "Two accounts have one premise"


def at_end(town, months):
    assert town.done["old debt moved"]
