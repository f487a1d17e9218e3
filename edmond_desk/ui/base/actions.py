"""Everything that a clerk can ask for, in the order of the menus.

The menu bar, the sidebar, buttons, right-click menus, the command palette and the manual's table of keys are all drawn
from this list. A key appears here once, so it has one meaning. A screen may add actions of its own, without keys.
"""

from collections.abc import Iterator
from enum import StrEnum

from edmond_desk.ui.base import destinations as to
from edmond_desk.values.record import Record


class Menu(StrEnum):
    FILE = "&File"
    VIEW = "&View"
    ACCOUNT = "&Account"
    SERVICE = "S&ervice"
    BILLING = "&Billing"
    RATES = "&Rates"
    SETUP = "&Setup"
    SCREEN = "&This Screen"
    HELP = "&Help"

    @property
    def words(self) -> str:
        return self.replace("&", "")


class Action(Record, frozen=True):
    """With no destination, the screen or the window does it."""

    title: str
    keys: tuple[str, ...] = ()
    opens: type[to.Destination] | None = None
    icon: str = ""
    also: str = ""
    """Other words for it, which the command palette knows."""
    asks: str = ""
    """What the search says while it asks for the account."""
    needs_utility: bool = True
    needs_water: bool = False
    """It is not shown until the utility has a water service."""


NEW_ACCOUNT = Action("New Account", ("Ctrl+N",), to.NewAccountEntry, "new", "open start service add create customer")
IMPORT = Action("Import a File", ("Ctrl+I",), to.FileImport, "import", "load spreadsheet csv excel green button")
IMPORT_HISTORY = Action("Import History", (), to.ImportHistory, also="undo an import")
IMPORT_TEMPLATES = Action("Import Templates", (), to.ImportTemplates, also="blank spreadsheet")
EXPORT_TABLE = Action("Export This Table", ("Ctrl+Shift+E",), also="excel csv spreadsheet")
EXPORT_RECORDS = Action("Export All Records", (), to.RecordsExport)
SAVE = Action("Save", ("Ctrl+S",))
ISSUE = Action("Issue or Post", ("Ctrl+Return", "Ctrl+Enter"))
SAVE_PDF = Action("Save as PDF", ("Ctrl+Shift+S",))
PRINT = Action("Print", ("Ctrl+P",), also="reprint")
OPEN_UTILITY = Action("Open Another Utility", ("Ctrl+O",), to.Welcome, also="demo database", needs_utility=False)
LOCK = Action("Lock", ("Ctrl+L",), icon="lock", also="sign out log off switch user")
EXIT = Action("Exit", ("Ctrl+Q",), also="quit", needs_utility=False)

FIND = Action("Find", ("F3", "Ctrl+F"), icon="search", also="search look up account customer")
COMMANDS = Action("Find a Command", ("Ctrl+Shift+P",), icon="commands", also="palette", needs_utility=False)
TODAY = Action("Today", ("Ctrl+T",), to.Today, "today", "home to-do")
BACK = Action("Back", ("Esc", "Alt+Left"), also="cancel", needs_utility=False)
PREVIOUS = Action("Previous", ("Alt+PgUp",))
NEXT = Action("Next", ("Alt+PgDown",))
NEXT_TAB = Action("Next Tab", ("Ctrl+Tab",))
PREVIOUS_TAB = Action("Previous Tab", ("Ctrl+Shift+Tab",))
CLOSE_TAB = Action("Close Tab", ("Ctrl+W",))
FILTER_TABLE = Action("Filter This Table", ("Ctrl+Shift+F",))
SORT_TABLE = Action("Sort by the Next Column", ("Ctrl+Shift+O",), also="order")
COPY = Action("Copy", ("Ctrl+C",))
COPY_TABLE = Action("Copy This Table", ("Ctrl+Shift+C",))
STOP = Action("Stop the Work in Progress", ("Ctrl+.",), also="cancel", needs_utility=False)

