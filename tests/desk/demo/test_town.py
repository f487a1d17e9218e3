import pytest

from edmond_desk.desk.bills.verification import verify
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.cycle.billing_run import RunCycle, run_cycle
from edmond_desk.desk.demo.bank_drafts import PASSPHRASE, add_bank_drafts
from edmond_desk.desk.demo.roster import load_script
from edmond_desk.desk.demo.town import load_town, sample_rates, town_profiles
from edmond_desk.desk.output import pdfs
from edmond_desk.desk.rates.sheet_export import export_rate_sheet
from edmond_desk.tariff.loader import load_tariff
from edmond_desk.values.period import RevenueMonth
from tests.clock import clock
from tests.desk.money.bank_drafts.tasks import draft, entries_in
from tests.desk_tasks import account_of, file_of
from tests.homes import take_in_text

pytestmark = pytest.mark.sqlite


@pytest.fixture
def town(backend):
    with Desk.open(backend.made("town demo"), "ann", clock) as opened:
        yield opened


def lines_of(town, name):
    last = file_of(town, account_of(town, name)).headers[-1]
    return pdfs.issued_page(town, last.id).bill.lines


def test_any_number_of_accounts_has_nine_in_ten_reads_waiting_and_a_town_is_mostly_homes():
    script, town = load_script(), load_town()
    for count in (*range(1, 62), 200):
        profiles = list(town_profiles(script, town, count, 1, 1))
        assert (len(profiles), sum(profile.unread for profile in profiles)) == (count, count // 10)
    assert sum(profile.is_home and len(profile.hookups) >= 4 for profile in profiles) > 140
    assert {profile.email.partition("@")[2] for profile in profiles} == {"", "example.com"}
    assert profiles == list(town_profiles(script, town, 200, 1, 1)) != list(town_profiles(script, town, 200, 2, 1))
    assert town.gallons.keys() < {profile.name for profile in script.accounts}


def test_the_run_bills_every_waiting_read_and_points_out_the_leak(town):
    leaking = file_of(town, account_of(town, "birdsong")).account.number
    result = run_cycle(town, RunCycle(RevenueMonth("2026-12")))
    assert (len(result.billed), len(result.held)) == (45, 5)
    assert leaking in {each.account for each in result.billed if each.says}
    assert verify(town).differences == ()


def test_each_written_home_shows_what_its_note_says(town):
    def services(name):
        return list(dict.fromkeys(line.service for line in lines_of(town, name)))

    assert services("dana whitaker") == ["electric", "water", "sewer", "trash", "stormwater"]
    assert services("ellsworth")[1:3] == ["water", "water/2"]
    assert (services("stroud"), services("obrien")) == (["water"], ["electric"])

    def winter_months(account_id):
        return len(file_of(town, account_id).service("sewer").headers[-1].inputs.winter)

    # The first apartment's winter is in the old system's history.
    assert [winter_months(key) for key in (account_of(town, "okonkwo"), account_of(town, "whitaker"), 41)] == [0, 3, 3]


def test_the_state_taxes_a_business_and_not_a_home(town):
    def taxes(name):
        return [line.charge for line in lines_of(town, name) if line.charge.startswith("tax.")]

    assert (taxes("nguyen"), taxes("whitaker")) == (["tax.State", "tax.City"], ["tax.City"])


def test_a_real_utility_may_use_none_of_its_rates_even_through_a_rate_sheet(town, desk, tmp_path):
    assert {current_office(desk).may_use(load_tariff(text)) for text in sample_rates()} == {False}
    export_rate_sheet(town, sheet := tmp_path / "rates.csv")
    head, *rows = sheet.read_text(encoding="utf-8-sig").splitlines()
    dated = [row.replace(",water,,", ",water,2026-01-01,") for row in rows if ",WTR," in row]
    take_in_text(desk, "\n".join((head, *dated)))
    office = current_office(desk)
    assert not office.may_use(office.tariffs.newest("sample/WTR"))


def test_its_bank_drafts_are_announced_by_the_run_and_open_with_its_passphrase(town, tmp_path):
    with town.writing() as db:
        add_bank_drafts(db, RevenueMonth("2026-12"), 50)
    run_cycle(town, RunCycle(RevenueMonth("2026-12")))
    clock.go_to("2027-01-08")
    draft(town, path := tmp_path / "drafts.ach", "2027-01-11", PASSPHRASE)
    assert len(entries_in(path)) >= 2
