"""The places that a screen can send the clerk to. The router knows which screen draws each.

A destination's fields are the keyword arguments of its screen. All but a step's are plain values, so that it can be
stored and opened again after a restart.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from edmond_desk.desk.core.session import Location
from edmond_desk.values.office.orders import OrderKind
from edmond_desk.values.period import Period, RevenueMonth
from edmond_desk.values.record import Record

if TYPE_CHECKING:
    from edmond_desk.advice.study import Plan
    from edmond_desk.desk.corrections.confirmation import Correction
    from edmond_desk.desk.money.past_due import Arrears
    from edmond_desk.desk.output.pdfs import Document
    from edmond_desk.desk.workshop.impact import Impact
    from edmond_desk.desk.workshop.schedule_view import PriceChange


class Destination(Record, frozen=True, tag=True):
    pass


class AccountDestination(Destination, frozen=True):
    """Opens in that account's workspace, under its header."""

    account_id: int


class AccountPage(AccountDestination, frozen=True):
    """One of the tabs that every account has."""


class AccountTask(AccountDestination, frozen=True):
    """Has a tab beside the account's pages until it is done."""


class OfficePage(Destination, frozen=True):
    """Has a tab of the window to itself."""


class Step(Destination, frozen=True):
    """Opens over the present screen, which Back returns to."""


# An account's pages


class AccountOverview(AccountPage, frozen=True):
    pass


class AccountBills(AccountPage, frozen=True):
    bill_id: int | None = None


class AccountLedger(AccountPage, frozen=True):
    entry_id: int | None = None


class AccountReads(AccountPage, frozen=True):
    pass


class AccountServices(AccountPage, frozen=True):
    service: str = ""


class AccountOrders(AccountPage, frozen=True):
    order_id: int | None = None


class AccountNotes(AccountPage, frozen=True):
    pass


class AccountHistory(AccountPage, frozen=True):
    pass


# Money


class Payment(AccountTask, frozen=True):
    pass


class LedgerAdjustment(AccountTask, frozen=True):
    pass


class AccountStatement(AccountTask, frozen=True):
    pass


class BankDraft(AccountTask, frozen=True):
    pass


class BankDrafts(OfficePage, frozen=True):
    pass


class BankFiles(OfficePage, frozen=True):
    pass


class BankReturns(OfficePage, frozen=True):
    pass


class BankPassphrase(OfficePage, frozen=True):
    pass


class PaymentPlanEntry(AccountTask, frozen=True):
    new_charge_cents: int = 0
    """A charge that has just been posted, such as a meter-test adjustment, which the plan is offered for."""


class BudgetBilling(AccountTask, frozen=True):
    pass


class PaymentPlanList(OfficePage, frozen=True):
    pass


class BudgetAccountList(OfficePage, frozen=True):
    pass


class ReceiptView(Step, frozen=True):
    entry_id: int
    copy: bool = False


class CashDrawer(OfficePage, frozen=True):
    pass


class CheckBatch(OfficePage, frozen=True):
    pass


class PastDue(OfficePage, frozen=True):
    cutoff_only: bool = False


class LateCharges(OfficePage, frozen=True):
    pass


# Accounts and services


class NewAccountEntry(OfficePage, frozen=True):
    for_customer_of: int | None = None
    """An account of the same customer."""
    for_transfer: bool = False
    """Once it is open, that account's move-out goes on."""


class AccountEdit(AccountTask, frozen=True):
    pass


class CustomerAccounts(AccountTask, frozen=True):
    pass


class BillingOptions(AccountTask, frozen=True):
    pass


class PropertyOwner(AccountTask, frozen=True):
    pass


class CreditReference(AccountTask, frozen=True):
    pass


class MoveOutEntry(AccountTask, frozen=True):
    transfer_to: int | None = None
    new_tenant: bool = False


class MoveInEntry(AccountTask, frozen=True):
    """The account is any that the address has had."""


class RecurringCharges(AccountTask, frozen=True):
    pass


class SharedCharges(Step, frozen=True):
    pass


class ServiceChange(AccountTask, frozen=True):
    service: str = ""


class MeterChange(AccountTask, frozen=True):
    meter_id: int | None = None


class MeterEdit(AccountTask, frozen=True):
    meter_id: int | None = None


class ProducerAgreement(AccountTask, frozen=True):
    pass


class ProducerList(OfficePage, frozen=True):
    pass


class ScheduleSwitch(Step, frozen=True):
    account_id: int
    switch_to: Plan


# Service orders


class ServiceOrders(OfficePage, frozen=True):
    closed: bool = False


class OrderEntry(AccountTask, frozen=True):
    work: OrderKind = OrderKind.REREAD


class Disconnection(AccountTask, frozen=True):
    pass


class CutoffBatch(Step, frozen=True):
    listed: Sequence[Arrears]


# Reads and bills


class ReadEntry(AccountTask, frozen=True):
    pass


