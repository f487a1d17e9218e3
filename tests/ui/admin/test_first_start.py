"""The first start."""

from edmond_desk.desk.core import shipped
from edmond_desk.desk.demo import builder


def test_first_start_offers_the_demo_and_keeps_it_apart_from_a_new_utility(sit_at, monkeypatch):
    monkeypatch.setattr(builder, "ACCOUNTS", 3)
    clerk = sit_at(None)
    clerk.press("Return")
    assert "(demo)" in clerk.window.windowTitle()
    assert clerk.focus is clerk.window.search
    clerk.choose("Open Another Utility")
    clerk.click("New Utility")
    clerk.press("Ctrl+S")
    assert clerk.beside("Name") == "Enter the utility's name."
    assert not shipped.utility_database().exists()
    clerk.fill({"Name": "Town of Luther", "Address": "1 Main St", "Phone": "555-0100", "Logo": "none.png"})
    clerk.press("Ctrl+S")
    assert "There is no file none.png" in clerk.beside("Logo")
    clerk.fill({"Logo": str(shipped.resource("demo-logo.png")), "GS-02 · General Service": False})
    clerk.press("Ctrl+S")
    assert clerk.window.desk.utility().logo_id
    assert shipped.last_opened() == str(shipped.utility_database())
    clerk.find("obrien")
    assert not clerk.screen.table.rows
    clerk.press("Ctrl+N")
    offered = [label.split(" · ")[0] for _, label in clerk.screen.form.rows["schedule"].field.choices]
    assert offered == ["Choose one", "GS-M", "GS-TOU", "PM-TOU", "STANDBY"]


def test_the_demo_can_be_reset(sit_at, monkeypatch):
    monkeypatch.setattr(builder, "ACCOUNTS", 2)
    clerk = sit_at(None)
    clerk.press("Return")
    clerk.open("obrien")
    clerk.press("Ctrl+R", "Ctrl+Return", "Ctrl+O")
    clerk.click("Reset the Demo")
    clerk.open("obrien")
    assert clerk.screen.tiles["Last bill"].detail.text() == "November 2026"


def test_a_file_that_is_not_a_database_is_named_and_left_alone(sit_at, tmp_path):
    (letter := tmp_path / "letter.db").write_text("Dear Sir, " * 200)
    clerk = sit_at(None)
    clerk.window.start(letter)
    assert "letter.db is not an Edmond Desk database" in clerk.sees()
    assert letter.read_text() == "Dear Sir, " * 200
