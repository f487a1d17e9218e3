"""A treasurer's three months, by command. A bill is $10 and ten cents a kWh, and each figure is worked out here."""

from datetime import datetime

import pytest

from edmond_desk.desk.core import session
from edmond_desk.desk.core.session import Desk
from tests.clock import clock
from tests.desk.money.bank_drafts.tasks import BANK, entries_in, reply_to, return_file
from tests.money_forms import rebill
from tests.plan_forms import make_plan

FILES = (
    """Schedule,Service,Effective,Charge,Per,Price
R-1,electric,2020-01-01,Customer charge,month,10
R-1,electric,2020-01-01,Energy,kWh,0.10""",
    """Account,Name,Service Address,Schedule,Meter,Dials,Multiplier,Start Date,Balance,Budget Billing,Deferred Balance
1,Plain,1 Elm St,R-1,E1,5,1,2025-11-01,84.46,no,
2,Budget,2 Elm St,R-1,E2,5,1,2025-11-01,100.00,yes,60.00
3,Pays Early,3 Elm St,R-1,E3,5,1,2025-11-01,0,no,
4,Rebilled,4 Elm St,R-1,E4,5,1,2025-11-01,0,no,
5,On a Plan,5 Elm St,R-1,E5,5,1,2025-11-01,300.00,no,""",
    "Account,From,To,kWh,Amount\n2,2025-11-01,2025-12-01,400,50.00\n2,2025-12-01,2026-01-01,700,80.01",
    "Meter,Read Date,kWh Read\n" + "".join(f"E{key},2026-01-01,0\n" for key in range(1, 6)),
    "Account,Routing,Bank Account,Type,Authorized\n"
    + "".join(f"{key},123456780,5820417{key},Checking,2025-06-02\n" for key in range(1, 6)),
)


@pytest.fixture
def command(run, tmp_path, monkeypatch):
    monkeypatch.setenv("EDMOND_DESK_BANK_PASSPHRASE", "open sesame")
    monkeypatch.setattr(session, "datetime", type("Moved", (datetime,), {"now": staticmethod(clock)}))

    def done(name, *arguments):
        if name == "import":
            (path := tmp_path / "in.txt").write_text(arguments[0])
            arguments = (path,)
        status, data, message = run(name, *arguments, "--db", tmp_path / "town.db", "--json")
        assert status == 0, message or data
        return data

    return done


def test_each_account_is_drafted_once_for_what_its_bill_announced(command, tmp_path):
    def drafted(day):
        out = tmp_path / f"{day}.ach"
        made = command("draft", "--on", day, "--out", out, "--bank", BANK, "--company-id", "1731234567")
        cents = {key: int(line[29:39]) for key, line in entries_in(out).items()} if made["count"] else {}
        assert (made["count"], int(made["total"].replace(".", ""))) == (len(cents), sum(cents.values()))
        return cents

    def bill(month, day, reading):
        clock.go_to(day)
        command("import", "Meter,Read Date,kWh Read\n" + "".join(f"E{key},{day},{reading}\n" for key in range(1, 6)))
        assert command("run", "--month", month)["issued"] == 5

    def owes(number):
        return [command("account", number)[key] for key in ("balance", "amount_due")]

    clock.go_to("2026-01-05")
    command("init", "--name", "Town")
    for text in FILES:
        command("import", text)
    with Desk.open(tmp_path / "town.db") as desk:
        make_plan(desk, 5, 300, 3, "2026-02-26")
    assert owes(2) == ["100.00", "40.00"]
    assert (drafted("2026-01-07"), drafted("2026-01-07")) == ({1: 8446, 2: 4000}, {})

    bill("2026-01", "2026-02-01", 1000)  # $110 each. The budget asks (50 + 80.01 + 110) / 3 + 60 / 12.
    assert (owes(2), drafted("2026-02-10")) == (["170.00", "85.00"], {})
    clock.go_to("2026-02-18")
    command("import", "Account,Date,Amount\n3,2026-02-18,30.00")
    with Desk.open(tmp_path / "town.db") as desk:
        rebill(desk, 4, 1200)
    command("backup", backup := tmp_path / "before.edbackup")
    assert drafted("2026-02-23") == {1: 11000, 2: 8500, 3: 8000, 5: 11000 + 10000}
    command("restore", backup)
    assert (drafted("2026-02-24"), drafted("2026-02-27"), drafted("2026-03-10")) == ({}, {}, {4: 13000})

    clock.go_to("2026-02-26")
    sent = entries_in(tmp_path / "2026-02-23.ach")
    replies = return_file(reply_to(sent[1], "R01"), reply_to(sent[3], "R02"), reply_to(sent[2], "C01", "99001122"))
    assert [command("import", replies)["added"] for _ in range(2)] == [3, 0]
    assert (owes(1), owes(3), drafted("2026-02-27")) == (["110.00"] * 2, ["80.00"] * 2, {})

    bill("2026-02", "2026-03-01", 2200)  # $130, and $110 for the rebilled. The budget asks 370.01 / 4 + 85 / 12.
    assert drafted("2026-03-23") == {1: 11000 + 13000, 2: 9959, 4: 11000, 5: 13000 + 10000}
    assert entries_in(tmp_path / "2026-03-23.ach")[2][12:29].strip() == "99001122"
    assert [owes(key) for key in (1, 2, 5)] == [["0.00", "0.00"], ["115.41", "0.00"], ["100.00", "0.00"]]
    assert command("verify")["differences"] == 0
