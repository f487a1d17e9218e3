"""Interval data, of one meter or of many."""

from datetime import date

import numpy as np

from edmond_desk.advice.interval_check import mismatch_text, mismatches
from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.corrections.mistakes import everyone_at
from edmond_desk.desk.imports.first_day import settle_first_days
from edmond_desk.desk.imports.intake import Intake, Replaced
from edmond_desk.metering.interval_merge import sort_against
from edmond_desk.metering.intervals import Channel, Intervals
from edmond_desk.readers.series import IntervalFile, ManyMeters
from edmond_desk.store import accounts
from edmond_desk.store.metering import intervals, meters
from edmond_desk.values import words
from edmond_desk.values.accounts import Account, Meter
from edmond_desk.values.figures import quantity, round_quantity
from edmond_desk.values.measures import DELIVERED, GENERATED, REACTIVE, RECEIVED
from edmond_desk.values.period import DAY, Period, local
from edmond_desk.values.refusal import Refusal

_ALREADY_BILLED = "Some of it is for dates already billed. Those bills stay as issued, and rate comparisons use it."


class NoOwner(Refusal):
    """The data may be sound, but someone must say whose it is."""


def meter_for(file: ServiceFile, number: str) -> Meter:
    serving = file.meters_in_service
    named = [meter for meter in file.meters if meter.number.lstrip("0") == number.strip().upper().lstrip("0")]
    fitting = named[-1:] if number else file.service_meters or serving
    if len(fitting) != 1:
        numbers = words.series((meter.number for meter in serving), "or")
        advice = f"Choose {numbers}." if serving else "Add one first."
        raise Refusal(f"Account {file.account.number} has {'more than one' if fitting else 'no such'} meter. {advice}")
    return fitting[0]


def _owner(intake: Intake, found: IntervalFile) -> tuple[int, str] | None:
    """The account and meter that the file itself names, where they are on record.

    A meter that is not on record is never taken for its account's own: it may be a production meter, or a neighbor's.
    """
    if not found.meter:
        account_id = intake.find(intake.accounts, found.account) if found.account else None
        return None if account_id is None else (account_id, "")
    premise_id = intake.find(intake.meters, found.meter)
    return None if premise_id is None else (accounts.tenants(intake.db, premise_id)[-1].id, found.meter)


def _replacing(
    intake: Intake, file: ServiceFile, meter: Meter, name: str, clash: Channel, stored: Channel, zone: str
) -> None:
    old = sort_against(stored, clash).conflicting
    when, unit = words.moment(local(int(clash.starts[0]), zone)), "kVArh" if name == REACTIVE else "kWh"
    before, after = (
        f"{quantity(round_quantity(data.total), unit)} in {words.count(len(data), 'interval')}" for data in (old, clash)
    )
    intake.replaced.append(Replaced(f"Meter {meter.number}, {name} energy from {when}", before, after, file.account.id))
    intake.touched.update(everyone_at(intake.db, file))
    intake.replaces_intervals = True


def _output(intake: Intake, found: IntervalFile, meter: Meter) -> Channel:
    """A production meter's own file calls its output plain kWh, or else received, beside the little that it draws."""
    named = [name for name in (DELIVERED, RECEIVED) if name in found.channels]
    if GENERATED in found.channels:
        named = [GENERATED]
    if not named:
        raise Refusal(f"{intake.source} has no kWh in it. Download the production meter's kWh.")
    used = max(named, key=lambda name: found.channels[name].total)
    if others := [name for name in found.channels if name != used]:
        intake.warn(
            f"Meter {meter.number} is a production meter. The {used} energy is read as its output, "
            f"and the {words.series(others)} energy is left out."
        )
    return found.channels[used]


