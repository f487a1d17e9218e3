"""A town whose homes pay by bank draft, the clerk's steps, and the bank's side."""

from datetime import date

from edmond_desk.desk.core.forms import Reader
from edmond_desk.desk.money.bank_drafts import bank_files, enrollment_form, enrollments, passphrase, preview
from edmond_desk.desk.money.bank_drafts.rules import BANK_DRAFT_SECTION
from tests.clock import clock
from tests.desk_tasks import bill_month, file_of, set_policy, set_terms
from tests.homes import offer_schedules, open_home
from tests.money_forms import add_fee

PASSPHRASE, BANK, ROUTING, OTHER_ROUTING = "four plain little words", "111222337", "123456780", "012345672"
NUMBERS = {1: "000731942806", 2: "91736450281734655"}
DUE = "2026-02-23"
"""The bills' twenty days end on Sunday the 22nd."""


def set_up_the_bank(desk):
    passphrase.set_passphrase(desk, passphrase.SetPassphrase(passphrase.PassphraseAct.SET, PASSPHRASE))
    set_policy(desk, BANK_DRAFT_SECTION, bank_routing=BANK, bank_name="First Example Bank", company_id="1731234567")


def set_draft(desk, account_id, **typed):
    file = file_of(desk, account_id)
    form = enrollment_form.bank_draft_form(file, desk.today()) | {f"draft_{key}": text for key, text in typed.items()}
    command = enrollment_form.read_bank_draft(reader := Reader(form), file)
    reader.refuse_if_any()
    return enrollments.set_bank_draft(desk, command)


def enroll(desk, account_id, number="5820417396", **typed):
    return set_draft(
        desk, account_id, **{"on": "true", "routing": ROUTING, "number": number, "number_again": number} | typed
    )


def two_drafts(desk):
    """A shop (1, $60.00) and a home (2, $110.00), enrolled and then billed on February 2. Each 100 kWh is $10."""
    clock.go_to("2026-02-02")
    offer_schedules(desk)
    set_terms(desk, late_percent="10")
    set_up_the_bank(desk)
    add_fee(desk, "Returned payment", 25, "returned")
    for name, use, kind, kwh in (("Café Ñandú", "commercial", "checking", 500), ("Nguyễn Đức", "", "savings", 1000)):
        account_id = open_home(desk, services=(), name=name, **{"fact.use": use, "use": use})
        enroll(desk, account_id, NUMBERS[account_id], type=kind)
        bill_month(desk, account_id, "2026-01", kwh=kwh)


def draft(desk, path, day=DUE, secret=PASSPHRASE):
    return bank_files.write_bank_file(desk, bank_files.WriteBankFile(date.fromisoformat(day), path, secret)).file


def decisions(desk, day=DUE):
    """By account: the cents that would be drafted, or else why none would."""
    lines = preview.preview_drafts(desk, date.fromisoformat(day)).lines
    return {line.enrollment.account_id: line.decision.cents or line.decision.remark for line in lines}


def entries_in(path):
    """By account id."""
    return {int(line[39:54]): line for line in path.read_text().splitlines() if line[0] == "6"}


def reply_to(entry, code, corrected=""):
    """The bank's entry and addenda. It has a trace number of its own, and names the original in the addenda."""
    is_return, own_trace = code[0] == "R", f"{entry[3:11]}9{entry[-6:]}"
    amount = entry[29:39] if is_return else "0" * 10
    return [
        f"6{entry[1]}6{BANK}{entry[12:29]}{amount}{entry[39:78]}1{own_trace}",
        f"7{'99' if is_return else '98'}{code}{entry[79:]}{'':6}{entry[3:11]}{corrected:44}{own_trace}",
    ]


def return_file(*replies):
    records = [record for reply in replies for record in reply]
    cents = sum(int(record[29:39]) for record in records if record[0] == "6")
    header = f"101 {BANK} {ROUTING}2602250600A094101"
    batch = f"5225{'TOWN':36}1731234567PPD{'UTILITY':16}260223   1{ROUTING[:8]}0000001"
    control = f"8225{len(records):06}{0:010}{cents:012}{0:012}"
    return "".join(f"{record:94}\n" for record in (header, batch, *records, control, "9000001", "9" * 94))
