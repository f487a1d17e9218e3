"""What every installed copy must get right. Each step needs a part that a bundle could leave out."""

import json
import socket
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import paper
from building import VERSION
from check_install import CASE
from desktop import Keyboard, expect, wait_for

DEMO_TITLE = r"\(demo\) .* Edmond Desk$"
_TOWN = {
    "rates.csv": "Issuer,Schedule,Service,Effective,Charge,Per,Price\ntown,R-1,electric,2024-01-01,Energy,kWh,0.10",
    "customers.csv": "Account,Name,Service Address,City,State,ZIP,Schedule,Meter,Dials,Multiplier,Start Date,Language\n"
    "1,José Peña,5 Elm St,Edmond,OK,73003,R-1,E1,5,1,2026-01-01,Español",
    "enrollments.csv": "Account,Routing,Bank Account,Type,Authorized\n1,123456780,55501234,checking,2026-01-01",
    "reads.csv": "Meter,Read Date,kWh Read\nE1,2026-01-01,0\nE1,2026-01-31,1000",
}


def try_commands(desk: Callable[..., str], folder: Path) -> None:
    """`desk` runs a command in that folder, and returns what it printed."""
    expect(f"Edmond Desk {VERSION}" in desk("--version"), "the command knows its version")
    (folder / "case.json").write_text(json.dumps(CASE))
    expect("$3,590.00" in desk("quote", "case.json", "--pdf", "quote.pdf"), "a shipped tariff prices a case")
    pdf = folder / "quote.pdf"
    expect("$3,590.00" in paper.words(pdf) and b"SourceSansPro" in pdf.read_bytes(), "its PDF is in the shipped font")
    desk("demo", "--db", "demo.db", "--accounts", "20")
    expect(
        "with 0 differences" in desk("verify", "--db", "demo.db"),
        "the migrations, holidays and time zones make a demo whose bills verify",
    )
    desk("demo", "--db", "run.db", "--accounts", "3")
    desk("run", "--db", "run.db", "--month", f"{date.today():%Y-%m}", "--pdf", "run.pdf")
    expect("Amount due" in paper.words(folder / "run.pdf"), "a cycle run writes its bills")
    _bill_in_spanish_and_draft(desk, folder)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        server = f"127.0.0.1:{listener.getsockname()[1]}"
        said = desk("send", "--db", "town.db", "--smtp", server, "--from", "billing@bücher.example")
    expect("Nothing was sent" in said, "the mail, TLS and domain-name modules load, with an empty outbox")
    sheet = (workbook := openpyxl.Workbook()).worksheets[0]
    for row in (("Account", "Date", "Amount", "Check number"), ("4107", "2026-07-01", 125.5, "881")):
        sheet.append(row)
    workbook.save(folder / "payments.xlsx")
    expect("125.50" in desk("inspect", "payments.xlsx", "--kind", "payments"), "a workbook is read")


def _bill_in_spanish_and_draft(desk: Callable[..., str], folder: Path) -> None:
    desk("init", "--db", "town.db", "--name", "Town")
    for name, text in _TOWN.items():
        (folder / name).write_text(text, encoding="utf-8")
        desk("import", name, "--db", "town.db")
    desk("run", "--db", "town.db", "--month", "2026-01", "--pdf", "town.pdf")
    bill = paper.words(folder / "town.pdf")
    expect("Monto a pagar" in bill and "enero de 2026" in bill, "the catalog and Babel make a Spanish bill")
    bank = ("--bank", "123456780", "--company-id", "1731234567")
    desk("draft", "--db", "town.db", "--on", str(date.today() + timedelta(30)), "--out", "drafts.ach", *bank)
    (entry,) = (line for line in (folder / "drafts.ach").read_text().splitlines() if line.startswith("6"))
    wanted = ("55501234", "0000010000", "JOSE PENA")
    expect(all(part in entry for part in wanted), "a draft unseals its account number, and spells the name in ASCII")


def issue_a_bill(keys: Keyboard, documents: Path, typed_folder: str = "") -> Path:
    """From the first screen, with a demo already made. Leaves the bill on the screen, and returns its saved PDF."""
    keys.turn_to("^Edmond Desk$")
    keys.press("Return")
    keys.turn_to(DEMO_TITLE)
    keys.type("obrien")
    keys.press("Return", "ctrl+r", "F1")
    expect("Always enter what the dials show" in keys.copy_all(), "F1 opens the manual")
    keys.press("Escape", "ctrl+Return")
    text = paper.words(saved := save_pdf(keys, documents, typed_folder))
    wanted = ("O'Brien & Sons Welding", "Capacity charge", "Amount due")
    expect(all(words in text for words in wanted) and "COPY" not in text, "the bill is issued, and saved with its text")
    return saved


def save_pdf(keys: Keyboard, documents: Path, typed_folder: str = "") -> Path:
    keys.press("ctrl+shift+s")
    keys.turn_to("^Save as")
    keys.press("End", "shift+Home")
    keys.type(f"{typed_folder}saved.pdf")
    keys.press("Return")
    wait_for("the saved bill", lambda: paper.is_whole(documents / "saved.pdf"))
    keys.turn_to(DEMO_TITLE)
    return documents / "saved.pdf"
