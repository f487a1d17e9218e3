"""What users read is in one voice: US English, and one term for each thing."""

import ast
import re

import pytest

from edmond_desk.desk.core import shipped
from edmond_desk.ui.manual import contents
from tests.test_structure import nodes

NOT_OUR_WORDS = ("readers/office/fields.py", "readers/intervals/vocabulary.py")
"""These list the headings that other systems write."""
AS_FIRST_ISSUED = "documents/bill_words.py"

AVOIDED = {
    "a space before a percent sign": r"[0-9}] %(?![\w(])",
    "a warning that goes on in lower case": r"Warning: (?!kW|kV)[a-z]",
    "a lower-case AM or PM": r"[0-9] [ap]m to ",
    "British English": r"(?i)\b(cancell(ed|ing)|tick(s|ed)?|afresh|mend|spelt|whilst|ageing|licence|colour)\b",
    "the program called the desk": r"(?i)\bthe desk\b",
    "a premise for a service address": r"(?i)\b(the|this|a|each) premise\b",
    "a customer or clerk with a gender": r"(?i)\b(she|her|his|him)\b",
    "the present schedule for the current one": r"(?i)\bpresent schedule\b",
}


def fixed_text(part):
    return part.value if isinstance(part, ast.Constant) else "{}"


@pytest.fixture(scope="module")
def sentences():
    """The program's strings of more than one word, and its manual. A released tariff file is never reworded."""
    docstrings = {id(node.value) for _, node in nodes(ast.Expr)}
    texts = [(path, "".join(map(fixed_text, node.values))) for path, node in nodes(ast.JoinedStr)]
    texts += [(path, node.value) for path, node in nodes(ast.Constant) if id(node) not in docstrings]
    found = [
        (path, text)
        for path, text in texts
        if isinstance(text, str)
        and " " in text
        and not path.replace("\\", "/").endswith((*NOT_OUR_WORDS, AS_FIRST_ISSUED))
    ]
    return found + [(page, (shipped.docs_folder() / page).read_text(encoding="utf-8")) for page in contents.pages()]


@pytest.mark.parametrize("pattern", AVOIDED.values(), ids=AVOIDED)
def test_no_message_or_page_of_the_manual_has(sentences, pattern):
    assert len(sentences) > 2000
    assert [(path, found[0]) for path, text in sentences if (found := re.search(pattern, text))] == []
