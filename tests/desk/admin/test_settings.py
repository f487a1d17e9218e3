from datetime import date

import pytest

from edmond_desk.desk.admin import change_log, holidays, settings, settings_form
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.money.cashiering.rules import CASHIERING_SECTION, CashieringRules
from edmond_desk.tariff.vocabulary import FederalHoliday
from edmond_desk.values.refusal import Conflict, Refusal
from tests.desk_tasks import bill_month, open_account, set_policy, set_terms


def test_the_log_has_only_the_settings_that_changed(desk):
    set_terms(desk, late_percent="1.50 %", prorate="true", **{"offer.municipal/GS-02": "false"})
    latest = change_log.changes(desk)[0]
    assert (
        latest.before == "Late charge (%): blank; Prorate short and long billing periods: no; municipal/GS-02: offered"
    )
    assert latest.after.endswith("Prorate short and long billing periods: yes; municipal/GS-02: not offered")
    assert "municipal/GS-02" not in current_office(desk).offered


def test_settings_saved_at_another_counter_are_not_overwritten(desk):
    office = current_office(desk)
    stale = settings_form.read_settings(settings_form.settings_form(office) | {"reason": "Late"}, office)
    set_terms(desk, due_days="9")
    with pytest.raises(Conflict):
        settings.save_settings(desk, stale)
    assert desk.utility().due_days == 9


def test_the_time_zone_is_fixed_by_the_first_bill(desk):
    set_terms(desk, zone="America/Denver")
    bill_month(desk, open_account(desk), "2026-01", kwh=100, kw=60)
    with pytest.raises(Refusal, match="issued in America/Denver") as refused:
        set_terms(desk, zone="America/Chicago")
    assert list(refused.value.fields) == ["zone"]


@pytest.mark.own_sql
def test_a_holiday_is_moved_for_one_year_and_put_back(desk):
    def fourth(year):
        listed = holidays.holidays_in(desk, year)
        return next((day.usual, day.chosen) for day in listed if day.holiday == "Independence Day")

    name = FederalHoliday("Independence Day")
    holidays.set_holiday(desk, holidays.SetHoliday(name, 2026, date(2026, 7, 6), "Council"))
    assert (fourth(2026), fourth(2027)) == ((date(2026, 7, 3), date(2026, 7, 6)), (date(2027, 7, 5), None))
    holidays.set_holiday(desk, holidays.SetHoliday(name, 2026, None, "Slip"))
    assert (fourth(2026)[1], change_log.changes(desk)[0].before) == (None, "Jul 6, 2026")


def test_a_subjects_settings_have_defaults_and_their_changes_are_logged(desk):
    assert current_office(desk).policy(CashieringRules) == CashieringRules()
    set_policy(desk, CASHIERING_SECTION, fund_cents="$150", returns_for_cash_only="")
    assert current_office(desk).policy(CashieringRules) == CashieringRules(150_00, None)
    assert change_log.changes(desk)[0].after == "Change fund: 150.00; Cash only after: blank"
    with pytest.raises(Refusal, match="from 1 to 60") as refused:
        set_policy(desk, CASHIERING_SECTION, cash_only_months="0")
    assert list(refused.value.fields) == ["cashiering.cash_only_months"]
