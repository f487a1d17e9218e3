from edmond_desk.desk.admin import backups
from edmond_desk.desk.core import backup_folder
from edmond_desk.ui.base import destinations as to
from tests.desk_tasks import open_account, pay


def test_the_drawer_warns_of_unposted_mail_and_its_closing_is_backed_up(sit_at, desk):
    account = open_account(desk)
    backups.back_up(desk)
    pay((clerk := sit_at(desk)).window.desk, account, 5)
    clerk.window.go(to.CheckBatch())
    clerk.fill({"Control total": "30", "Account": "1", "Amount": "30", "Check number": "7"})
    clerk.click("Add Check")
    clerk.click("Cash Drawer")
    assert "entered but not posted" in clerk.sees()
    clerk.click_tab("Check Batch")
    clerk.click("Clear")
    clerk.click("Cash Drawer")
    clerk.fill({"$5 bills": "1"})
    clerk.click("Finish Count")
    clerk.click("Close Drawer")
    assert len(backup_folder.listed(desk.location)) == 2
