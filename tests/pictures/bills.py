from PySide6.QtTest import QTest

_DRAWING_MS = 600
"""Qt draws a PDF's page on another thread, and gives no sign when it is done."""


def _bills_of(clerk, name):
    clerk.open(name)
    clerk.click_tab("Bills")


def bills_tab(clerk):
    _bills_of(clerk, "obrien")
    clerk.click_row("Jul 2026")


def print_preview(clerk):
    bills_tab(clerk)
    clerk.click("Reprint")
    QTest.qWait(_DRAWING_MS)


def explain_bill(clerk):
    _bills_of(clerk, "muller")
    clerk.click_row("Jan 2026")
    clerk.click("Explain Bill")
    QTest.qWait(_DRAWING_MS)


def _cancel_and_rebill(clerk):
    _bills_of(clerk, "muller")
    clerk.click_row("Aug 2025")
    clerk.click("Cancel and Rebill")
    clerk.fill({"kW demand": "2.7", "Reason": "The demand was misread"})


def review_correction(clerk):
    _cancel_and_rebill(clerk)
    clerk.click("Review Changes")
