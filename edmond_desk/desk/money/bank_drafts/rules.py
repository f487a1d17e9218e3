"""The utility's bank, as its NACHA files name it."""

import re
from collections.abc import Callable

from edmond_desk.desk.admin.policies import PolicySection, Setting, text_setting, yes_no_setting
from edmond_desk.desk.core.forms import Field, FieldKind
from edmond_desk.values.office.bank import parse_routing
from edmond_desk.values.office.policy import Policy
from edmond_desk.values.refusal import Refusal


class BankDraftRules(Policy, frozen=True):
    key = "bank_drafts"
    bank_routing: str | None = None
    bank_name: str = ""
    company_id: str | None = None
    company_name: str = ""
    origin: str | None = None
    prenotes: bool = False


def parse_company_id(text: str) -> str:
    if not re.fullmatch(r"[0-9A-Za-z]{1,10}", company_id := re.sub("[ -]", "", text)):
        raise Refusal("A company ID has up to ten digits or letters. The bank assigns it, often as 1 and the tax ID.")
    return company_id.upper()


def _parse_origin(text: str) -> str:
    if not re.fullmatch(r"[0-9]{9,10}", text):
        raise Refusal("An immediate origin has nine or ten digits. Leave it blank unless the bank has given you one.")
    return text


def _number(name: str, label: str, hint: str, parse: Callable[[str], str]) -> Setting:
    return Setting(Field(name, label, FieldKind.SHORT, hint=hint), parse, optional=True)


BANK_DRAFT_SECTION = PolicySection(
    BankDraftRules,
    "Bank Drafts",
    "The utility's bank",
    (
        _number("bank_routing", "Routing number", "The bank that you send the file to.", parse_routing),
        text_setting("bank_name", "Bank name", 23),
        _number("company_id", "Company ID", "The bank assigns it.", parse_company_id),
        text_setting("company_name", "Name on statements", 16, "Leave it blank to use the utility's name."),
        _number("origin", "Immediate origin", "Leave it blank to use the bank's routing number.", _parse_origin),
        yes_no_setting("prenotes", "Send a prenote for each new bank account"),
    ),
    "Your bank gives you these figures when it sets up ACH origination.\n\nA prenote is a test entry for no money. "
    "The first draft then waits three banking days, so that the customer's bank can report a wrong number.",
)
