"""The menu. Each entry imports its screen when it is first used, so that the window opens sooner."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from edmond_desk.desk.core.session import Location
from edmond_desk.values.refusal import Absent, Damaged, Refusal

if TYPE_CHECKING:
    from edmond_desk.ui.window.main_window import Window

Entry = tuple[str, str, Callable[["Window"], object]]


def _entry(text: str, keys: str, module: str, screen: str) -> Entry:
    def open_screen(shell: Window) -> None:
        if not shell.return_to(keys):
            shell.go(getattr(import_module(f"edmond_desk.ui.screens.{module}"), screen)(shell))

    return text, keys, open_screen


def import_files(shell: Window, paths: Sequence[Path] = ()) -> None:
    from edmond_desk.ui.screens.imports.files import ImportScreen

    shell.go(ImportScreen(shell, shell.current.account_id, paths), instead=isinstance(shell.current, ImportScreen))


def export_table(shell: Window) -> None:
    from edmond_desk.ui.window import table_export

    table_export.export_table(shell)


def mend(shell: Window, location: Location, refusal: Refusal) -> None:
    """Goes to the remedy for a database that cannot be used, if there is one."""
    from edmond_desk.desk.core.backup_folder import listed
    from edmond_desk.ui.screens.admin.backups import BackupsScreen, RestoreScreen
    from edmond_desk.ui.screens.admin.server import ServerScreen

    if not isinstance(location, Path):
        shell.go(ServerScreen(shell, location))
    elif isinstance(refusal, Damaged) or (isinstance(refusal, Absent) and listed(location)):
        offer = "The latest backup is chosen below: Enter restores it." if listed(location) else "Restore a backup."
        refusal.message = f"{refusal.message.partition('. Check')[0].rstrip('.')}. {offer}"
        if not isinstance(shell.current, BackupsScreen | RestoreScreen):
            shell.go(BackupsScreen(shell, location))


_CHOOSE = _entry("Other utility", "Ctrl+O", "admin.welcome", "WelcomeScreen")
choose_utility = _CHOOSE[2]

ENTRIES: tuple[Entry, ...] = (
    ("Find", "F3", lambda shell: shell.focus_search()),
    ("Today", "F10", lambda shell: shell.show_today()),
    _entry("New account", "Ctrl+N", "accounts.details", "NewAccountScreen"),
    _entry("Route reads", "F4", "bills.route", "RouteScreen"),
    _entry("Cycle run", "Ctrl+1", "bills.cycle_run", "RunScreen"),
    _entry("Drawer", "Ctrl+2", "money.drawer", "DrawerScreen"),
    _entry("Past due", "Ctrl+3", "money.past_due", "PastDueScreen"),
    _entry("Reports", "Ctrl+4", "output.reports", "ReportsScreen"),
    _entry("Walk-in estimate", "F2", "advisor.walk_in", "WalkInScreen"),
    ("Import a file", "Ctrl+I", import_files),
    ("Export this table", "Ctrl+5", export_table),
    _entry("Factors", "F6", "rates.factors", "FactorsScreen"),
    _entry("Producers", "F7", "services.producers", "ProducersScreen"),
    _entry("Tax districts", "F8", "rates.taxes", "TaxesScreen"),
    _entry("Settings", "F9", "admin.settings", "SettingsScreen"),
    _entry("Rate review", "F11", "advisor.review", "ReviewScreen"),
    _entry("Schedules", "F12", "rates.schedules", "SchedulesScreen"),
    _entry("Administration", "Ctrl+6", "admin.administration", "AdministrationScreen"),
    _CHOOSE,
    ("Back", "Esc", lambda shell: shell.escape()),
)