OVERVIEW = Action("Overview", ("Ctrl+1",), to.AccountOverview)
BILLS = Action("Bills", ("Ctrl+2",), to.AccountBills, also="reprint copy duplicate old bill")
LEDGER = Action(
    "Ledger",
    ("Ctrl+3",),
    to.AccountLedger,
    also="transactions receipt reverse void payment returned bounced bad check nsf waive late fee charge penalty",
)
READS = Action("Reads and Usage", ("Ctrl+4",), to.AccountReads, also="consumption readings")
SERVICES = Action("Services", ("Ctrl+5",), to.AccountServices, also="remove pull meter vacation add stop water trash")
ORDERS = Action("Orders", ("Ctrl+8",), to.AccountOrders, also="service order complete")
NOTES = Action("Notes", ("Ctrl+6",), to.AccountNotes, also="add alert hold medical comment")
HISTORY = Action("History", ("Ctrl+7",), to.AccountHistory, also="audit changes")
TAKE_PAYMENT = Action(
    "Take Payment",
    ("Ctrl+M",),
    to.Payment,
    "payment",
    "pay post enter cash check credit card deposit",
    "Find the account that is paying. For checks that came in the mail, choose Check Batch.",
)
ENTER_READ = Action(
    "Enter Read",
    ("Ctrl+R",),
    to.ReadEntry,
    "read",
    "meter reading estimate issue bill",
    "Find the account that was read.",
)
EXPLAIN_BILL = Action("Explain Bill", ("F7",), to.BillExplanation, also="why high different")
COMPARE_RATES = Action(
    "Compare Rates",
    ("F5",),
    to.RateComparison,
    "compare",
    "cheaper time of use switch",
    "Find the account to compare. For someone who has no account, choose Walk-In Estimate.",
)
EQUIPMENT = Action(
    "Solar, Battery or Car",
    (),
    to.EquipmentEstimate,
    also="panels payback electric vehicle ev net metering what if",
    asks="Find the account to estimate for. For someone who has no account, choose Walk-In Estimate.",
)
ADJUSTMENT = Action(
    "Adjustment, Fee or Refund",
    (),
    to.LedgerAdjustment,
    also="credit charge write off write-off bad debt apply deposit transfer balance",
)
CANCEL_AND_REBILL = Action("Cancel and Rebill", (), to.CancelAndRebill, also="correct fix misread wrong void bill")
LEAK_ADJUSTMENT = Action("Leak Adjustment", (), to.LeakAdjustment, also="water sewer winter average", needs_water=True)
METER_TEST_ADJUSTMENT = Action("Meter-Test Adjustment", (), to.MeterTestAdjustment, also="slow fast back bill accuracy")
PAYMENT_PLAN = Action("Payment Plan", (), to.PaymentPlanEntry, also="installments arrangement agreement extension")
BUDGET_BILLING = Action("Budget Billing", (), to.BudgetBilling, also="average level equal monthly payment quote")
STATEMENT = Action("Statement", (), to.AccountStatement)
RECURRING = Action("Recurring Charges", (), to.RecurringCharges)
EDIT_ACCOUNT = Action("Edit Account", (), to.AccountEdit, also="change name mailing address phone spouse contact")
CUSTOMER_ACCOUNTS = Action("Customer's Accounts", (), to.CustomerAccounts, also="other another related together")
BILLING_OPTIONS = Action("Billing Options", (), to.BillingOptions, also="e-mail email paperless spanish language")
OWNER = Action("Property Owner", (), to.PropertyOwner, also="landlord rental revert between tenants")
CREDIT_REFERENCE = Action("Credit Reference", (), to.CreditReference, also="letter of credit payment history")
CHANGE_SERVICE = Action("Change Service", (), to.ServiceChange, also="switch rate schedule code cart size")
EXCHANGE_METER = Action("Exchange Meter", (), to.MeterChange, also="swap changeout change out replace")
EDIT_METER = Action("Edit Meter", (), to.MeterEdit, also="multiplier dials register")
AGREEMENT = Action("Producer Agreement", (), to.ProducerAgreement, also="solar payout net metering")
MOVE_IN = Action(
    "Move In",
    (),
    to.MoveInEntry,
    "move-in",
    "new tenant start service",
    "Find the address that the customer is moving to. If it has never had service, choose New Account.",
)
MOVE_OUT = Action(
    "Move Out",
    (),
    to.MoveOutEntry,
    "move-out",
    "final bill close account stop service transfer forwarding address",
    "Find the account that is closing.",
)
NEW_ORDER = Action(
    "New Service Order",
    (),
    to.OrderEntry,
    "orders",
    "work order reread re-read meter test truck",
    "Find the account that the order is for.",
)
DISCONNECT = Action(
    "Disconnect or Reconnect", (), to.Disconnection, also="cutoff shutoff cut shut turn off on nonpayment"
)

