"""F1, and the manual's screen."""

import re
import threading
from pathlib import Path

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from edmond_desk.desk.core import shipped
from edmond_desk.ui.base import actions
from edmond_desk.ui.manual import contents
from edmond_desk.ui.manual.page import ManualPage
from edmond_desk.ui.widgets import theme
from edmond_desk.ui.window import router
from tests.pictures import _keys
from tests.pictures.__main__ import FOLDER, scenes

TASK_PAGES = [page for page in contents.pages() if page.startswith("manual/") and page != "manual/keys.md"]


def text_of(page):
    return (shipped.docs_folder() / page).read_text(encoding="utf-8")


def top_line(clerk):
    """The paragraph that is showing at the top of the page."""
    page = clerk.window.front.page
    assert page.isVisible()
    return page.cursorForPosition(QPoint(30, 26)).block().text()


def test_every_screen_has_a_task_in_the_manual():
    topics = [*(topic for _, topic in router.ROUTES.values()), router.SEARCH_TOPIC, router.SIGN_IN_TOPIC]
    assert [topic for topic in topics if not contents.follow(topic)] == []


def test_every_link_leads_to_a_heading_of_the_manual():
    links = [(link, page) for page in contents.pages() for link in contents.links(page) if "://" not in link]
    assert len(links) > len(contents.pages())
    assert [link for link in links if not contents.follow(*link)] == []


def test_the_developers_pages_are_not_in_it():
    assert not {"architecture.md", "performance.md"} & set(contents.pages())


def test_every_picture_is_shown_and_made_by_the_script():
    shown = {Path(name).stem for page in TASK_PAGES for name in contents.pictures(page)}
    made = {name for _, name, _ in scenes()}
    assert (shown | {"printed-bill"}, made) == (made, {path.stem for path in FOLDER.iterdir()})


def test_the_table_of_keys_is_the_list_of_actions():
    assert text_of("manual/keys.md") == _keys.page(), "Run python -m tests.pictures."


def test_tasks_name_real_menu_items_and_no_keys():
    items = {(menu.words, action.title) for menu, action in actions.listed()} | {("Account", "Recent Accounts")}
    text = " ".join(" ".join(map(text_of, TASK_PAGES)).split())
    named = re.findall(r"\*\*([\w ]+) > ([^*]+)\*\*", text)
    assert len(named) > 20
    assert [pair for pair in named if pair not in items and pair[0] != "This Screen"] == []
    assert re.findall(r"Ctrl\+\w+|\bF\d\d?\b", text) == []


def test_the_contents_are_the_headings_that_are_drawn(themed):
    page = ManualPage()
    for name in contents.pages():
        topics = [topic for topic in contents.topics() if topic.page == name]
        page.show_topic(topics[0])
        assert [block.text() for block in page.headings()] == [topic.title for topic in topics]


def test_it_opens_at_the_screens_task_and_closes_to_the_very_letter(clerk):
    clerk.open("pena tire")
    clerk.press("Ctrl+M")
    clerk.type("99123")
    clerk.press("Shift+Left", "Shift+Left")
    form, field = clerk.screen, clerk.focus
    clerk.press("F1")
    assert (top_line(clerk), form.isVisible()) == ("Take a payment", False)
    clerk.press("F1", "Ctrl+S", "Ctrl+W", "Esc")
    assert (clerk.screen, clerk.focus, form.isVisible()) == (form, field, True)
    clerk.type("7")
    assert field.text() == "9917"


def test_it_opens_before_a_utility_does(sit_at):
    clerk = sit_at(None)
    clerk.choose("Manual")
    assert top_line(clerk) == "Start a utility"
    clerk.choose("Keyboard Shortcuts")
    assert top_line(clerk) == "Keyboard shortcuts"


def test_links_and_contents_go_by_keyboard(clerk):
    clerk.press("F1")
    clerk.click_row("The Edmond Desk manual")
    clerk.press("Return", "Tab", "Return")
    assert top_line(clerk) == "Getting started"
    clerk.press("Ctrl+F", "Down")
    assert top_line(clerk) == "See what needs doing today"
    clerk.press("Return", "PgDown")
    assert top_line(clerk) != "See what needs doing today"
    clerk.click("Back to the Last Topic")
    assert top_line(clerk) == "The Edmond Desk manual"


def test_a_menu_item_that_it_names_can_be_chosen_right_there(clerk):
    clerk.press("F1")
    clerk.choose("New Account")
    assert (clerk.title, clerk.screen.isVisible()) == ("New Account", True)


def test_find_looks_through_every_page_and_marks_the_words(clerk):
    clerk.press("F1", "Ctrl+F")
    clerk.type("FILTER table")
    reader = clerk.window.front
    assert top_line(clerk) == "Sort, filter, copy or export a table"
    assert {mark.cursor.selectedText().lower() for mark in reader.page.extraSelections()} == {"filter", "table"}
    clerk.type(" <b>zebra(")
    assert reader.contents.rows == []
    clerk.press("Down", "Return", "Ctrl+A", "Backspace")
    assert len(reader.contents.rows) == len(contents.topics())


def test_its_words_can_be_copied(clerk):
    clerk.press("F1", "Ctrl+A", "Ctrl+C")
    assert "See what needs doing today" in QApplication.clipboard().text()


def test_long_work_goes_on_beneath_it(clerk):
    release, results = threading.Event(), []
    clerk.press("Ctrl+N")
    clerk.screen.run("Counting", lambda _: release.wait(30), results.append)
    clerk.press("F1", wait=False)
    release.set()
    clerk.settle()
    assert (clerk.focus, results) == (clerk.window.front.page, [True])


def test_the_open_page_follows_the_theme(clerk, themed):
    clerk.press("F1")
    clerk.click_row("The Edmond Desk manual")
    try:
        theme.apply(themed, dark=True)
        clerk.settle()
        link = clerk.window.front.page.document().find("Getting started")
        assert link.charFormat().foreground().color().name() == theme.DARK.accent
    finally:
        theme.apply(themed, dark=False)
