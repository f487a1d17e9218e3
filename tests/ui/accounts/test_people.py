"""The people on an account, landlords, opening money, references and billing options."""

from datetime import date

from edmond_desk.desk.cycle import batch
from edmond_desk.desk.output import pdfs
from edmond_desk.ledger import aging
from edmond_desk.ledger.write_offs import written_off
from edmond_desk.store import accounts
from edmond_desk.ui.base.drafts import file_of as drafts_file
from edmond_desk.values.accounts import CollectionStep, StepKind
from edmond_desk.values.figures import from_cents, money
from edmond_desk.values.period import RevenueMonth
from tests import account_forms, homes, towns
from tests.conftest import clock
from tests.desk.mail.tasks import Mailroom, mail_server, text_of, use_server
from tests.desk.money.bank_drafts.tasks import PASSPHRASE, entries_in, set_up_the_bank
from tests.desk_tasks import bill_month, everything_in, file_of, is_sound, open_account, pay
from tests.money_forms import add_fee, adjust, move_out_on, reverse
from tests.sample_files import pdf_text

MOVE_OUT, MOVE_IN = "Move Out and Issue Final Bill", "Open New Tenant's Account"


def a_home(desk):
    """Account 1 has four services, and is billed $199.00 to December 1."""
    homes.offer_schedules(desk)
    bill_month(desk, homes.open_home(desk, "2026-11-01"), "2026-11", kwh=1000, gallons=4000)


def test_contacts_are_edited_shown_found_and_logged_with_only_the_end_of_an_id(in_town):
    clerk, desk = in_town(towns.billed_in_november)
    clerk.click("Edit Account")
    clerk.fill({"ID": "441-73-9026", "Other person": "Inés Roca", "Relationship": "spouse"})
    clerk.fill({"Other phone": "(405) 555-0166", "E-mail": "ines@example", "Reason": "Called"})
    clerk.click("Save")
    assert "is not an e-mail address" in clerk.beside("E-mail")
    clerk.window.drafts.store()
    assert '"id_last_four":"9026"' in drafts_file(clerk.window.desk).read_text()
    clerk.fill({"E-mail": "ines@Example.com"})
    clerk.click("Save")
    for text in ("ines roca", "555-0166", "ines@example.com", "9026"):
        clerk.find(text)
        assert [row[1] for row in clerk.screen.table.rows] == ["Example Works"], text
    clerk.press("Return")
    assert all(text in clerk.sees() for text in ("Inés Roca (spouse)", "(405) 555-0166 (mobile)", "Ends in 9026"))
    stored = str(everything_in(desk))
    assert "ID: 9026; Other people: Inés Roca (spouse)" in stored
    assert "73-9026" not in stored
    assert "739026" not in stored


def test_a_long_note_is_on_today_from_its_follow_up_date_until_it_is_done(in_town):
    clerk, desk = in_town(towns.billed_in_november)
    clerk.click_tab("Notes")
    clerk.focus.insertPlainText(text := "Will bring the lease.\n\n" + "More to tell. " * 200 + "The end.")
    clerk.fill({"Follow up on": "12/20/26"})
    clerk.click("Save Note")
    assert file_of(desk, 1).notes[0].text == text
    clerk.click_tab("Overview")
    assert "Will bring the lease" in clerk.screen.people.notes.lines[0].detail
    assert not any("lease" in line.detail for line in clerk.screen.reminders.lines)
    clerk.click("Today")
    assert "Follow up with Example Works" in clerk.sees()
    clerk.click("Open Notes")
    clerk.click("Mark as Followed Up")
    clerk.click("Today")
    assert "Follow up with" not in clerk.sees()