CASH_DRAWER = Action("Cash Drawer", ("F9",), to.CashDrawer, "drawer", "balance close count end of day cash out till")
CHECK_BATCH = Action("Check Batch", (), to.CheckBatch, also="mail payments")
BANK_DRAFT = Action("Bank Draft", (), to.BankDraft, also="autopay auto pay ach enroll sign up direct debit")
BANK_DRAFTS = Action("Run Bank Drafts", (), to.BankDrafts, also="ach nacha autopay batch")
BANK_FILES = Action("Bank Files", (), to.BankFiles, also="ach nacha withdraw resend")
BANK_RETURNS = Action("Bank Returns", (), to.BankReturns, also="ach nsf notice of change noc")
BANK_PASSPHRASE = Action("Bank Passphrase", (), to.BankPassphrase, also="ach encryption lost")
SUSPENSE = Action("Suspense List", (), to.SuspenseList, also="lockbox unknown unapplied unidentified payments")
FILE_LAYOUTS = Action("File Layouts", (), to.FileLayouts, also="lockbox processor handheld fixed width format")
EXPORT_ROUTE = Action("Export a Route", (), to.RouteExport, also="handheld drive-by amr meter reading")
EXPORT_BALANCES = Action("Export Balances", (), to.BalanceExport, also="card processor website online payments")
ROUTE_READS = Action("Route Reads", ("F4",), to.RouteReads, "route", "meter readings sheet")
BILLING_RUN = Action("Billing Run", ("F8",), to.BillingRun, "run", "cycle calculate issue bills")
OUTBOX = Action("Send E-mail", (), to.EmailOutbox, also="email outbox bills paperless refused")
EMAIL_COPY = Action("E-mail a Copy", (), to.AccountEmail, also="email sent resend bill receipt")
TEST_MESSAGE = Action("Send a Test Message", (), to.TrialMessage, also="email e-mail smtp mail server password")
PRINT_BILLS = Action("Print Bills", (), to.BillBatch, also="batch mail jam pdf")
CYCLES = Action("Billing Cycles", (), to.BillingCycles)
PAST_DUE = Action("Past Due", (), to.PastDue, "past-due", "delinquent late notices cutoff shutoff list collections")
SERVICE_ORDERS = Action("Service Orders", (), to.ServiceOrders, "orders", "work sheet field crew weather forecast")
LATE_CHARGES = Action("Late Charges", (), to.LateCharges, also="penalty penalties fees")
PAYMENT_PLANS = Action("Payment Plans", (), to.PaymentPlanList, also="list installments broken")
BUDGET_ACCOUNTS = Action("Budget Accounts", (), to.BudgetAccountList, also="list billing deferred balances")
REPORTS = Action("Reports", (), to.ReportList, "reports", "aging register journal revenue tax return fund eia")
CLOSE_MONTH = Action("Close the Month", (), to.MonthClose, also="month end")
PRODUCERS = Action("Producers", (), to.ProducerList, also="solar cogeneration")

WALK_IN = Action("Walk-In Estimate", ("F2",), to.WalkInEstimate, also="quote")
RATE_REVIEW = Action("Rate Review", (), to.RateReview, also="who would save")
ADVISOR_DATA = Action("Advisor Data", (), to.AdvisorData, also="refit load model pvwatts solar import")
SCHEDULES = Action(
    "Rate Schedules", (), to.RateSchedules, "rates", "tariff change prices rates increase ordinance workshop"
)
FACTORS = Action("Fuel and Other Factors", ("F6",), to.MonthlyFactors, also="power cost adjustment pca fca")
RIDERS = Action("Riders", (), to.RiderList)
TAXES = Action("Tax Districts", (), to.TaxDistricts, also="sales tax jurisdiction state county franchise")
CLASSES = Action("Revenue Classes", (), to.ClassList, also="residential commercial industrial customer class")

SETTINGS = Action("Settings", (), to.UtilitySettings, "settings", "preferences options letterhead terms")
FEES = Action("Fees", (), to.FeeList)
LETTERS = Action("Letter Wording", (), to.LetterWording, also="notices templates e-mail text edit")
TRANSLATIONS = Action("Translations", (), to.TranslationList, also="spanish language labels")
HOLIDAYS = Action("Holidays", (), to.HolidayList)
JOURNAL_CODES = Action("Journal Codes", (), to.JournalCodes, also="general ledger gl funds order of payment")
USERS = Action("Users", (), to.UserList, also="add staff roles reset password")
SIGN_IN_RULES = Action("Sign-In Settings", (), to.SignInRules)
MY_PASSWORD = Action("Change My Password", (), to.MyPassword)
BACKUPS = Action("Backups", (), to.BackupList, also="back up restore")
CHECK_RECORDS = Action("Verify the Records", (), to.RecordsCheck, also="audit check")
CHANGE_LOG = Action("Change Log", (), to.ChangeLog, also="audit trail")
SERVER = Action("Shared Server", (), to.SharedServer, also="postgresql network", needs_utility=False)

