"""One demo account's bills and payments, month by month."""

from random import Random

from msgspec.structs import replace

from edmond_desk.desk.bills.issue import records_for
from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.office import Office
from edmond_desk.desk.demo.plans import join_budget_billing
from edmond_desk.desk.demo.roster import Profile
from edmond_desk.desk.money.payments import TakePayment, payment_entry
from edmond_desk.desk.pricing.whole_bill import draft_bill, sources_of
from edmond_desk.desk.services.agreements import payout_entry
from edmond_desk.ledger.issued import IssuedBill
from edmond_desk.ledger.postings import Book, Entry, asked_balance, balance
from edmond_desk.ledger.tender import Tender
from edmond_desk.values.accounts import Address
from edmond_desk.values.period import DAY, RevenueMonth, add_months


def bill_history(
    office: Office, file: AccountFile, profile: Profile, month: RevenueMonth, first_id: int, random: Random
) -> list[IssuedBill]:
    """Up to the month before `month`, numbered from `first_id`. The file is brought up to date with them."""
    issued: list[IssuedBill] = []
    sources = sources_of(office, file)
    while (months_left := month.since(RevenueMonth.of(end := add_months(file.next_start, 1)))) > 0:
        if profile.moved and months_left <= profile.switched:
            place = file.premise
            file.customer = file.customer.mailed_to(Address("PO Box 417", place.city, place.state, place.zip))
        join_budget_billing(replace(office, today=end), file, months_left)
        bill_id, draft = first_id + len(issued), draft_bill(office, file, end, sources=sources)
        request = f"demo/{bill_id}"
        bills, entries = records_for(replace(office, today=end + DAY), file, draft, bill_id, request)
        issued += bills
        file.headers += [bill.header for bill in bills]
        file.entries += entries
        for part in (part for bill in bills for part in bill.header.by_service()):
            service = file.service(part.inputs.service)
            service.headers.append(part)
            service.carry = bills[0].carry_of(service.key)
        later, owed = replace(office, today=end + DAY * random.randint(5, 17)), asked_balance(file.entries)
        if owed > 0 and not (profile.owes and months_left == 1):
            file.entries.append(_mailed_check(later, file, f"{request}/payment", random))
        if min(owed, balance(file.entries, Book.PRODUCER)) < 0 and months_left > 2:
            check = 4999 + first_id + len(issued)
            file.entries.append(payout_entry(later, file, f"check {check}", f"{request}/payout"))
    return issued


def _mailed_check(office: Office, file: AccountFile, request_id: str, random: Random) -> Entry:
    """For the whole amount due. It goes through no drawer, as an imported payment does not."""
    check = str(random.randrange(1000, 9999))
    command = TakePayment(
        request_id,
        file.account.id,
        asked_balance(file.entries),
        Tender.CHECK,
        office.today,
        reference=check,
        imported=True,
    )
    return payment_entry(office, command)
