"""Where F1 opens the manual on each screen."""

_PREFIX = "edmond_desk.ui.screens."

# By the screen's module, or by `module.Class` for one that differs from the rest of its module.
TOPICS = {
    "account": "clerks-guide.md#find-an-account",
    "details": "clerks-guide.md#open-or-change-an-account",
    "details.MetersScreen": "clerks-guide.md#exchange-a-meter",
    "details.UndoExchangeScreen": "clerks-guide.md#exchange-a-meter",
    "administration": "administration.md",
    "backups": "administration.md#backups",
    "backups.RestoreScreen": "administration.md#restoring",
    "batch": "month.md#the-cycle-run",
    "change_log": "administration.md#the-audit-trail",
    "compare": "clerks-guide.md#would-another-rate-be-cheaper",
    "correct": "month.md#corrections",
    "cycle_run": "month.md#the-cycle-run",
    "document": "clerks-guide.md#print-and-mail",
    "drawer": "month.md#payments-and-the-ledger",
    "factors": "clerks-guide.md#factors-riders-and-tax",
    "find": "clerks-guide.md#today",
    "tools": "moving-in.md#undoing-an-import",
    "tools.GapScreen": "moving-in.md#a-gap-in-interval-data",
    "tools.MappingScreen": "moving-in.md#unknown-headings",
    "tools.TemplateScreen": "files.md#office-files",
    "files": "moving-in.md",
    "ledger": "month.md#payments-and-the-ledger",
    "moves": "month.md#moves",
    "new_utility": "clerks-guide.md#first-start",
    "notes": "clerks-guide.md#find-an-account",
    "notes.RecurringScreen": "month.md#payments-and-the-ledger",
    "past_due": "month.md#past-due",
    "producers": "clerks-guide.md#solar-cogeneration-and-standby",
    "read": "clerks-guide.md#read-and-bill",
    "reports": "month.md#reports-and-closing",
    "review": "workshop.md#review-the-whole-book",
    "route": "clerks-guide.md#key-a-route",
    "schedules": "workshop.md#change-a-schedule",
    "server": "administration.md#several-counters",
    "settings": "clerks-guide.md#settings",
    "settings.FeesScreen": "month.md#payments-and-the-ledger",
    "settings.HolidaysScreen": "month.md#past-due",
    "sign_in": "administration.md#sign-in-and-roles",
    "taxes": "clerks-guide.md#factors-riders-and-tax",
    "users": "administration.md#sign-in-and-roles",
    "walk_in": "clerks-guide.md#would-another-rate-be-cheaper",
    "welcome": "clerks-guide.md",
    "why": "clerks-guide.md#why-is-my-bill-so-high",
    "workshop": "workshop.md#change-a-schedule",
}


def topic(screen: type) -> str:
    """Empty for a screen that is not listed."""
    module = screen.__module__.removeprefix(_PREFIX).partition(".")[2]
    return TOPICS.get(f"{module}.{screen.__name__}") or TOPICS.get(module, "")
