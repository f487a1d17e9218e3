from edmond_desk.desk.admin import staff, staff_form
from edmond_desk.ui.base import destinations as to


def _hire(desk):
    for name, role in (("Dana Whitfield", "supervisor"), ("Luis Ortega", "clerk"), ("City Auditor", "read-only")):
        form = {"name": name, "role": role, "password": "made-up words", "again": "made-up words"}
        staff.add_user(desk, staff_form.read_new_user(form))


def welcome(clerk):
    clerk.window.go(to.Welcome())


def settings(clerk):
    clerk.click("Settings")
    clerk.screen.name("Settings")  # Without the scratch folder's path.


def users(clerk):
    _hire(clerk.window.desk)
    clerk.choose("Users")


def account_history(clerk):
    clerk.open("obrien")
    clerk.click_tab("History")
