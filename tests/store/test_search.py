from decimal import Decimal

import pytest

from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.counter.search import find_accounts
from edmond_desk.store import tables
from edmond_desk.store.search import steps
from edmond_desk.values.matches import AccountStatus, ItemKind
from tests.conftest import clock
from tests.desk_tasks import bill_month, open_account, pay

BAKERY, CAFE, CLINIC, WANG, KIM = "Ng Bakery", "Řehoř Đặng", "De La Cruz Clinic", "王小明 & Co <East>", "김민수"
OLD_TENANT = "Abbott Books"


def town(desk):
    edmond = {"city": "Edmond", "state": "OK", "zip": "73013"}
    old = open_account(desk, name=OLD_TENANT, number="5", street="2714 S Broadway Ave", phone="", **edmond)
    bakery = open_account(desk, name=BAKERY, phone="405-555-0177", number="0001234", street="12 West 2nd St")
    open_account(desk, name=CAFE, number="7", street="2714 S Broadway Ave", phone="", **edmond)
    open_account(desk, name=WANG, number="8", street="9 Red Bud Ln", phone="")
    open_account(desk, name=KIM, number="9", street="2714 N Boulevard", phone="")
    clinic = open_account(desk, name=CLINIC, number="10", street="40 Susan Nolan Dr", phone="")
    bill_month(desk, bakery, "2026-01", kwh=100, kw=60)
    pay(desk, bakery, "25.25", "check", reference="01046")
    pay(desk, clinic, 30, "check", reference="2001")
    with desk.writing() as db:
        db.execute(tables.account.update().where(tables.account.c.id == old), {"end": desk.today()})
        order = {"id": 1, "account_id": clinic, "kind": "disconnect", "day": desk.today(), "cents": 0}
        db.execute(tables.collection_step.insert(), order | {"request_id": "cut"})


@pytest.fixture
def find(backend):
    with Desk.open(backend.made(town), "ann", clock) as desk:
        yield lambda text: find_accounts(desk, text)


def test_any_part_of_a_name_address_or_number_finds_the_account(find):
    expected = {
        "ng": [BAKERY],
        "rehor": [CAFE],
        "dang": [CAFE],
        "(405) 555-0177": [BAKERY],
        "0001234": [BAKERY],
        "12 w second street": [BAKERY],
        "2714 S Broadway Ave, Edmond, OK 73013": [CAFE, OLD_TENANT],
        "redbud": [WANG],
        "9 Redbud Lane": [WANG],
        "delacruz": [CLINIC],
        "anno": [],  # Not across the words of Susan Nolan.
        **{part: [WANG] for part in ("王", "小明", "明", "王小", "王 小明", "小明 co")},
        **{part: [KIM] for part in ("민수", "수")},
        **{text: [] for text in ('" OR 1=1 --', "%", "NEAR(* ^", "check " + "9" * 20)},
    }
    assert {text: [match.name for match in find(text) if not match.close] for text in expected} == expected


def test_a_misspelling_or_a_wrong_street_suffix_is_a_close_match(find):
    expected = {
        "bakrey": [BAKERY],
        "2714 S Broadway St": [CAFE, OLD_TENANT],
        "2714 north broadway street, edmond": [CAFE, OLD_TENANT],
        "2714 s braodway st": [CAFE, OLD_TENANT],
        "9 redbud drive": [WANG],
        "12 W 2nd Ave": [BAKERY],
        "2714 S Broadway Ave": [],
    }
    assert {text: [match.name for match in find(text) if match.close] for text in expected} == expected


def test_every_address_is_found_as_the_desk_prints_it(demo):
    for match in find_accounts(demo, "0004"):
        assert match.account in [found.account for found in find_accounts(demo, match.address) if not found.close]


def test_a_match_has_its_status_and_balance(find):
    shown = {text: (find(text)[0].status, find(text)[0].balance) for text in ("bakery", "abbott", "clinic")}
    assert shown == {
        "bakery": (AccountStatus.ACTIVE, Decimal("300.00")),
        "abbott": (AccountStatus.MOVED_OUT, 0),
        "clinic": (AccountStatus.DISCONNECTED, Decimal("-30.00")),
    }


def test_a_bill_receipt_or_check_is_found_by_its_number_and_named(find):
    check, bill = (BAKERY, ItemKind.CHECK, 2), (BAKERY, ItemKind.BILL, 1)
    expected = {
        **dict.fromkeys(("check 1046", "Check #1046", "ck no. 001046", "check1046", "1046"), check),
        **dict.fromkeys(("0000001", "bill 1", "Invoice 0000001"), bill),
        **dict.fromkeys(("0000003", "receipt 3"), (CLINIC, ItemKind.RECEIPT, 3)),
    }
    first = {text: find(text)[0] for text in expected}
    assert {text: (match.name, match.item.kind, match.item.id) for text, match in first.items()} == expected
    assert first["1046"].item.label == "Check 1046, $25.25 on Dec 20, 2026"
    assert [match for match in find("receipt 1") + find("check 3") if match.item] == []


def test_whole_words_come_first_where_a_part_matches_more_than_is_gathered(desk, monkeypatch):
    monkeypatch.setattr(steps, "_CANDIDATES", 2)
    for number in range(1, 20):  # Past the rows that a server reads without its index.
        open_account(desk, name=f"Shop {number}", street="5 Crabapple Ln", phone="")
    last = [open_account(desk, name="Shop", street=f"5 {street} Ln", phone="") for street in ("Appleton", "Apple")]
    assert [match.account_id for match in find_accounts(desk, "apple", 2)] == last[::-1]
    assert [match.account_id for match in find_accounts(desk, "rabapp", 2)] == [1, 2]