def test_a_rental_reverts_to_its_landlord_until_the_next_tenant_takes_over_its_services(in_town):
    clerk, desk = in_town(a_home)
    open_account(desk, name="Hartley Rentals", street="315 E 2nd St")
    clerk.choose("Property Owner")
    clerk.fill({"Owner": "A customer", "Owner's account": "2"})
    clerk.click("Save Owner")
    clerk.click("Move Out")
    clerk.fill({"Move-out date": "12/11/26", "kWh": "1300", "Gallons": "5200"})
    clerk.click(MOVE_OUT)
    assert "reverted to the owner, Hartley Rentals, on account 0000003" in clerk.sees()
    assert file_of(desk, 1).headers[-1].total_cents == 40_00 + 21_00 + 36_00 + 18_00
    clerk.open("0000002")
    assert "Other accounts\n5 Elm St, $0.00" in clerk.sees()
    clerk.choose("Customer's Accounts")
    clerk.click_row("Owner between tenants", double=True)
    clerk.click("Move In")
    clerk.fill({"Name": "Next Tenant", "Opening kWh": "1350", "Opening gallons": "5400"})
    clerk.fill({"Water": "Leave"})
    clerk.click(MOVE_IN)
    assert "billed on water use" in clerk.beside("Sewer")
    clerk.fill({"Water": "W-1", "Trash": "Leave"})
    clerk.click(MOVE_IN)
    assert "The owner's account 0000003 is closed with a final bill" in clerk.sees()
    stay, tenant = file_of(desk, 3), file_of(desk, 4)
    assert (stay.is_closed, stay.balance, stay.mail_to[1]) == (True, 15_00 + 16_00 + 36_00 + 18_00, "315 E 2nd St")
    assert [(service.key, service.history) for service in tenant.services] == [
        ("electric", []),
        ("water", []),
        ("sewer", []),
    ]
    assert is_sound(desk)


def test_a_move_in_warns_of_written_off_debt_moves_it_and_takes_the_deposit_and_fee(in_town):
    clerk, desk = in_town(towns.billed_in_november)
    account_forms.edit_account(desk, 1, {"phone": "405-555-0142", "reason": "Called"})
    move_out_on(desk, 1, "2026-12-10", kwh=5000, kw=70)
    adjust(desk, 1, "debit", from_cents(3769_68 - file_of(desk, 1).balance))
    adjust(desk, 1, "write_off", "3000")
    add_fee(desk, "Connect fee", 25, "connect")
    clerk.choose("Move In")
    clerk.fill({"Name": "Pat Newname", "Phone": "555 0142", "Deposit": "150", "Cash received": "200"})
    assert "owing $3,769.68, of which $3,000.00 was written off. That account has the same phone." in clerk.sees()
    clerk.click(MOVE_IN)
    assert "Choose whether to move the debt" in clerk.beside("Account 0000001")
    clerk.fill({"Account 0000001": "Move it"})
    clerk.click(MOVE_IN)
    assert all(amount in clerk.paper for amount in ("$150.00", "$175.00", "Change", "Connect fee $25.00"))
    assert "from account 0000001 $3,769.68 Remaining balance $3,769.68" in clerk.paper
    old, new = file_of(desk, 1), file_of(desk, 2)
    assert (old.balance, written_off(old.entries), new.balance, new.deposit) == (0, 0, 3769_68, 150_00)
    assert aging.unpaid(new.entries, desk.today())[0].due_on == date(2027, 1, 9)
    assert is_sound(desk)


def test_a_spouse_gets_a_reference_with_the_years_late_payments_returned_checks_and_cutoffs(sit_at, desk):
    spouse = {"person.0": "Chris Sample", "person.0.relationship": "spouse"}
    open_account(desk, start="2025-09-01", name="Pat Sample", **spouse)
    for name, paid_on in (("2025-09", "2025-10-30"), ("2025-10", "2025-11-05")):  # The first is late, but long ago.
        clock.go_to(str(RevenueMonth(name).plus(1).first_day))
        bill_month(desk, 1, name, kwh=20000, kw=70)
        clock.go_to(paid_on)
        pay(desk, 1, from_cents(file_of(desk, 1).balance))
    clock.go_to("2025-12-01")
    bill_month(desk, 1, "2025-11", kwh=20000, kw=70)
    check = pay(desk, 1, 1415, "check")
    clock.go_to("2025-12-28")
    reverse(desk, 1, check.id)
    with desk.writing() as db:
        accounts.add_step(db, CollectionStep(1, StepKind.DISCONNECT, desk.today(), 1415_00, "cutoff"))
    pay(desk, 1, 1415)
    clock.go_to("2026-11-01")
    (clerk := sit_at(desk)).open("chris")
    clerk.choose("Credit Reference")
    clerk.fill({"Asked for by": "Chris Sample (spouse)", "Addressed to": "Tulsa Water"})
    clerk.click("Write Letter")
    for words in (
        "Payment record of Pat Sample and Chris Sample",
        "To Tulsa Water:",
        "From Nov 2, 2025 through Nov 1, 2026, the account had 1 late payment, 1 returned check and 1 cutoff",
        "October 2025 $1,940.00 Nov 21, 2025 On time November 2025 $1,415.00 Dec 21, 2025 Late",
    ):
        assert words in clerk.paper


