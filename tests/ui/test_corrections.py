"""Each kind of correction, by keyboard."""

from datetime import date

from tests.making import (
    bill_month,
    file_of,
    is_sound,
    months,
    open_account,
    pay,
    totals,
)


def billed(desk, count=3, **more):
    account = open_account(desk, **more)
    for name in months("2026-01", count):
        bill_month(desk, account, name, kwh=20000, kw=70)
    return account


def test_a_move_out_on_the_last_read_is_final_and_can_be_undone(sit_at, desk):
    account, clerk = billed(desk), sit_at(desk)
    pay(desk, account, 300, **{"for": "deposit"})
    clerk.open("example")
    clerk.press("Ctrl+U")
    clerk.fill({"Moves out on": "4/1/26"})
    clerk.press("Ctrl+Return")
    assert "FINAL BILL" in clerk.paper
    assert (file_of(desk, account).balance, is_sound(desk)) == (3 * 1415_00 - 300_00, True)
    clerk.press("Esc", "Ctrl+U", "Ctrl+G")
    clerk.fill({"Reason": "Wrong account"})
    clerk.press("Ctrl+S")
    file = file_of(desk, account)
    assert (file.account.end, file.deposit, file.waiting_days, file.balance) == (
        None,
        300_00,
        [date(2026, 4, 1)],
        2830_00,
    )
    clerk.press("Ctrl+K")
    clerk.fill({"Correct": "Cancel the last bill", "Reason": "Test"})
    clerk.press("Ctrl+S")
    assert list(totals(desk, account)) == ["2026-01"]
    assert is_sound(desk)


def test_an_exchange_on_the_wrong_day_is_undone(sit_at, desk):
    account, clerk = billed(desk, 1, meter_number="OLD"), sit_at(desk)
    before = file_of(desk, account).reads
    clerk.open("example")
    clerk.press("Ctrl+T")
    clerk.fill({"Meter": "Exchange", "Exchanged on": "3/14/26", "Closing kWh": "45000", "Closing kW demand": "70"})
    clerk.fill({"Meter number": "NEW", "Multiplier": "1", "Opening kWh read": "0", "Reason": "Age"})
    clerk.press("Ctrl+S", "Ctrl+T", "Ctrl+G")
    clerk.type("It was February")
    clerk.press("Ctrl+S")
    file = file_of(desk, account)
    assert ([(each.number, each.removed) for each in file.meters], file.reads) == ([("OLD", None)], before)
