"""The worked cases, whose lines and totals a separate program computed from the billing rules."""

import re
from decimal import Decimal

from tests.conftest import CASES, SHARED

EVERY_CASE = sorted(
    {path.name: path for folder in (CASES, SHARED / "cases") for path in folder.glob("*.json")}.values()
)
_LINE = re.compile(r"(?P<name>[^:,]+)(, (?P<days>\d+/\d+) days)?: (?P<quantity>\S+) x (?P<rate>\S+) = (?P<amount>\S+)")
_LABELS = {
    "fca": "fuel",
    "fca_on": "fuel on-peak",
    "fca_off": "fuel off-peak",
    "fca_winter": "fuel",
    "energy block": "energy",
    "metering discount": "discount",
    "net-billing credit": "credit",
    "power purchase": "purchase",
}


def _worked_line(text):
    line = _LINE.fullmatch(text)
    name = re.sub(r" \d+$", "", line["name"])
    days, _, period = (line["days"] or "").partition("/")
    shares = [line["days"]] if days != period else []
    return _LABELS.get(name, name), (Decimal(line["quantity"]), Decimal(line["rate"]), shares, line["amount"])


def assert_as_worked(bills, expected):
    """`bills` are as `quote --json` gives them. Every line must match, in order."""
    assert [(bill["revenue_month"], bill["total"]) for bill in bills] == [
        (bill["revenue_month"], bill["total"]) for bill in expected
    ]
    for bill, worked in zip(bills, expected, strict=True):
        month, lines = bill["revenue_month"], bill["lines"]
        names, figures = zip(*(_worked_line(text) for text in worked["working"] if text[0] != "("), strict=True)
        billed = [(Decimal(line["quantity"]), Decimal(line["rate"]), line["shares"], line["amount"]) for line in lines]
        assert (month, billed) == (month, list(figures))
        for line, name in zip(lines, names, strict=True):
            assert all(word in line["label"].lower() for word in name.split()), (month, name, line["label"])
            assert line["working"] and line["cite"]
