"""F1, and the manual's screen."""

import pkgutil
import re
import threading
from importlib import import_module

from edmond_desk.ui.manual.topics import TOPICS, topic
from PySide6.QtCore import QPoint

from edmond_desk.desk.bills import verification
from edmond_desk.ui import screens
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.manual import contents
from edmond_desk.ui.manual.page import Page
from edmond_desk.ui.widgets import theme


def every_screen():
    for found in pkgutil.walk_packages(screens.__path__, f"{screens.__name__}."):
        for each in vars(import_module(found.name)).values():
            if isinstance(each, type) and issubclass(each, Screen) and each.__module__ == found.name:
                yield each


def top_line(clerk):
    """The paragraph that is showing at the top of the page."""
    page = clerk.window.manual.reader.page
    assert page.isVisible()
    return page.cursorForPosition(QPoint(30, 26)).block().text()


def test_every_screen_has_a_heading_in_the_manual():
    kinds = list(every_screen())
    assert len(kinds) > 50
    assert [each for each in kinds if not contents.follow(topic(each))] == [], "Add it to ui/manual/topics.py."
    modules = {each: each.__module__.rpartition(".")[2] for each in kinds}
    assert set(TOPICS) <= {name for each, module in modules.items() for name in (module, f"{module}.{each.__name__}")}


def test_every_link_leads_to_a_heading():
    links = [
        (link, page) for page, text in contents.pages().items() for link in re.findall(r"\]\((?!http)([^)]+)\)", text)
    ]
    assert links
    assert [each for each in links if not contents.follow(*each)] == []


def test_the_contents_are_the_headings_that_are_drawn(themed):
    page = Page()
    for name in contents.pages():
        page.show_section(contents.follow(name))
        listed = [each.title for each in contents.contents() if each.page == name]
        assert [block.text() for block in page.headings()] == listed


def test_f1_opens_at_the_screen_and_esc_returns_to_the_very_letter(clerk):
    clerk.open("pena tire")
    clerk.press("Ctrl+R")
    clerk.type("99123")
    clerk.press("Shift+Left", "Shift+Left")
    form, field = clerk.screen, clerk.focus
    clerk.press("F1")
    assert (top_line(clerk), form.isVisible()) == ("Read and bill", False)
    clerk.press("F1", "Ctrl+Return", "Ctrl+N", "Esc")
    assert (clerk.screen, clerk.focus, form.isVisible()) == (form, field, True)
    clerk.type("7")
    assert field.text() == "9917"


def test_f1_works_before_a_utility_is_open(sit_at):
    clerk = sit_at(None)
    clerk.press("F1")
    assert top_line(clerk) == "Clerk's guide"
    clerk.press("F3")
    assert top_line(clerk) == "Clerk's guide"
    clerk.press("Esc", "Ctrl+G", "F1")
    assert top_line(clerk) == "First start"


def test_links_and_contents_go_by_keyboard(clerk):
    clerk.open("obrien")
    clerk.press("F1", "Tab", "Tab", "Return")
    assert top_line(clerk) == "Corrections"
    clerk.press("Ctrl+G", "Down")
    assert top_line(clerk) == "Moves"
    clerk.press("Return", "PgDown")
    assert top_line(clerk) != "Moves"
    clerk.press("Alt+Left")
    assert top_line(clerk) == "Find an account"
    clerk.press("F3")
    assert clerk.focus is clerk.window.search
    assert clerk.screen.isVisible()


def test_find_looks_through_every_page_and_marks_the_words(clerk):
    clerk.press("F1", "Ctrl+F")
    clerk.type("CUTOFF list")
    reader = clerk.window.manual.reader
    assert top_line(clerk) == "Past due"
    assert {each.cursor.selectedText().lower() for each in reader.page.extraSelections()} == {"cutoff", "list"}
    clerk.type(" <b>zebra(")
    assert reader.contents.rows == []
    assert "does not have those words" in reader.notices.shown[0][1]
    clerk.press("Down", "Return", "Ctrl+G")
    assert (len(reader.contents.rows), reader.notices.shown) == (len(contents.contents()), [])


def test_long_work_goes_on_beneath_the_manual(clerk, monkeypatch):
    release, verify = threading.Event(), verification.verify
    monkeypatch.setattr(verification, "verify", lambda desk, progress: release.wait(30) and verify(desk, progress))
    clerk.press("F9")
    clerk.press("Ctrl+R", "F1", wait=False)
    release.set()
    clerk.settle()
    assert clerk.focus is clerk.window.manual.reader.page
    clerk.press("Esc")
    assert "0 differences" in clerk.sees()


def test_the_open_page_follows_the_theme(clerk, themed):
    clerk.press("F1")
    page = clerk.window.manual.reader.page
    try:
        theme.apply(themed, dark=True)
        clerk.settle()
        link = page.document().find("Take a payment; the ledger")
        assert link.charFormat().foreground().color().name() == theme.DARK.accent
    finally:
        theme.apply(themed, dark=False)
