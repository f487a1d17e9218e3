from edmond_desk.values.period import DAY
from tests.desk_tasks import pay
from tests.money_forms import add_note, adjust


def billing_register(clerk):
    clerk.click("Reports")
    clerk.click("Previous Month")


def journal_summary(clerk):
    clerk.click("Reports")
    clerk.fill({"Report": "Journal summary"})
    clerk.click("Previous Month")


def close_month(clerk):
    clerk.choose("Close the Month")


def concessions(clerk):
    desk = clerk.window.desk
    adjust(desk, 3, "credit", "12.40", reason="Billed for a light that was out")
    pay(desk, 4, 60, "card", received=str(desk.today() - DAY), reference="A-2201")
    add_note(desk, 5, "medical", "Certified by Dr. Alvarez")
    clerk.click("Reports")
    clerk.fill({"Report": "Changes that cost money"})
