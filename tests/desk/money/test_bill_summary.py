from edmond_desk.desk.output import pdfs
from tests.desk_tasks import bill_month, file_of, open_account, pay
from tests.money_forms import adjust, reverse


def test_the_bill_names_its_adjustments(desk):
    bill_month(desk, account := open_account(desk), "2026-01", kwh=20000, kw=80)
    check = pay(desk, account, 100, "check", reference="7")
    reverse(desk, account, check.id, reason="No funds")
    adjust(desk, account, "credit", 5, reason="Goodwill")
    bill_month(desk, account, "2026-02", kwh=20000, kw=80)
    page = pdfs.issued_page(desk, file_of(desk, account).headers[-1].id)
    ((_, says),) = page.banners
    assert (page.summary.adjustments, "$100.00; " in says, says.endswith("Goodwill, −$5.00.")) == (95, True, True), says
