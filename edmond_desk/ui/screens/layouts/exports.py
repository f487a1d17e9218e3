"""Exporting a route for a meter-reading system, or the balances for a card processor."""

from functools import partial

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.layouts.export_form import export_sections, layouts_for, read_export
from edmond_desk.desk.layouts.exports import Exported, export_balances, export_route
from edmond_desk.desk.reads.route_reads import route_names
from edmond_desk.ledger.layouts import LayoutUse
from edmond_desk.ui.base import actions
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.parts import Level
from edmond_desk.ui.widgets.save_dialog import ask_where
from edmond_desk.values import words
from edmond_desk.values.account_numbers import in_file_name


class _ExportScreen(FormScreen):
    save_title = "Save the File"

    def __init__(self, shell: Shell, title: str, about: str, use: LayoutUse) -> None:
        self._use, self._layouts = use, layouts_for(shell.desk, use)
        self._routes = route_names(shell.desk) if use is LayoutUse.ROUTE else []
        super().__init__(shell, title, about)
        self.offer(actions.FILE_LAYOUTS)

    def refresh(self) -> None:
        self._layouts = layouts_for(self.desk, self._use)
        self.form.redraw()

    def sections(self, form: Form) -> list[Section]:
        return export_sections(list(self._layouts), self._routes)

    def unsaved(self) -> Form:
        return {}

    def save(self, form: Form) -> None:
        layout, route = read_export(form, self._layouts), form.get("route", "")
        endings = ("csv", "txt") if layout.separator == "," else ("txt", "csv")
        name = " ".join(filter(None, (words.capital(self._use), in_file_name(route), str(self.desk.today()))))
        if path := ask_where(self, f"{name}.{endings[0]}", *endings):
            if self._use is LayoutUse.ROUTE:
                self.run("Exporting the route", partial(export_route, self.desk, route, layout, path), self._say)
            else:
                self.run("Exporting the balances", partial(export_balances, self.desk, layout, path), self._say)

    def _say(self, result: Exported) -> None:
        self.notices.show_all([(Level.NOTE, result.summary), *((Level.WARNING, text) for text in result.warnings)])


class RouteExportScreen(_ExportScreen):
    def __init__(self, shell: Shell, route: str) -> None:
        about = "For a handheld or drive-by system: each meter in walking order, with its last read and limits."
        super().__init__(shell, actions.EXPORT_ROUTE.title, about, LayoutUse.ROUTE)
        self.load({"route": route} if route else {})


class BalanceExportScreen(_ExportScreen):
    def __init__(self, shell: Shell) -> None:
        about = "For a card processor's website: what each account owes today."
        super().__init__(shell, actions.EXPORT_BALANCES.title, about, LayoutUse.BALANCES)
        self.load({})
