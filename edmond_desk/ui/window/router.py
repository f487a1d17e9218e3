"""Which screen draws each destination, and where the manual explains it. A screen's module is loaded on first use."""

from importlib import import_module

from msgspec.structs import asdict

from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell

# The screen within ui.screens, and its page and heading in the manual.
ROUTES: dict[type[to.Destination], tuple[str, str]] = {
    # The counter
    to.Today: ("counter.today.TodayScreen", "getting-started.md#see-what-needs-doing-today"),
    to.AccountOverview: ("accounts.overview.OverviewScreen", "getting-started.md#look-over-an-account"),
    to.AccountBills: ("bills.account_bills.BillsScreen", "bills.md#reprint-a-bill"),
    # Money
    to.AccountLedger: ("money.ledger.LedgerScreen", "payments.md#read-the-ledger"),
    to.Payment: ("money.cashiering.payment.PaymentScreen", "payments.md#take-a-payment"),
    to.LedgerAdjustment: ("money.adjustment.AdjustmentScreen", "payments.md#post-an-adjustment-fee-or-refund"),
    to.AccountStatement: ("money.ledger.StatementScreen", "payments.md#print-a-statement"),
    to.ReceiptView: ("output.receipt.ReceiptScreen", "payments.md#print-a-receipt"),
    to.CashDrawer: ("money.cashiering.drawer.DrawerScreen", "payments.md#close-the-cash-drawer"),
    to.CheckBatch: ("money.cashiering.check_batch.CheckBatchScreen", "payments.md#post-a-batch-of-checks"),
    to.BankDraft: ("money.bank_drafts.enrollment.EnrollmentScreen", "bank-drafts.md#enroll-a-customer"),
    to.BankDrafts: ("money.bank_drafts.batch.BankDraftsScreen", "bank-drafts.md#run-the-drafts"),
    to.BankFiles: ("money.bank_drafts.files.BankFilesScreen", "bank-drafts.md#send-or-withdraw-a-file"),
    to.BankReturns: ("money.bank_drafts.returns.BankReturnsScreen", "bank-drafts.md#take-in-returns"),
    to.BankPassphrase: ("money.bank_drafts.passphrase.PassphraseScreen", "bank-drafts.md#set-the-bank-passphrase"),
    to.PastDue: ("money.past_due.PastDueScreen", "past-due.md#send-past-due-notices"),
    to.PaymentPlanEntry: ("money.plans.payment_plan.PaymentPlanScreen", "plans.md#make-a-payment-plan"),
    to.BudgetBilling: ("money.plans.budget.BudgetScreen", "plans.md#quote-or-start-budget-billing"),
    to.PaymentPlanList: ("money.plans.lists.PaymentPlansScreen", "plans.md#list-the-accounts-on-a-plan"),
    to.BudgetAccountList: ("money.plans.lists.BudgetAccountsScreen", "plans.md#list-the-accounts-on-a-plan"),
    to.LateCharges: ("money.late_charges.LateChargesScreen", "past-due.md#post-late-charges"),
    # Accounts, services and reads
    to.NewAccountEntry: ("accounts.details.NewAccountScreen", "accounts.md#open-a-new-account"),
    to.AccountEdit: ("accounts.details.EditAccountScreen", "accounts.md#edit-an-account"),
    to.CustomerAccounts: ("accounts.people.CustomerAccountsScreen", "people.md#see-a-customers-accounts-together"),
    to.BillingOptions: ("accounts.billing_options.BillingOptionsScreen", "people.md#set-the-billing-options"),
    to.PropertyOwner: ("accounts.people.OwnerScreen", "people.md#bill-the-landlord-between-tenants"),
    to.CreditReference: ("accounts.people.CreditReferenceScreen", "people.md#write-a-credit-reference"),
    to.AccountNotes: ("accounts.notes.NotesScreen", "accounts.md#add-a-note-alert-or-hold"),
    to.RecurringCharges: ("accounts.notes.RecurringScreen", "accounts.md#add-a-recurring-charge"),
    to.MoveOutEntry: ("accounts.moves.MoveOutScreen", "accounts.md#move-a-customer-out"),
    to.MoveInEntry: ("accounts.moves.MoveInScreen", "accounts.md#move-a-customer-in"),
    to.AccountServices: ("services.services_tab.ServicesScreen", "services.md#look-over-the-services"),
    to.SharedCharges: (
        "services.shared_charges.SharedChargesScreen",
        "services.md#turn-a-shared-charge-into-a-schedule",
    ),
    to.ServiceChange: ("services.service.ServiceScreen", "services.md#change-a-rate-schedule"),
    to.ScheduleSwitch: ("services.service.ServiceScreen", "services.md#change-a-rate-schedule"),
    to.MeterChange: ("services.meters.ExchangeMeterScreen", "services.md#exchange-a-meter"),
    to.MeterEdit: ("services.meters.EditMeterScreen", "services.md#edit-add-or-remove-a-meter"),
    to.ProducerAgreement: ("services.producers.AgreementScreen", "services.md#manage-a-producer-agreement"),
    to.ProducerList: ("services.producers.ProducersScreen", "services.md#manage-a-producer-agreement"),
    to.AccountReads: ("bills.read_history.ReadHistoryScreen", "reads.md#look-up-past-reads"),
    to.ReadEntry: ("bills.read.ReadScreen", "reads.md#enter-a-read-and-issue-the-bill"),
    to.RouteReads: ("bills.route.RouteScreen", "reads.md#enter-a-route-of-reads"),
    # Service orders
    to.ServiceOrders: ("orders.order_list.ServiceOrdersScreen", "orders.md#send-out-the-days-orders"),
    to.AccountOrders: ("orders.order_list.AccountOrdersScreen", "orders.md#complete-an-order"),
    to.OrderEntry: ("orders.order_forms.NewOrderScreen", "orders.md#open-a-service-order"),
    to.Disconnection: ("orders.order_forms.DisconnectionScreen", "past-due.md#disconnect-or-reconnect-one-account"),
    to.CutoffBatch: ("orders.order_forms.CutoffBatchScreen", "past-due.md#order-the-days-cutoffs"),
    # Bills and paper
    to.DocumentView: ("output.document.DocumentScreen", "bills.md#print-or-save-a-document"),
    to.BillExplanation: ("advisor.explain_bill.ExplainBillScreen", "bills.md#explain-why-a-bill-is-different"),
    to.CancelAndRebill: ("bills.cancel_and_rebill.CancelAndRebillScreen", "bills.md#cancel-and-rebill"),
    to.LeakAdjustment: ("bills.usage_adjustments.LeakScreen", "leaks.md#adjust-for-a-leak"),
    to.MeterTestAdjustment: ("bills.usage_adjustments.MeterTestScreen", "leaks.md#adjust-for-a-meter-test"),
    to.CorrectionReview: ("bills.cancel_and_rebill.CorrectionReviewScreen", "bills.md#cancel-and-rebill"),
    to.FactorCorrection: (
        "bills.cancel_and_rebill.FactorCorrectionScreen",
        "bills.md#correct-a-factor-that-was-billed",
    ),
    to.BillingRun: ("bills.cycle_run.BillingRunScreen", "billing-run.md#bill-a-cycle"),
    to.BillBatch: ("bills.batch.PrintBillsScreen", "billing-run.md#print-the-bills"),
    to.EmailOutbox: ("mail.outbox.OutboxScreen", "e-mail.md#send-the-e-mail"),
    to.AccountEmail: ("mail.account_email.AccountEmailScreen", "e-mail.md#e-mail-a-copy"),
    to.TrialMessage: ("mail.trial_message.TrialMessageScreen", "e-mail.md#set-up-the-mail-server"),
    to.BillingCycles: ("bills.cycles.CyclesScreen", "billing-run.md#set-up-billing-cycles"),
    # The rate advisor
    to.RateComparison: ("advisor.compare.CompareScreen", "rate-advice.md#compare-rates"),
    to.EquipmentEstimate: ("advisor.equipment.EquipmentScreen", "rate-advice.md#estimate-solar-a-battery-or-a-car"),
    to.AdvisorData: ("advisor.advisor_data.AdvisorDataScreen", "rate-advice.md#fit-the-advisor-to-your-own-meters"),
    to.WalkInEstimate: ("advisor.walk_in.WalkInScreen", "rate-advice.md#estimate-for-a-walk-in"),
    to.RateReview: ("advisor.review.ReviewScreen", "rate-advice.md#find-every-customer-who-would-save"),
    # Rates and reports
    to.RateSheetEffect: ("rates.impact.ImpactScreen", "rates.md#change-many-prices-in-a-spreadsheet"),
    to.RateSchedules: ("rates.schedules.SchedulesScreen", "rates.md#change-a-schedules-prices"),
    to.MonthlyFactors: ("rates.factors.FactorsScreen", "rates.md#enter-the-months-factors"),
    to.RiderList: ("rates.riders.RidersScreen", "rates.md#add-a-rider"),
    to.ClassList: ("rates.classes.ClassesScreen", "taxes.md#set-the-revenue-classes"),
    to.TaxDistricts: ("rates.taxes.TaxesScreen", "taxes.md#set-up-tax-districts"),
    to.ReportList: ("output.reports.ReportsScreen", "reports.md#run-a-report"),
    to.MonthClose: ("output.month_end.CloseMonthScreen", "reports.md#close-the-month"),
    to.JournalCodes: ("output.funds.JournalCodesScreen", "reports.md#set-the-journal-codes"),
    # Imports
    to.FileImport: ("imports.files.ImportScreen", "imports.md#import-a-file"),
    to.ImportHistory: ("imports.history.ImportHistoryScreen", "imports.md#undo-an-import"),
    to.FileLayouts: ("layouts.layout_list.LayoutListScreen", "layouts.md#describe-a-layout"),
    to.NewLayout: ("layouts.editor.LayoutEditorScreen", "layouts.md#describe-a-layout"),
    to.RouteExport: ("layouts.exports.RouteExportScreen", "layouts.md#export-a-route"),
    to.BalanceExport: ("layouts.exports.BalanceExportScreen", "layouts.md#export-the-balances"),
    to.SuspenseList: ("money.suspense.SuspenseScreen", "layouts.md#settle-a-payment-in-suspense"),
    to.ImportTemplates: ("imports.templates.TemplateScreen", "imports.md#save-a-template"),
    to.IntervalGap: ("imports.gaps.GapScreen", "imports.md#fill-a-gap-in-interval-data"),
    # Setup
    to.Welcome: ("admin.welcome.WelcomeScreen", "setup.md#start-a-utility"),
    to.UtilitySettings: ("admin.settings.SettingsScreen", "setup.md#change-the-settings"),
    to.FeeList: ("admin.fees.FeesScreen", "setup.md#set-the-fees"),
    to.LetterWording: ("letters.wording.WordingScreen", "letters.md#reword-a-notice-or-letter"),
    to.TranslationList: ("letters.translations.TranslationsScreen", "letters.md#translate-your-own-words"),
    to.HolidayList: ("admin.holidays.HolidaysScreen", "setup.md#set-the-holidays"),
    to.RecordsExport: ("admin.export.ExportScreen", "setup.md#export-all-records"),
    to.UserList: ("admin.users.UsersScreen", "users.md#add-a-user"),
    to.SignInRules: ("admin.users.AccessScreen", "users.md#turn-on-sign-in"),
    to.MyPassword: ("admin.users.PasswordScreen", "users.md#change-your-password"),
    to.AccountHistory: ("admin.change_log.ChangesScreen", "users.md#see-who-changed-what"),
    to.ChangeLog: ("admin.change_log.ChangesScreen", "users.md#see-who-changed-what"),
    to.SharedServer: ("admin.server.ServerScreen", "setup.md#share-the-records-among-counters"),
    to.ServerConnection: ("admin.server.ServerScreen", "setup.md#share-the-records-among-counters"),
    # Safekeeping
    to.BackupList: ("admin.backups.BackupsScreen", "backups.md#make-a-backup"),
    to.BackupRecovery: ("admin.backups.RecoveryScreen", "backups.md#restore-a-backup"),
    to.RecordsCheck: ("admin.records_check.RecordsCheckScreen", "backups.md#verify-the-records"),
}

SEARCH_TOPIC = "getting-started.md#find-an-account"
SIGN_IN_TOPIC = "users.md#sign-in-and-lock"

_loaded: dict[type[to.Destination], type[Screen]] = {}


def is_loaded(kind: type[to.Destination]) -> bool:
    return kind in _loaded


def screen_class(kind: type[to.Destination]) -> type[Screen]:
    """Any thread may call it."""
    if kind not in _loaded:
        module, _, name = ROUTES[kind][0].rpartition(".")
        found: type[Screen] = getattr(import_module(f"edmond_desk.ui.screens.{module}"), name)
        found.prepare()
        _loaded[kind] = found
    return _loaded[kind]


def screen_for(shell: Shell, destination: to.Destination) -> Screen:
    return screen_class(type(destination))(shell, **asdict(destination))


def topic_of(destination: to.Destination) -> str:
    return ROUTES[type(destination)][1]
