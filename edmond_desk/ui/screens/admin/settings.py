"""The utility's own settings, a page at a time, saved together."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap

from edmond_desk.desk.admin import settings, settings_form
from edmond_desk.desk.admin.settings_form import SettingsPage
from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.mail.rules import MAIL_PAGE, MAIL_SECTION
from edmond_desk.desk.output import pdfs
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.admin.policy_sections import SECTIONS
from edmond_desk.ui.widgets.parts import TextRole, card, label
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values.refusal import Refusal

_ABOUT: dict[str, str] = {
    SettingsPage.UTILITY: (
        "The name, address, phone number and logo appear on every bill and letter. Bills that are already issued keep "
        "the ones that they were printed with.\n\nThe time zone decides which hours are on-peak. It cannot be changed "
        "once a bill has been issued."
    ),
    SettingsPage.SCHEDULES: (
        "Clerks can put an account on any schedule that is selected here, and rate comparisons consider only these."
        "\n\nClearing a schedule does not move the accounts that are already on it."
    ),
    SettingsPage.TERMS: (
        "The due date and the late charge apply where a rate schedule has no terms of its own. A change affects only "
        "the bills that are issued after it."
    ),
    SettingsPage.READS: (
        "A read that is outside these limits gets a warning, so that it can be checked before it is billed."
        "\n\nAn account whose usage varies a lot from month to month is allowed a wider range."
    ),
    SettingsPage.RULES: (
        "With proration, a period shorter than 25 days or longer than 35 has its fixed charges, demand charges, blocks "
        "and minimums scaled by its days.\n\nA change affects only the bills that are issued after it."
    ),
    SettingsPage.PRINTING: (
        "The message is printed on every new bill.\n\nIf the mailing address does not show in a window envelope, "
        "print the alignment page, fold it, and move the address until it does."
    ),
}


class SettingsScreen(FormScreen):
    def __init__(self, shell: Shell) -> None:
        self._page: str = SettingsPage.UTILITY
        self._titles: list[str] = []
        self._elsewhere: dict[str, str] = {}
        """What has been typed on the pages that are not showing."""
        self._about, self._logo = label(role=TextRole.MUTED), label(wrap=False)
        self._logo.setAccessibleName("The current logo")
        about = card(
            label("About these settings", TextRole.HEADING), self._about, self._logo, None, spacing=14, margin=16
        )
        about.setFixedWidth(270)
        super().__init__(shell, "Settings", f"The records are kept in {shell.desk.location}.", about)
        self.pages = Table("Settings pages", Column("Page"), fixed_order=True)
        self.pages.horizontalHeader().hide()
        self.pages.moved.connect(lambda place: self._turn_to(self._titles[place]))
        self.pages.chosen.connect(lambda _: self.form.focus())
        listing = card(self.pages, margin=6)
        listing.setFixedWidth(180)
        self.columns.insertWidget(0, listing)
        self._alignment = self.offer("Print Alignment Page", self._print_alignment)
        self._test_message = self.offer(actions.TEST_MESSAGE, self._send_test_message)
        self.refresh()

    @staticmethod
    def prepare() -> None:
        settings.known_zones()

    def refresh(self) -> None:
        self.keep_draft()
        self._office = current_office(self.desk)
        self._policies = [policy for policy in SECTIONS if not policy.shown or policy.shown(self._office)]
        self._sections = settings_form.settings_pages(self._office, self._policies)
        self._stored = settings_form.settings_form(self._office, self._policies)
        if self._titles != list(self._sections):
            self._page, self._titles = SettingsPage.UTILITY, list(self._sections)
            self.pages.show_rows([(page,) for page in self._titles])
        picture = QPixmap()
        if logo := settings.saved_logo(self.desk):
            picture.loadFromData(logo)
            smoothly = Qt.TransformationMode.SmoothTransformation
            picture = picture.scaled(236, 100, Qt.AspectRatioMode.KeepAspectRatio, smoothly)
        self._logo.setPixmap(picture)
        self.load(self._stored)
        self._show_page(dict(self.draft()))

    def sections(self, form: Form) -> list[Section]:
        return self._sections[self._page]

    def unsaved(self) -> Form:
        return self._elsewhere | self.form.changes()

    def clear(self) -> None:
        self._show_page({})

    def save(self, form: Form) -> None:
        desk, command = self.desk, settings_form.read_settings(self._every_page(), self._office, self._policies)
        self.write(lambda: settings.save_settings(desk, command), self._saved)

    def refuse(self, refusal: Refusal) -> None:
        at_fault = [
            page
            for page, sections in self._sections.items()
            if any(field.key in refusal.fields for section in sections[:-1] for field in section.fields)
        ]
        if at_fault and self._page not in at_fault:
            self.pages.move_to(self._titles.index(at_fault[0]))
        super().refuse(refusal)

    def _every_page(self) -> Form:
        return {**self._stored, **self.unsaved()}

    def _turn_to(self, page: str) -> None:
        if page != self._page:
            typed, self._page, self.place = dict(self.unsaved()), page, ""
            self._show_page(typed)

    def _show_page(self, typed: dict[str, str]) -> None:
        self.form.load(self._stored, typed)
        self._elsewhere = {key: text for key, text in typed.items() if key not in self.form.rows}
        about = (_ABOUT.get(self._page), *(policy.about for policy in self._policies if policy.page == self._page))
        self._about.setText("\n\n".join(filter(None, about)))
        self._logo.setVisible(self._page == SettingsPage.UTILITY)
        self._alignment.setVisible(self._page == SettingsPage.PRINTING)
        self._test_message.setVisible(self._page == MAIL_PAGE)

    def _saved(self, _: settings.SettingsSaved) -> None:
        self.saved()
        self.shell.show_utility()
        self.refresh()
        self.notices.say("The settings are saved.")

    def _send_test_message(self) -> None:
        if any(field.key in self.unsaved() for field in MAIL_SECTION.fields()):
            raise Refusal("Save the settings first, so that the test uses them.")
        self.shell.go(to.TrialMessage())

    def _print_alignment(self) -> None:
        self.shell.go(to.DocumentView(pdfs.alignment_document(self.desk, self._every_page())))