def test_e_mail_spanish_bank_draft_and_budget_billing_are_set_in_one_write_and_the_next_bill_does_all_four(
    in_town, tmp_path
):
    clerk, desk = in_town(towns.a_year_of_seasons)
    pay(desk, 1, from_cents(file_of(desk, 1).balance), "check")
    set_up_the_bank(desk)
    use_server(desk, room := Mailroom())
    clerk.choose("Billing Options")
    clerk.fill({"Send bills by": "E-mail", "Language": "Spanish", "Use budget billing": True})
    clerk.fill({"Pay by bank draft": True, "Routing number": "103000648"})
    clerk.fill({"Bank account number": "55501234", "Account number again": "55501234"})
    before = everything_in(desk)
    clerk.click("Save Options")
    assert "Enter the e-mail address" in clerk.beside("E-mail")
    assert everything_in(desk) == before
    clerk.fill({"E-mail": "pat@example.com"})
    clerk.click("Save Options")
    assert "Bills go by e-mail to pat@example.com, in Spanish." in clerk.sees()

    clerk.choose("Enter Read")
    clerk.fill({"Read date": "12/1/2026", "kWh": "14000"})
    clerk.click("Issue Bill")
    page = pdfs.issued_page(desk, file_of(desk, 1).headers[-1].id)
    asked = money(page.summary.amount_due)
    assert page.summary.amount_due != page.bill.total and f"su monto nivelado es de {asked}" in clerk.paper
    assert batch.mailings(desk, RevenueMonth("2026-11")) == []
    with mail_server(room):
        clerk.choose("Today")
        clerk.click("Open the Outbox")
        clerk.click("Send 1 Message")
    (message,), notice = room.messages, f"No pague. Se debitarán {asked} el 11 de enero."
    attached = " ".join(pdf_text(next(message.iter_attachments()).get_content()).split())
    assert (room.recipients, notice in text_of(message), notice in attached) == (["pat@example.com"], True, True)

    clock.go_to("2027-01-08")
    clerk.choose("Run Bank Drafts")
    clerk.fill({"Bank passphrase": PASSPHRASE})
    clerk.save_as("Ctrl+Return", tmp_path / "drafts.ach")
    entry = entries_in(tmp_path / "drafts.ach")[1]
    assert (entry[12:29].strip(), from_cents(int(entry[29:39]))) == ("55501234", page.summary.amount_due)
    assert aging.amount_due(file_of(desk, 1).entries, desk.today()) == 0


def test_a_batch_goes_to_the_present_address_and_a_copy_stays_as_issued(in_town):
    _, desk = in_town(towns.billed_in_november)
    moved = {"mail_street": "9 Far Rd", "mail_city": "Tulsa", "mail_state": "OK", "mail_zip": "74103"}
    account_forms.edit_account(desk, 1, moved | {"reason": "Called"})
    (printed,) = batch.documents(desk, batch.mailings(desk, RevenueMonth("2026-11")))
    assert "9 Far Rd" in pdf_text(printed.pdf)
    assert "9 Far Rd" not in pdf_text(pdfs.issued_document(desk, 1, copy=True).pdf)