class RouteReads(OfficePage, frozen=True):
    route: str | None = None


class BillExplanation(AccountTask, frozen=True):
    bill_id: int | None = None
    """Or else the latest."""


class CancelAndRebill(AccountTask, frozen=True):
    bill_id: int | None = None
    """Or else the latest."""
    suggested: dict[str, str] | None = None
    """What a re-read puts in the form."""


class LeakAdjustment(AccountTask, frozen=True):
    bill_id: int | None = None


class MeterTestAdjustment(AccountTask, frozen=True):
    suggested: dict[str, str] | None = None
    """What a completed meter test puts in the form."""


class CorrectionReview(Step, frozen=True):
    correction: Correction
    done: Callable[[], object]
    """Called once it is confirmed, on the screen that asked for it."""


class FactorCorrection(Step, frozen=True):
    month: RevenueMonth


class BillingRun(OfficePage, frozen=True):
    month: RevenueMonth | None = None


class BillBatch(OfficePage, frozen=True):
    month: RevenueMonth | None = None
    cycle: str = ""


class EmailOutbox(OfficePage, frozen=True):
    pass


class AccountEmail(AccountTask, frozen=True):
    bill_id: int | None = None
    entry_id: int | None = None


class TrialMessage(OfficePage, frozen=True):
    pass


class BillingCycles(OfficePage, frozen=True):
    pass


class DocumentView(Step, frozen=True):
    document: Document
    on_output: Callable[[Sequence[int]], object] | None = None
    """Told which of the document's letters were printed or saved whole, each time that happens."""
    way_on: str = ""
    """In place of Back, where the screen beneath is the next thing to do."""


# The rate advisor


class RateComparison(AccountTask, frozen=True):
    keyed: dict[str, str] | None = None
    """Reads that are typed and not yet saved."""
    billed_only: bool = False
    """As the rate review sees it, without a month that is read and not yet billed."""


class EquipmentEstimate(AccountTask, frozen=True):
    pass


class AdvisorData(OfficePage, frozen=True):
    pass


class WalkInEstimate(OfficePage, frozen=True):
    paths: tuple[Path, ...] = ()


class RateReview(OfficePage, frozen=True):
    pass


# Rates


class RateSheetEffect(Step, frozen=True):
    changes: Sequence[PriceChange]
    impact: Impact
    publish: Callable[..., None]
    """Given the screen to run its work on."""


class RateSchedules(OfficePage, frozen=True):
    pass


class MonthlyFactors(OfficePage, frozen=True):
    month: RevenueMonth | None = None
    key: str = ""


class RiderList(OfficePage, frozen=True):
    pass


class ClassList(OfficePage, frozen=True):
    pass


class TaxDistricts(OfficePage, frozen=True):
    pass


# Reports


class ReportList(OfficePage, frozen=True):
    pass


class MonthClose(OfficePage, frozen=True):
    pass


class JournalCodes(OfficePage, frozen=True):
    pass


# Imports


class FileImport(OfficePage, frozen=True):
    account_id: int | None = None
    """Whose meter data it is, if an account was open."""
    paths: tuple[Path, ...] = ()


class ImportHistory(OfficePage, frozen=True):
    pass


class FileLayouts(OfficePage, frozen=True):
    pass


class NewLayout(Step, frozen=True):
    sample: Path


class RouteExport(OfficePage, frozen=True):
    route: str = ""


class BalanceExport(OfficePage, frozen=True):
    pass


class SuspenseList(OfficePage, frozen=True):
    pass


class ImportTemplates(OfficePage, frozen=True):
    pass


class IntervalGap(Step, frozen=True):
    account_id: int
    period: Period


# Setup


class UtilitySettings(OfficePage, frozen=True):
    pass


class FeeList(OfficePage, frozen=True):
    pass


class LetterWording(OfficePage, frozen=True):
    pass


class TranslationList(OfficePage, frozen=True):
    pass


class HolidayList(OfficePage, frozen=True):
    pass


class UserList(OfficePage, frozen=True):
    pass


class SignInRules(OfficePage, frozen=True):
    pass


class MyPassword(OfficePage, frozen=True):
    pass


class ChangeLog(OfficePage, frozen=True):
    pass


class RecordsExport(OfficePage, frozen=True):
    pass


class RecordsCheck(OfficePage, frozen=True):
    pass


class BackupList(OfficePage, frozen=True):
    pass


class BackupRecovery(Step, frozen=True):
    """The backups of a database that is not open, or cannot be."""

    location: Location


class SharedServer(OfficePage, frozen=True):
    pass


class ServerConnection(Step, frozen=True):
    """Asks again for a server that could not be reached."""

    was: Location


# The window


class Today(OfficePage, frozen=True):
    pass


class Welcome(OfficePage, frozen=True):
    pass


def storable() -> list[type[Destination]]:
    return [kind for base in (AccountPage, AccountTask, OfficePage) for kind in base.__subclasses__()]
