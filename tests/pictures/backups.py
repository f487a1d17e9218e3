from edmond_desk.desk.admin.backups import back_up
from tests.clock import clock


def backups(clerk):
    for day in ("2026-12-17", "2026-12-18", "2026-12-20"):
        clock.go_to(day)
        back_up(clerk.window.desk)
    clerk.choose("Backups")
    clerk.screen.name("Backups", "Backups are kept in this computer's data folder")  # Not this computer's path.


def restore_a_backup(clerk):
    backups(clerk)
    clerk.click_row("Dec 18", double=True)
    clerk.screen.name(clerk.title, clerk.screen.subtitle.text().rpartition("/")[2])


def verify_the_records(clerk):
    clerk.choose("Verify the Records")
