"""The counter, while another computer imports a large file."""

from edmond_desk.desk.core import jobs, session
from edmond_desk.values.progress import no_progress
from tests import towns
from tests.desk_tasks import file_of


def test_a_payment_posts_and_an_edit_is_told_why_it_must_wait(in_town, monkeypatch):
    clerk, other = in_town(towns.billed_in_november)
    monkeypatch.setattr(session, "_COUNTER_SECONDS", 0)
    owed = file_of(other, 1).balance
    with jobs.begun(other, "import of history.csv", "", no_progress):
        clerk.click("Take Payment")
        clerk.type("5")
        clerk.click("Post Payment")
        assert file_of(other, 1).balance == owed - 500
        clerk.choose("Edit Account")
        clerk.fill({"Name": "Hartley & Daughter", "Reason": "New partner"})
        clerk.click("Save")
        assert "The import of history.csv, which ann started, is still going on. Nothing was stored." in clerk.sees()
    clerk.click("Save")
    assert clerk.customer == "Hartley & Daughter"
