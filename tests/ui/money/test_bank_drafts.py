from tests.clock import clock
from tests.desk.money.bank_drafts.tasks import PASSPHRASE, ROUTING, entries_in, reply_to, return_file, two_drafts
from tests.desk_tasks import file_of
from tests.towns import billed_in_november

NUMBER = "5820417396"


def test_a_clerk_enrolls_a_customer_and_no_file_keeps_the_number(in_town, tmp_path):
    clerk, desk = in_town(billed_in_november)
    clerk.choose("Bank Passphrase")
    clerk.fill({"New passphrase": PASSPHRASE, "New passphrase again": PASSPHRASE})
    clerk.click("Save")
    clerk.choose("Bank Draft")
    clerk.fill({"Pay by bank draft": True, "Routing number": "123456781", "Bank account number": NUMBER})
    clerk.fill({"Account number again": "5820417369"})
    clerk.click("Save")
    assert "check digit" in clerk.beside("Routing number") and "differ" in clerk.beside("Account number again")
    clerk.fill({"Routing number": ROUTING, "Account number again": NUMBER})
    clerk.window.drafts.store()
    kept = [path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()]
    assert any(ROUTING.encode() in data for data in kept), "The unfinished form was not kept"
    clerk.click("Save")
    assert "Ending in 7396" in clerk.paper and "start with the next bill" in clerk.sees()
    kept += [path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()]
    assert not any(secret.encode() in data for data in kept for secret in (NUMBER, PASSPHRASE))
    clerk.choose("Bank Draft")
    clerk.fill({"Suspended": True})
    clerk.click("Save")
    assert not file_of(desk, 1).enrollment.is_active and "The bank draft is suspended" in clerk.sees()


def test_a_clerk_writes_withdraws_and_sends_a_file_and_takes_in_a_return(in_town, tmp_path):
    clerk, desk = in_town(two_drafts)
    clock.go_to("2026-02-20")
    for name in ("first.ach", "second.ach"):
        clerk.choose("Run Bank Drafts")
        assert "$170.00" in clerk.sees()
        clerk.fill({"Bank passphrase": "a guess"})
        clerk.click("Write Bank File")
        assert "not the bank passphrase" in clerk.beside("Bank passphrase")
        clerk.fill({"Bank passphrase": PASSPHRASE})
        clerk.save_as("Ctrl+Return", tmp_path / name)
        assert (clerk.title, file_of(desk, 1).balance) == ("Bank Files", 0)
        if name == "first.ach":
            clerk.click("Withdraw")
            clerk.fill({"Reason": "Wrong day", "This file has not gone to the bank": True})
            clerk.click("Withdraw the File")
            assert file_of(desk, 1).balance == 6000
    clerk.click("Save Again")
    clerk.fill({"Bank passphrase": PASSPHRASE})
    clerk.save_as("Ctrl+S", tmp_path / "copy.ach")
    assert (tmp_path / "copy.ach").read_bytes() == (tmp_path / "second.ach").read_bytes()
    clerk.click("Mark as Sent")
    assert "File 2 is marked as sent." in clerk.sees()
    (path := tmp_path / "returns.ach").write_text(return_file(reply_to(entries_in(tmp_path / "copy.ach")[1], "R02")))
    clerk.choose("Bank Returns")
    clerk.click("Import a Return File")
    clerk.drop(path)
    clerk.click("Import")
    clerk.choose("Bank Returns")
    assert "account closed (R02)" in clerk.sees() and file_of(desk, 1).balance == 8500
    clerk.click("Mark as Reviewed")
    assert "leaves none to review" in clerk.sees()
    clerk.click("Print Letter")
    assert "returned your bank draft for $60.00" in clerk.paper and "fee of $25.00" in clerk.paper
