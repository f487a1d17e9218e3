"""Returns and notices of change."""

import pytest

from edmond_desk.desk.counter.today import Chore, todays_work
from edmond_desk.desk.imports.undo import UndoImport, list_imports, undo_import
from edmond_desk.desk.money.bank_drafts import bank_files, replies
from edmond_desk.readers.bank_replies import read_replies
from edmond_desk.values.refusal import Refusal
from tests.clock import clock
from tests.conftest import SHARED, needs_shared
from tests.desk.money.bank_drafts.tasks import (
    OTHER_ROUTING,
    decisions,
    draft,
    enroll,
    entries_in,
    reply_to,
    return_file,
)
from tests.desk_tasks import bill_month, everything_in, file_of, is_sound, take_in
from tests.money_forms import reverse

ENTRY = f"627123456780{'5820417396':17}0000008446{'0000007':15}{'PAT SAMPLE':22}  0111222330000004"
SOUND = return_file(reply_to(ENTRY, "R01"), reply_to(ENTRY, "C02", OTHER_ROUTING))


@pytest.fixture
def sent(town, out):
    draft(town, out)
    return entries_in(out)


def take_back(desk, folder, *answers):
    return take_in(desk, folder / "returns.txt", return_file(*answers))


@pytest.mark.own_sql
def test_a_return_reverses_once_and_is_drafted_again_only_after_the_next_bill(town, sent, tmp_path, out):
    answers = reply_to(sent[1], "R01"), reply_to(sent[2], "R07")
    assert take_back(town, tmp_path, *answers).added == 2
    assert take_back(town, tmp_path, *answers).unchanged == 2
    take_back(town, tmp_path, reply_to(sent[1], "R09"))
    assert [file_of(town, account).balance for account in (1, 2)] == [8500, 13500]
    clock.go_to("2026-03-02")
    assert draft(town, out, "2026-04-01") is None
    for account in (1, 2):
        bill_month(town, account, "2026-02", kwh=100)
    assert decisions(town, "2026-03-20")[1] == "It is not due until Mar 23, 2026."
    assert decisions(town, "2026-03-23") == {
        1: 10500,
        2: "Suspended. The bank returned a draft on Feb 20, 2026: authorization revoked (R07).",
    }
    assert Chore.BANK_RETURNS in {task.chore for task in todays_work(town)}
    assert replies.review_reply(town, replies.ReviewReply(replies.list_replies(town)[0].id)).left_to_review == 0
    with pytest.raises(Refusal, match="cannot be undone"):
        undo_import(town, UndoImport(list_imports(town)[0].id, "Oops"))
    with pytest.raises(Refusal, match="has gone to the bank"):
        bank_files.withdraw_bank_file(town, bank_files.WithdrawBankFile(1, "Too late", rejected=True))
    assert is_sound(town)


@pytest.mark.sqlite
def test_a_return_that_comes_after_the_next_bill_is_not_added_to_that_bills_draft(town, sent, tmp_path):
    clock.go_to("2026-03-02")
    bill_month(town, 1, "2026-02", kwh=100)
    take_back(town, tmp_path, reply_to(sent[1], "R01"))
    assert decisions(town, "2026-04-15")[1] == 2000


@pytest.mark.sqlite
def test_a_return_leaves_alone_what_the_counter_has_already_dealt_with(town, sent, tmp_path):
    reverse(town, 1, file_of(town, 1).entries[-1].id)
    enroll(town, 1, "4471")
    take_back(town, tmp_path, reply_to(sent[1], "R02"), reply_to(sent[1], "C01", "999888777"))
    file = file_of(town, 1)
    assert (file.balance, file.enrollment.is_active, file.enrollment.last_four) == (6000, True, "4471")


@pytest.mark.sqlite
def test_a_notice_of_change_corrects_the_next_draft(town, sent, tmp_path, out):
    take_back(town, tmp_path, reply_to(sent[1], "C07", f"{OTHER_ROUTING}{'0055501234':17}37"))
    assert "Ask the bank" in take_back(town, tmp_path, reply_to(sent[2], "C02", "123456789")).warnings[0]
    clock.go_to("2026-03-02")
    bill_month(town, 1, "2026-02", kwh=100)
    draft(town, out, "2026-03-23")
    assert entries_in(out)[1][:29] == f"637{OTHER_ROUTING}{'0055501234':17}"


@pytest.mark.sqlite
def test_what_matches_no_draft_is_kept_and_posts_nothing(town, sent, tmp_path):
    other_amount = f"{sent[1][:29]}0000000001{sent[1][39:]}"
    for added in (2, 0):
        result = take_back(town, tmp_path, reply_to(ENTRY, "R01"), reply_to(other_amount, "R02"))
        assert (result.added, [text.count("Not matched") for text in result.warnings]) == (added, [1, 1])
    assert [reply.needs_review for reply in replies.list_replies(town)] == [True, True]
    before = everything_in(town)
    with pytest.raises(Refusal, match="no return or notice of change after it"):
        take_in(town, tmp_path / "cut.ach", return_file(reply_to(sent[1], "R01"), reply_to(sent[2], "R01"))[:475])
    with pytest.raises(Refusal, match="payments to send to a bank"):
        take_in(town, tmp_path / "drafts.ach")
    assert (everything_in(town), file_of(town, 1).balance) == (before, 0)


@pytest.mark.parametrize(
    "saved",
    [
        SOUND.replace("\n", ""),
        "\n\n".join(map(str.rstrip, SOUND.splitlines())),
        "".join(line for line in SOUND.splitlines(keepends=True) if line[0] in "67"),
        SOUND + SOUND[-95:] * 7,
    ],
    ids=["no line ends", "trimmed", "no control records", "padded"],
)
def test_a_return_file_reads_the_same_however_the_bank_sends_it(saved):
    assert read_replies(saved, "file") == read_replies(SOUND, "file")
    assert [(row.code, row.cents) for row in read_replies(saved, "file").rows] == [("R01", 8446), ("C02", 0)]


def test_a_batch_that_does_not_add_up_is_refused():
    with pytest.raises(Refusal, match="not the sum of its entries"):
        read_replies(SOUND.replace("0000008446", "0000008447", 1), "file")


@pytest.mark.parametrize(
    ("code", "data", "expected"),
    [
        ("C01", "744-5678-99", ("", "744567899", None)),
        ("C03", f"{OTHER_ROUTING}   55501234", (OTHER_ROUTING, "55501234", None)),
        ("C05", "37", ("", None, "savings")),
        ("C06", f"{'55501234':20}22", ("", "55501234", "checking")),
    ],
)
def test_each_notice_has_its_data_in_its_own_place(code, data, expected):
    found = read_replies(return_file(reply_to(ENTRY, code, data)), "file").rows[0].correction
    assert (found.routing, found.number and found.number.reveal(), found.account_type) == expected


@needs_shared
def test_the_public_samples_are_read():
    def read(name):
        return read_replies((SHARED / "bank-files" / name).read_text(), name).rows

    assert [(row.code, row.trace, row.cents) for row in read("return-WEB.ach")] == [
        ("R01", "091400600000001", 12354),
        ("R03", "091400600000003", 4565),
    ]
    assert read("cor-example.ach")[0].correction.number.reveal() == "1918171614"
    for name in ("ppd-debit.ach", "ccd-debit.ach"):
        with pytest.raises(Refusal, match="payments to send to a bank"):
            read(name)
