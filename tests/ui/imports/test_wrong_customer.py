from tests.sample_files import load_file


def test_another_customers_file_is_doubted_and_settles_no_comparison(clerk, tmp_path):
    clerk.open("obrien")
    clerk.press("F5")
    before = list(clerk.screen.table.rows)
    clerk.drop(load_file(tmp_path / "other.csv", "2026-05-01", "2026-12-01", 60, kwh=lambda at: 4))
    assert "Check that the file is this customer's" in clerk.sees()
    clerk.click("Import")
    clerk.open("obrien")
    clerk.press("F5")
    clerk.click("Assumptions")
    assert list(clerk.screen.table.rows) == before
    assert "does not match the reads of 6 months" in clerk.sees()