def _store(intake: Intake, found: IntervalFile, file: ServiceFile, meter: Meter) -> int:
    """Returns how many start times are new."""
    db, channels = intake.db, dict(found.channels)
    if meter.production:
        channels = {GENERATED: _output(intake, found, meter)}
    serial = meters.interval_serial(db, file.premise.id)
    stored, new, changed = intervals.of_meter(db, meter.id, serial), [], []
    for name, channel in channels.items():
        sorted_out = sort_against(channel, on_record := stored.get(name, Channel.of([])))
        if len(sorted_out.conflicting):
            _replacing(intake, file, meter, name, sorted_out.conflicting, on_record, found.zone)
        intervals.add(
            db, meter.id, serial + 1, name, Channel.joined([sorted_out.new, sorted_out.conflicting]), intake.id
        )
        new.append(sorted_out.new.starts)
        changed.append(sorted_out.conflicting.starts)
    starts = np.unique(np.concatenate(new))
    intake.added += len(starts)
    intake.unchanged += found.count - len(np.unique(np.concatenate((starts, *changed))))
    if len(starts):
        first_day, last_day = (local(int(start), found.zone).date() for start in (starts[0], starts[-1]))
        _hold_against_bills(intake, file, meter, channels, Period(first_day, last_day + DAY))
        _begin_billing(intake, file, meter, first_day)
    return len(starts)


def _begin_billing(intake: Intake, file: ServiceFile, meter: Meter, first_day: date) -> None:
    """Only the first data settles the day, since older data may be brought later for comparisons."""
    if not (meter.records_intervals and file.account.imported_on) or file.history:
        return
    was = file.first_day
    if not file.account.billed_from:
        settle_first_days(intake.db, [file])
    if file.first_day != was or first_day < was:
        intake.warn(
            f"With no history, billing starts on {words.day(file.first_day)}. "
            "The days before are treated as billed by the old system. To change that day, use Edit Account."
        )


def _hold_against_bills(intake: Intake, file: ServiceFile, meter: Meter, channels: Intervals, new: Period) -> None:
    """A bill from reads stays as issued. One from interval data is priced again, since a channel may be new to it."""
    billed = file.history
    if billed and file.service_meters == [meter] and (mismatch := mismatch_text(mismatches(billed, channels))):
        intake.warn(f"Meter {meter.number}: {mismatch} Check that the file is this customer's.")
    if new.start >= file.billed_to:
        return
    billed_here = bool(file.headers) and new.end > file.first_day
    tenants = everyone_at(intake.db, file) if meter.records_intervals else []
    if tenants and (billed_here or (tenants[1:] and new.start < file.account.start)):
        intake.touched.update(tenants)
        intake.replaces_intervals = True
    elif billed and new.end > billed[0].period.start and _ALREADY_BILLED not in intake.notes:
        intake.notes.append(_ALREADY_BILLED)


def store_intervals(intake: Intake, found: IntervalFile, account_id: int | None, meter_number: str) -> None:
    owner = _owner(intake, found)
    if account_id is None and owner is None:
        named = f"meter {found.meter}" if found.meter else found.account and f"account {found.account}"
        cause = f"The file is for {named}, which is not on record." if named else "The file does not say whose it is."
        raise NoOwner(f"{cause} Open the account and import it from there, or give --account on the command line.")
    unknown_meter = bool(found.meter) and owner is None
    if unknown_meter and found.account and (named_id := intake.find(intake.accounts, found.account)):
        owner = named_id, ""
    file = load_file(intake.db, account_id or (owner or (0, ""))[0], with_intervals=False)
    if owner and accounts.get(intake.db, Account, owner[0]).premise_id != file.premise.id:
        intake.warn(
            f"The file names {owner[1] or found.account}, which is on another account. "
            "Check that it is this customer's."
        )
        owner = None
    meter = meter_for(file.first, meter_number or (owner[1] if owner else ""))
    if unknown_meter:
        intake.warn(
            f"The file is for meter {found.meter}, which is not on record, and is put on meter {meter.number}. "
            "Check that they are the same."
        )
    if count := _store(intake, found, file.first, meter):
        intake.notes.insert(
            0, f"It is for meter {meter.number} of {file.customer.name}, account {file.account.number}."
        )
        intake.desk.log(
            intake.db,
            f"Interval data for meter {meter.number}",
            intake.why,
            after=words.count(count, "interval"),
            account_id=file.account.id,
        )


def store_many_meters(intake: Intake, found: ManyMeters) -> None:
    for done, (key, data) in enumerate(found.meters.items()):
        intake.progress(done, len(found.meters))
        try:
            if (owner := _owner(intake, data)) is None:
                raise Refusal(
                    "It is not on record. Add it to its account, or open that account and import only this meter."
                )
            file = load_file(intake.db, owner[0], with_intervals=False)
            _store(intake, data, file.first, meter_for(file.first, owner[1]))
        except Refusal as refusal:
            intake.faults.add(refusal.message, column=f"meter {key}")
