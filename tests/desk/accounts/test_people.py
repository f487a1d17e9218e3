"""Contacts in a customers file, likenesses between customers, and the harder moves."""

from datetime import date
from uuid import uuid4

import pytest

from edmond_desk.desk.accounts.people import namesakes, owners
from edmond_desk.desk.accounts.people.old_debts import old_debts
from edmond_desk.desk.bills import verification
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.imports.undo import UndoImport, undo_import
from edmond_desk.desk.reads.account_reads import read_day_key
from edmond_desk.values.accounts import Customer
from edmond_desk.values.office.contacts import Delivery, Person, Phone, parse_email
from edmond_desk.values.refusal import Refusal
from tests import account_forms, homes
from tests.conftest import clock
from tests.desk_tasks import everything_in, file_of, is_sound, open_account, pay, read_form, take_in
from tests.money_forms import move_out_on

LANDLORD = Customer("Hartley Rentals", "", "PO Box 7", "Edmond", "OK", "73083")
START = "Account,Name,Service Address,City,State,ZIP,Schedule,Meter,Dials,Multiplier,Phone"


def customers(more_headings, *rows):
    lines = (
        f"{n},Pat Sample,{n} Oak St,Edmond,OK,73003,GS-M,E{n},5,1,405-555-0101,{row}" for n, row in enumerate(rows, 1)
    )
    return "\n".join([f"{START},{more_headings}", *lines])


@pytest.mark.parametrize(
    "headings",
    ["Second Name,Mobile,Email,Delivery,Language,ID", "Spouse,Cell Phone,E-Mail Address,Paperless,Lang,SSN"],
)
@pytest.mark.own_sql
def test_contacts_are_imported_and_no_more_than_the_end_of_an_id_is_stored(desk, tmp_path, headings):
    text = customers(headings, "Chris Sample,405-555-0166,pat@example.com,Both,Español,441-73-9026", ",,,E-mail,ENG,26")
    imported = take_in(desk, tmp_path / "customers.csv", text)
    first, second = (file_of(desk, key).customer for key in (1, 2))
    assert (first.people, first.phones) == ((Person("Chris Sample"),), (Phone("405-555-0166"),))
    assert (first.email, first.delivery, first.language, first.id_last_four) == (
        "pat@example.com",
        "both",
        "es",
        "9026",
    )
    assert (second.delivery, second.gets_paper, second.id_last_four) == (Delivery.EMAIL, True, "0026")
    assert any("gets them on paper" in warning and "Row 3" in warning for warning in imported.warnings)
    assert "73-9026" not in str(everything_in(desk))
    assert [listed.connection for listed in namesakes.accounts_of(desk, 1)] == ["Customer", "Same name and phone"]
    assert take_in(desk, tmp_path / "again.csv", text).unchanged == 2


@pytest.mark.parametrize(("heading", "cell"), [("Email", "pat at home"), ("Delivery", "Fax"), ("Language", "Latin")])
def test_a_bad_contact_is_named_by_its_row(desk, tmp_path, heading, cell):
    with pytest.raises(Refusal, match=f"(?is)row 3.*{heading}.*{cell}"):
        take_in(desk, tmp_path / "customers.csv", customers(heading, "", cell))


@pytest.mark.parametrize("text", ["a@example.com, b@example.com", "a@example.com\nBcc: b@example.com", "a..b@x.com"])
def test_an_e_mail_address_is_one_plain_address(text):
    with pytest.raises(Refusal):
        parse_email(text)


@pytest.mark.parametrize(
    ("other", "alike"),
    [
        (Customer("NUNEZ, JOSE A"), ["name"]),
        (Customer("Ana Ruiz", people=(Person("José Luis Núñez Jr."),)), ["name"]),
        (Customer("Núñez", "1 (405) 555-0101 x2", id_last_four="9026"), ["phone", "ID"]),
        (Customer("María Núñez", "918-555-0101", id_last_four="9027"), []),
    ],
)
def test_customers_are_alike_however_a_name_or_phone_is_written(other, alike):
    assert namesakes.likenesses(Customer("José Núñez", "405-555-0101", id_last_four="9026"), other) == alike


def a_rental(desk):
    """Its electricity is billed to December 1, and its water to November 27."""
    homes.offer_schedules(desk)
    homes.open_home(desk, "2026-11-01", id_last_four="9026")
    form = read_form(desk, 1, "2026-12-01", kwh=1000, gallons=4000) | {read_day_key("water"): "2026-11-27"}
    account_forms.issue_bill(desk, 1, form)
    owners.set_owner(desk, owners.SetOwner(uuid4().hex, 1, LANDLORD, reverts=True))


@pytest.fixture
def rental(backend):
    with Desk.open(backend.made(a_rental), "ann", clock) as desk:
        yield desk


def test_a_move_out_on_the_last_electric_read_still_bills_the_water_that_is_left(rental):
    with pytest.raises(Refusal, match="has no read"):
        move_out_on(rental, 1, "2026-12-01")
    assert move_out_on(rental, 1, "2026-12-01", gallons=600).bill_id
    file = file_of(rental, 1)
    assert (file.is_closed, file.service("water").history[-1].usage.reads["gallons"]) == (True, 600)
    with rental.database.reading() as db:
        assert [debt.cents for debt in old_debts(db, Customer("Lee Other", id_last_four="9026"))] == [file.balance]
    assert verification.verify(rental).differences == ()


def test_undoing_a_move_out_closes_the_owners_account_unused(rental):
    move_out_on(rental, 1, "2026-12-11", kwh=300, gallons=1200)
    assert [service.key for service in file_of(rental, 2).open_services] == ["electric", "water", "sewer", "trash"]
    account_forms.undo_move_out(rental, 1, {"reason": "Wrong account"})
    stay = file_of(rental, 2)
    assert (stay.is_closed, stay.balance, file_of(rental, 1).balance) == (True, 0, 199_00)
    assert [service.waiting_days for service in file_of(rental, 1).services[:2]] == [[date(2026, 12, 11)]] * 2
    assert is_sound(rental)


def test_a_transfer_keeps_one_customer_and_sends_the_final_bill_to_the_new_address(rental):
    pay(rental, 1, 100, **{"for": "deposit"})
    new = open_account(rental, "town/R-1", "2026-12-11", ("kwh",), for_customer_of=1, street="8 New St")
    form = read_form(rental, 1, "2026-12-11", kwh=300, gallons=1200) | {"to": str(new), "new_tenant": "true"}
    assert account_forms.move_out(rental, 1, form).reverted  # The tenant who is expected may never come.
    old, moved = file_of(rental, 1), file_of(rental, new)
    assert (old.customer, old.mail_to[1], old.is_closed, moved.deposit) == (moved.customer, "8 New St", True, 100_00)


def test_rows_that_agree_about_a_customer_share_one_until_the_import_is_undone(desk, tmp_path):
    before = everything_in(desk)["customer"]
    text = customers("Email", "pat@example.com", "other@example.com", "pat@example.com")
    take_in(desk, tmp_path / "customers.csv", text)
    assert [file_of(desk, key).customer.id for key in (1, 2, 3)] == [1, 2, 1]
    assert take_in(desk, tmp_path / "customers.csv").unchanged == 3
    undo_import(desk, UndoImport(1, "Wrong file"))
    assert (everything_in(desk)["customer"], is_sound(desk)) == (before, True)
