"""Made-up vendors' layouts and files."""

from edmond_desk.desk.layouts.layout_form import read_layout
from edmond_desk.desk.layouts.saved import SaveLayout, save_layout
from edmond_desk.ledger.scan_line import scan_line

LOCKBOX = {
    "name": "First Bank", "use": "payments", "separator": "fixed", "date_format": "YYMMDD", "decimals": "2",
    "method": "Check", "at.record_type": "1", "code.header": "1", "code.detail": "6", "code.file_end": "9",
    "at.file_date": "2-7", "at.scan_line": "2-24", "at.amount": "25-34", "at.reference": "35-40", "at.payer": "41-60",
    "at.file_count": "2-6", "at.file_total": "7-18",
}  # fmt: skip
HANDHELD = {
    "name": "Walker", "use": "reads", "separator": "bar", "date_format": "MMDDYYYY", "at.meter": "1", "at.date": "2",
    "at.reading": "3", "at.trouble": "4", "remark_codes": "GL",
}  # fmt: skip


def describe(desk, form, **changes):
    save_layout(desk, SaveLayout(layout := read_layout(form | changes)))
    return layout


def lockbox_file(day, *payments):
    """Each payment is an account number, its cents and a check number."""
    details = [f"6{scan_line(number, 100)}{cents:010}{check:06}SAMPLE PAYER" for number, cents, check in payments]
    closing = f"9{len(payments):05}{sum(cents for _, cents, _ in payments):012}"
    return "\n".join([f"1{day.replace('-', '')[2:]}FIRST BANK", *details, closing]) + "\n"
