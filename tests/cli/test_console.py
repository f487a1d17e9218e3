import io
import json
import sys
from pathlib import Path

import pytest

from edmond_desk.cli.main import main
from tests.conftest import CASES
from tests.desk_tasks import open_account, pay


@pytest.mark.parametrize("code_page", ["cp1252", "cp437", "ascii"])
def test_a_credit_keeps_its_sign_in_any_code_page(desk, monkeypatch, code_page):
    pay(desk, open_account(desk, name="Řehoř"), 20)
    monkeypatch.setattr(sys, "stdout", output := io.TextIOWrapper(io.BytesIO(), code_page))
    assert main(["find", "rehor", "--db", str(desk.location)]) == main(["quote", str(CASES / "nebo-carry.json")]) == 0
    text = output.buffer.getvalue().decode(code_page)
    assert ("-$20.00" in text, "Rehor" in text, "?" in text) == (True, True, False)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="It needs a device that is always full.")
@pytest.mark.parametrize("arguments", [["--version"], ["--help"], ["quote", str(CASES / "nebo-carry.json"), "--json"]])
def test_full_output_gets_a_plain_message(capsys, monkeypatch, arguments):
    with Path("/dev/full").open("w") as full:  # Closing it would fail too, if any text were still waiting.
        monkeypatch.setattr(sys, "stdout", full)
        assert main(arguments) == 2
    assert "its output could not be written: No space left on device" in capsys.readouterr().err


def test_find_gives_status_balance_and_what_was_found(desk, capsys):
    pay(desk, open_account(desk), 20, "check", reference="1046")
    main(["find", "check", "1046", "--db", str(desk.location), "--json"])
    match = json.loads(capsys.readouterr().out)["matches"][0]
    assert (match["status"], match["balance"]) == ("active", "-20.00")
    assert match["item"] == {"kind": "check", "number": "1046", "day": "2026-12-20", "amount": "20.00"}