MANUAL = Action("Manual", ("F1",), icon="help", also="help", needs_utility=False)
SHORTCUTS = Action("Keyboard Shortcuts", also="keys", needs_utility=False)

ACCOUNT_PAGES = (OVERVIEW, BILLS, LEDGER, READS, SERVICES, ORDERS, NOTES, HISTORY)

# A line is drawn between a menu's groups. Each menu must fit a small screen in one column.
MENUS: dict[Menu, tuple[tuple[Action, ...], ...]] = {
    Menu.FILE: (
        (NEW_ACCOUNT,),
        (SAVE, ISSUE, SAVE_PDF, PRINT),
        (IMPORT, IMPORT_HISTORY, IMPORT_TEMPLATES),
        (EXPORT_TABLE, EXPORT_ROUTE, EXPORT_BALANCES, EXPORT_RECORDS),
        (OPEN_UTILITY, LOCK, EXIT),
    ),
    Menu.VIEW: (
        (FIND, COMMANDS, TODAY),
        ACCOUNT_PAGES,
        (BACK, PREVIOUS, NEXT),
        (NEXT_TAB, PREVIOUS_TAB, CLOSE_TAB),
        (FILTER_TABLE, SORT_TABLE, COPY, COPY_TABLE),
        (STOP,),
    ),
    Menu.ACCOUNT: (
        (TAKE_PAYMENT, ENTER_READ, EXPLAIN_BILL, COMPARE_RATES, EQUIPMENT),
        (PAYMENT_PLAN, BUDGET_BILLING, BANK_DRAFT, BILLING_OPTIONS),
        (ADJUSTMENT, RECURRING, CANCEL_AND_REBILL, LEAK_ADJUSTMENT, METER_TEST_ADJUSTMENT),
        (STATEMENT, EMAIL_COPY, CREDIT_REFERENCE),
        (EDIT_ACCOUNT, CUSTOMER_ACCOUNTS, OWNER),
    ),
    Menu.SERVICE: (
        (MOVE_IN, MOVE_OUT),
        (SERVICE_ORDERS, NEW_ORDER, DISCONNECT),
        (CHANGE_SERVICE, EXCHANGE_METER, EDIT_METER),
        (PRODUCERS, AGREEMENT),
    ),
    Menu.BILLING: (
        (CASH_DRAWER, CHECK_BATCH, SUSPENSE),
        (BANK_DRAFTS, BANK_FILES, BANK_RETURNS),
        (ROUTE_READS, BILLING_RUN, PRINT_BILLS, OUTBOX, CYCLES),
        (PAST_DUE, LATE_CHARGES, PAYMENT_PLANS, BUDGET_ACCOUNTS),
        (REPORTS, CLOSE_MONTH),
    ),
    Menu.RATES: ((WALK_IN, RATE_REVIEW, ADVISOR_DATA), (SCHEDULES, FACTORS, RIDERS, TAXES, CLASSES)),
    Menu.SETUP: (
        (SETTINGS, FEES, HOLIDAYS, JOURNAL_CODES, FILE_LAYOUTS),
        (LETTERS, TRANSLATIONS, TEST_MESSAGE),
        (USERS, SIGN_IN_RULES, MY_PASSWORD, BANK_PASSPHRASE),
        (BACKUPS, CHECK_RECORDS, CHANGE_LOG, SERVER),
    ),
    Menu.SCREEN: (),
    Menu.HELP: ((MANUAL, SHORTCUTS),),
}

SIDEBAR: dict[str, tuple[Action, ...]] = {
    "Counter": (
        TODAY,
        TAKE_PAYMENT,
        ENTER_READ,
        COMPARE_RATES,
        MOVE_IN,
        MOVE_OUT,
        NEW_ACCOUNT,
        SERVICE_ORDERS,
        CASH_DRAWER,
    ),
    "Billing": (ROUTE_READS, BILLING_RUN, PAST_DUE, REPORTS),
    "Setup": (SCHEDULES, SETTINGS),
}


def listed() -> Iterator[tuple[Menu, Action]]:
    for menu, groups in MENUS.items():
        for group in groups:
            for action in group:
                yield menu, action


_OPENING = {action.opens: action for _, action in listed() if action.opens}


def opening(destination: to.Destination) -> Action:
    """Every destination but a step has one."""
    return _OPENING[type(destination)]
