"""Several accounts open at once, each where it was left."""

from edmond_desk.ui.base import destinations as to
from tests.desk_tasks import account_of

OBRIEN, PENA = "O'Brien & Sons Welding", "Peña Tire"


def test_the_cursor_starts_in_the_search_box_on_today(clerk):
    assert (clerk.title, clerk.focus, clerk.tabs) == ("Today", clerk.window.search, ["Today"])


def test_the_header_stays_over_every_tab_of_the_account(clerk):
    clerk.open("obrien")
    for tab in ("Bills", "Ledger", "Reads and Usage", "Services", "Notes", "History", "Overview"):
        clerk.click_tab(tab)
        assert (clerk.customer, clerk.header.status.text(), clerk.header.past_due.text()) == (
            OBRIEN,
            "Active",
            "$2,716.76",
        )
        assert clerk.header.tabs.tabs[clerk.header.tabs.currentIndex()].title == tab


def test_a_caller_opens_beside_a_form_and_closing_returns_to_the_very_field(clerk):
    clerk.open("obrien")
    clerk.click("Take Payment")
    clerk.type("25")
    field = clerk.focus
    clerk.open("pena tire")
    assert (clerk.customer, clerk.tabs) == (PENA, ["Today", f"● {OBRIEN}", PENA])
    clerk.click(f"Close {PENA}")
    assert (clerk.customer, clerk.title, clerk.focus, field.text()) == (OBRIEN, "Take Payment", field, "25")


def test_back_from_a_callers_account_returns_to_the_form(clerk):
    clerk.press("Ctrl+N")
    clerk.type("Half a na")
    clerk.open("obrien")
    clerk.press("Ctrl+3", "Esc")
    assert clerk.title == "Overview"
    clerk.press("Esc")
    assert (clerk.focus.text(), clerk.tabs) == ("Half a na", ["Today", "● New Account"])


def test_a_look_at_the_ledger_leaves_a_task_as_it_was(clerk):
    clerk.open("obrien")
    clerk.press("Ctrl+M")
    clerk.type("25")
    form = clerk.screen
    clerk.click_tab("Ledger")
    clerk.press("Esc")
    assert (clerk.screen, clerk.focus.text()) == (form, "25")


def test_the_header_follows_a_payment(clerk):
    clerk.open("obrien")
    clerk.press("Ctrl+M")
    clerk.type("716.76")
    clerk.press("Ctrl+S")
    assert clerk.header.balance.text() == "$2,000.00"
    clerk.press("Ctrl+M")  # Not the receipt again, but a new payment.
    assert clerk.focus.text() == "2,000.00"
    assert [tab.title for tab in clerk.header.tabs.tabs[8:]] == ["Take Payment"]


def test_an_account_action_with_no_account_open_asks_for_one(clerk):
    clerk.click("Take Payment")
    assert "Find the account that is paying." in clerk.sees()
    clerk.type("pena tire")
    clerk.click_row(PENA, double=True)
    assert (clerk.customer, clerk.title) == (PENA, "Take Payment")
    clerk.click("Close")
    assert (clerk.customer, clerk.title) == (PENA, "Overview")


def test_leaving_the_search_goes_back_to_the_screen_beneath(clerk):
    clerk.open("obrien")
    clerk.find("pena")
    assert clerk.customer == ""
    clerk.press("Esc")
    assert (clerk.customer, clerk.window.search.text(), clerk.tabs) == (OBRIEN, "", ["Today", OBRIEN])


def test_a_task_opened_from_an_office_page_returns_there(clerk, demo):
    clerk.click("Past Due")
    past_due = clerk.screen
    clerk.window.go(to.Payment(account_of(demo, "obrien")))
    clerk.press("Esc")
    assert (clerk.screen, clerk.tabs) == (past_due, ["Today", "Past Due"])


def test_the_keys_go_round_the_tabs_and_today_cannot_be_closed(clerk):
    clerk.open("obrien")
    clerk.open("pena tire")
    clerk.press("Ctrl+Shift+Tab")
    assert clerk.customer == OBRIEN
    clerk.press("Ctrl+Tab", "Ctrl+Tab")
    assert clerk.title == "Today"
    clerk.press("Ctrl+W", "Esc", "Ctrl+Tab", "Ctrl+W")
    assert clerk.tabs == ["Today", PENA]


def test_the_tab_used_longest_ago_makes_room_and_keeps_its_draft(clerk):
    for account_id in range(1, 9):
        clerk.window.go(to.Payment(account_id))
        clerk.type("25")
    assert (clerk.window.navigator.tabs[1:], clerk.window.width()) == (list(range(2, 9)), 1366)
    clerk.click("Today")
    clerk.click("Continue")
    assert (clerk.screen.account_id, clerk.focus.text()) == (1, "25")


def test_a_full_bar_keeps_unfinished_work_and_every_title_can_be_read(clerk):
    clerk.window.go(to.Payment(1))
    clerk.type("25")
    for account_id in range(2, 10):
        clerk.window.go(to.AccountOverview(account_id))
    clerk.settle()
    assert clerk.window.navigator.tabs[1:] == [1, *range(4, 10)]
    bar = clerk.window.frame.tabs
    widths = [bar.tabRect(at).width() for at in range(bar.count())]
    assert widths[0] == bar.tabSizeHint(0).width()
    assert min(widths[1:]) > 80
    assert 0 <= bar.tabRect(0).left() < bar.tabRect(7).right() < bar.width()


def test_a_tall_screen_in_another_tab_never_makes_the_window_grow(clerk):
    for destination in (to.FileImport(), to.WalkInEstimate(), to.AccountOverview(1), to.FileImport()):
        clerk.window.go(destination)
        clerk.settle()
    assert clerk.window.height() == 700


def test_recent_accounts_are_on_today_and_in_the_menu(clerk):
    for name in ("obrien", "pena tire"):
        clerk.open(name)
        clerk.press("Ctrl+W")
    assert [row[1] for row in clerk.screen.accounts.recent.rows] == [PENA, OBRIEN]
    clerk.click_row("0004107", double=True)
    assert clerk.customer == OBRIEN
    clerk.choose("Recent Accounts")
    clerk.choose_in_menu(PENA)
    assert clerk.customer == PENA


def test_typing_on_an_account_starts_the_next_search(clerk):
    clerk.open("obrien")
    clerk.type("nguyen")
    clerk.press("Return")
    assert clerk.customer == "Nguyễn Thị Ánh Bakery"


def test_the_next_overview_inherits_nothing_from_one_that_was_closed(clerk):
    clerk.open("pena tire")
    fresh = clerk.sees()
    clerk.press("Ctrl+W")
    clerk.open("obrien")
    clerk.click_heading("Amount")
    clerk.choose("Filter This Table")
    clerk.type("Payment")
    clerk.choose("Copy This Table")
    clerk.press("Ctrl+W")
    clerk.open("pena tire")
    assert clerk.sees() == fresh
    clerk.click("Enter Read")
    assert (clerk.customer, clerk.title) == (PENA, "Enter Read")
