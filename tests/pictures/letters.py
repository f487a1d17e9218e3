from PySide6.QtTest import QTest

from edmond_desk.desk.core.office import current_office
from tests.desk_tasks import bill_month, open_account

_DRAWING_MS = 1000


def spanish_bill(clerk):
    office = current_office(desk := clerk.window.desk)
    month, district = max(office.factors).plus(-1), str(min(office.districts))
    account = open_account(desk, start=str(month.first_day), name="Taller Rivera", language="es", district=district)
    bill_month(desk, account, month, kwh=9000, kw=80)
    clerk.open("taller")
    clerk.click_tab("Bills")
    clerk.click("Reprint")
    QTest.qWait(_DRAWING_MS)


def letter_wording(clerk):
    clerk.choose("Letter Wording")
    clerk.fill({"Letter": "Past-due", "Language": "Spanish"})
    QTest.qWait(_DRAWING_MS)
