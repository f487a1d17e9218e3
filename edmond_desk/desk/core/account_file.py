"""Everything on record for one account, and what follows from it. Each of its services has a file of its own."""

from __future__ import annotations

from datetime import date

from msgspec import Struct
from msgspec.structs import replace

from edmond_desk.desk.core.service_file import ReadKey, ServiceFile, mail_to, refuse_if_moved_out
from edmond_desk.ledger.issued import BillHeader
from edmond_desk.ledger.postings import Book, Entry, balance
from edmond_desk.values.accounts import (
    Account,
    CollectionStep,
    Customer,
    Meter,
    Note,
    NoteKind,
    Premise,
    Read,
    StepKind,
)
from edmond_desk.values.office.bank import Enrollment
from edmond_desk.values.office.orders import AWAITS_MOVE_IN
from edmond_desk.values.period import add_months
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import label_of


class AccountFile(Struct):
    """Not a frozen record, since the loader and an import fill it in as they go."""

    account: Account
    customer: Customer
    premise: Premise
    services: list[ServiceFile]
    """In the order of a bill's sections."""
    headers: list[BillHeader] = []
    entries: list[Entry] = []
    notes: list[Note] = []
    steps: list[CollectionStep] = []
    enrollment: Enrollment | None = None
    last_edit: int = 0
    """The id of its latest logged change, where it was opened for a form."""

    @property
    def first(self) -> ServiceFile:
        """The electric service, where there is one. A customer's generation and banked credit are on it."""
        return self.services[0]

    @property
    def lead(self) -> ServiceFile:
        """The service whose read sets the next bill's period and revenue month."""
        if len(self.services) == 1:
            return self.services[0]
        return min(
            self.services,
            key=lambda service: (service.is_closed, not service.meters, service.stops_alone, service.is_joining),
        )

    @property
    def open_services(self) -> list[ServiceFile]:
        """Those with days still to bill."""
        return [service for service in self.services if not service.is_closed]

    def service(self, key: str = "") -> ServiceFile:
        """With no key, the first."""
        for service in self.services:
            if key in ("", service.key):
                return service
        raise Refusal(f"This account has no {label_of(key).lower()} service. Open the account again.")

    def service_of(self, meter_id: int) -> ServiceFile:
        for service in self.services:
            if any(meter.id == meter_id for meter in service.meters):
                return service
        raise Refusal("That meter is not on this account. Open the account again.", "meter")

    def with_service(self, changed: ServiceFile) -> AccountFile:
        return replace(self, services=[changed if service.key == changed.key else service for service in self.services])

    def with_account(self, account: Account) -> AccountFile:
        services = [replace(service, account=account) for service in self.services]
        return replace(self, account=account, services=services)

    def with_headers(self, headers: list[BillHeader]) -> AccountFile:
        """As it would be with just those bills. What each service carries stays as it is."""
        parts = [part for header in headers for part in header.by_service()]
        services = [
            replace(service, headers=[part for part in parts if part.inputs.service == service.key])
            for service in self.services
        ]
        return replace(self, headers=headers, services=services)

    @property
    def periods(self) -> list[BillHeader]:
        """One header for each period billed."""
        return [header for header in self.headers if header.part_of is None]

    def documents_of(self, header: BillHeader) -> list[BillHeader]:
        """A period's bill, and any purchase statement that was issued beside it."""
        return [part for part in self.headers if header.id in (part.id, part.part_of)]

    @property
    def billed_to(self) -> date:
        return self.lead.billed_to

    @property
    def next_start(self) -> date:
        return self.lead.next_start

    @property
    def waiting_days(self) -> list[date]:
        return self.lead.waiting_days

    @property
    def lacks_first_day(self) -> bool:
        """It was imported with no meter, so no read shows how far the old system billed it."""
        return bool(self.account.imported_on) and not (self.account.billed_from or self.headers or self.meters)

    @property
    def is_closed(self) -> bool:
        """Moved out, and billed to the last day."""
        return self.account.end is not None and not self.open_services

    @property
    def meters(self) -> list[Meter]:
        return [meter for service in self.services for meter in service.meters]

    @property
    def meters_in_service(self) -> list[Meter]:
        """After a move-out, those that the customer left behind."""
        services = (service for service in self.services if not (service.stops_alone and service.is_closed))
        return [meter for service in services for meter in service.meters_in_service]

    @property
    def reads(self) -> dict[ReadKey, Read]:
        """A copy. To change one, change its service's."""
        return {key: read for service in self.services for key, read in service.reads.items()}

    @property
    def balance(self) -> int:
        return balance(self.entries)

    @property
    def deposit(self) -> int:
        return -balance(self.entries, Book.DEPOSITS)

    @property
    def is_disconnected(self) -> bool:
        orders = [step.kind for step in self.steps if step.kind != StepKind.NOTICE]
        return orders[-1:] == [StepKind.DISCONNECT]

    @property
    def awaits_move_in(self) -> bool:
        return self.account.note == AWAITS_MOVE_IN and self.lead.is_blank

    def alerts_on(self, day: date) -> list[Note]:
        return [note for note in self.notes if note.kind is NoteKind.ALERT and note.in_force(day)]

    def refuse_if_closed(self) -> None:
        if self.is_closed:
            raise Refusal("This account has had its final bill. To change that bill, use Cancel and Rebill.")

    def refuse_if_billed_elsewhere(self) -> None:
        """Where a bill from its start date would repeat the old system's months. A run goes by its own month."""
        if self.lacks_first_day and add_months(self.account.start, 1) < (self.account.imported_on or date.min):
            raise Refusal(
                "The account has no meter, so no read shows how far the old system billed it. Choose Edit Account, "
                'and enter that date in "Billed by the old system to".'
            )

    def refuse_if_moved_out(self) -> None:
        refuse_if_moved_out(self.account)

    @property
    def heading(self) -> str:
        return self.first.heading

    @property
    def mail_to(self) -> tuple[str, ...]:
        return mail_to(self.account, self.customer, self.premise)
