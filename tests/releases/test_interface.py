"""A program written against a release keeps working. Add to these lists, and never take from them."""

import inspect
import re

import pytest

import edmond_desk
from edmond_desk.cli.main import main
from tests.conftest import CASES
from tests.desk_tasks import move_in
from tests.sample_files import OFFICE_FILES

FUNCTIONS = {"quote": ["case"], "find": ["db", "text"], "verify": ["db"]}
ATTRIBUTES = {
    "Bill": "revenue_month total lines",
    "Line": "label quantity unit rate amount",
    "Match": "account name address phone",
}
FILE_FLAGS = "--db --zone --map --kind --sheet --unit --local-time --layout"
# Each command's flags besides --json, a call, and the fields of its answer.
COMMANDS = {
    "quote": ("--pdf", [CASES / "gs-m-seasons.json"], "bills warnings"),
    "advise": (
        (
            "--to --generation --solar --tilt --azimuth --pvwatts --battery-kw --battery-kwh --car-miles --car-hours "
            "--car-kw --quote"
        ),
        [CASES / "gs-m-seasons.json", "--to", "edmond/GS-TOU"],
        "current low high typical likely_low likely_high verdict outlook break_even warnings",
    ),
    "inspect": (
        f"{FILE_FLAGS} --node",
        [CASES / "loads/hourly.csv"],
        "kind warnings count minutes start end kwh received_kwh",
    ),
    "import": (
        f"{FILE_FLAGS} --account --meter --series --replace",
        [OFFICE_FILES / "reads.csv", "--db", "{db}"],
        "added unchanged replaced rebilled",
    ),
    "init": ("--db --name --zone", ["--db", "{new}", "--name", "Town"], "name"),
    "demo": (
        "--db --accounts --seed --month --electric-only",
        ["--db", "{new}", "--accounts", 1],
        "accounts month seed",
    ),
    "find": ("--db", ["a", "--db", "{db}"], "matches"),
    "run": (
        "--db --month --cycle --trial --pdf --order --only-new --from",
        ["--month", "2026-02", "--db", "{db}"],
        "issued ready held month_bills month_total holds unusual files",
    ),
    "shadow": ("--db", ["--db", "{db}"], "compared unpriced differences"),
    "export": ("--db", ["{new}.zip", "--db", "{db}"], "files"),
    "verify": ("--db", ["--db", "{db}"], "bills differences details"),
    "backup": ("--db", ["{new}", "--db", "{db}"], "file utility made accounts bills"),
    "restore": (
        "--db",
        [CASES.parent / "releases/0001/utility.edbackup", "--db", "{new}"],
        "kept utility made accounts bills",
    ),
    "account": (
        "--db --pdf",
        ["0004100", "--db", "{db}"],
        "account name address balance amount_due past_due deposit budget_billing deferred_balance payment_plan bills",
    ),
    "budget": ("--db --join --leave --method --amount", ["--db", "{db}"], "accounts"),
    "report": (
        "--db --month --year --out",
        ["aging", "--month", "2026-02", "--db", "{db}"],
        "title about rows totals remark",
    ),
    "bank-file": ("--db --out --sent --withdraw --rejected", ["--db", "{db}"], "files"),
    "returns": ("--db --reviewed", ["--db", "{db}"], "returns"),
    "export-balances": ("--db --out --layout", ["--db", "{db}", "--out", "{new}.csv"], "lines warnings"),
    "suspense": ("--db --assign --refund --put-back", ["--db", "{db}"], "total items"),
}
# These need a bank, a mail server, a rate sheet, a route or sign-in, so their own tests hold their fields.
FLAGS_ALONE = {
    "draft": "--db --on --out --bank --company-id --trial",
    "enrollment": "--db --suspend --resume --end --limit --pdf",
    "bank-passphrase": "--db --lost",
    "send": "--db --month --smtp --from --security",
    "layout": "--db --load --out --delete",
    "export-rates": "--db --out",
    "export-route": "--db --out --layout",
    "recovery-code": "--db",
    "recover": "--db",
}


def help_of(capsys, *command):
    with pytest.raises(SystemExit):
        main([*command, "--help"])
    return capsys.readouterr().out


def test_the_python_api_keeps_its_names_and_parameters():
    assert set(edmond_desk.__all__) == {*FUNCTIONS, *ATTRIBUTES, "Refusal"}
    assert issubclass(edmond_desk.Refusal, Exception)
    for name, pinned in FUNCTIONS.items():
        parameters = inspect.signature(getattr(edmond_desk, name)).parameters
        assert list(parameters)[: len(pinned)] == pinned
        assert all(parameter.default is not parameter.empty for parameter in list(parameters.values())[len(pinned) :])
    for name, pinned in ATTRIBUTES.items():
        assert set(pinned.split()) <= set(dir(getattr(edmond_desk, name)))


def test_every_command_is_pinned(capsys):
    help_text = help_of(capsys)
    assert set(re.findall(r"^    ([\w-]+)\s", help_text, re.MULTILINE)) == {*COMMANDS, *FLAGS_ALONE}
    assert {"--db", "--version"} <= set(re.findall(r"--[a-z-]+", help_text))


def test_a_command_keeps_its_flags(capsys):
    for name, flags in ({name: pinned[0] for name, pinned in COMMANDS.items()} | FLAGS_ALONE).items():
        assert {"--json", *flags.split()} <= set(re.findall(r"--[a-z-]+", help_of(capsys, name))), name


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_keeps_its_fields(run, backend, tmp_path, name):
    _, arguments, fields = COMMANDS[name]
    location = backend.made(move_in)
    status, out, message = run(
        name, *(str(argument).format(db=location, new=tmp_path / "new") for argument in arguments), "--json"
    )
    assert (status, message) == (0, "")
    assert set(fields.split()) <= set(out)
