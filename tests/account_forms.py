"""Saves a form about an account as its screen would: the text is read into a command, which is then carried out."""

from uuid import uuid4

import edmond_desk.desk.accounts.move_in
import edmond_desk.desk.accounts.move_out
from edmond_desk.desk.accounts import (
    account_form,
    details,
    move_in_form,
    move_out_form,
    new_account,
    note_form,
    notes,
    recurring,
)
from edmond_desk.desk.bills import issue
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.reads import account_reads, route_form, route_reads
from edmond_desk.desk.reads.read_form import read_reads
from edmond_desk.desk.services import (
    agreement_form,
    agreements,
    break_form,
    breaks,
    exchanges,
    meter_form,
    meters,
    producers,
    switch_form,
    switches,
)


def _opened(desk, account_id):
    return open_file(desk, account_id, with_intervals=False)


def _service(desk, account_id, service):
    office, file = _opened(desk, account_id)
    return office, file.service(service)


def open_account(desk, form, for_customer_of=None):
    existing = _opened(desk, for_customer_of)[1] if for_customer_of else None
    command = account_form.read_new_account(form, current_office(desk), uuid4().hex, existing)
    return new_account.open_account(desk, command).account_id


def edit_account(desk, account_id, changes):
    office, file = _opened(desk, account_id)
    return details.edit_account(desk, account_form.read_edit(account_form.edit_form(file) | changes, office, file))


def save_reads(desk, account_id, form):
    return account_reads.save_reads(desk, read_reads(form, _opened(desk, account_id)[1]))


def issue_bill(desk, account_id, form, request_id=None, seen_total=None):
    reads = read_reads(form, _opened(desk, account_id)[1])
    return issue.issue_bill(desk, issue.IssueBill(request_id or uuid4().hex, reads, seen_total)).bill_id


def key_read(desk, stop, day, dials, rollover=False, reason=""):
    return route_reads.enter_route_read(desk, route_form.read_route_entry(stop, day, dials, rollover, reason))


def move_out(desk, account_id, form, request_id=None):
    command = move_out_form.read_move_out(form, _opened(desk, account_id)[1], request_id or uuid4().hex)
    return edmond_desk.desk.accounts.move_out.move_out(desk, command)


def undo_move_out(desk, account_id, form, request_id=None):
    return edmond_desk.desk.accounts.move_out.undo_move_out(
        desk, move_out_form.read_undo(form, account_id, request_id or uuid4().hex)
    )


def move_in(desk, after_account_id, form):
    command = move_in_form.read_move_in(form, desk, *_opened(desk, after_account_id), uuid4().hex)
    return edmond_desk.desk.accounts.move_in.move_in(desk, command).account_id


def add_note(desk, account_id, form):
    return notes.add_note(desk, note_form.read_note(form, account_id))


def add_recurring_charge(desk, account_id, form):
    return recurring.add_recurring_charge(desk, note_form.read_recurring(form, account_id))


def change_service(desk, account_id, form, service=""):
    return switches.change_service(desk, switch_form.read_switch(form, *_service(desk, account_id, service)))


def save_break(desk, account_id, form):
    return breaks.set_service_break(desk, break_form.read_break(form, _opened(desk, account_id)[1]))


def add_meter(desk, account_id, form, service=""):
    return meters.add_meter(desk, meter_form.read_add(form, *_service(desk, account_id, service)))


def edit_meter(desk, account_id, changes, service=""):
    """The first that is in service."""
    office, file = _service(desk, account_id, service)
    form = meter_form.edit_form(office, file, meter := file.meters_in_service[0]) | changes
    return meters.edit_meter(desk, meter_form.read_edit(form, office, file, meter))


def exchange_meter(desk, account_id, form, service=""):
    """The first that is in service."""
    office, file = _service(desk, account_id, service)
    return exchanges.exchange_meter(desk, meter_form.read_exchange(form, office, file, file.meters_in_service[0]))


def record_on_agreement(desk, account_id, step, form):
    producer = producers.producer_for(*_opened(desk, account_id))
    command = agreement_form.read_agreement({"action": step, "reason": "Asked"} | form, producer, uuid4().hex)
    writes = {
        agreements.PayProducer: agreements.pay_producer,
        agreements.SuspendPurchases: agreements.suspend_purchases,
        agreements.RestorePurchases: agreements.restore_purchases,
        agreements.GiveNotice: agreements.give_notice,
        agreements.WithdrawNotice: agreements.withdraw_notice,
    }
    return writes[type(command)](desk, command)
