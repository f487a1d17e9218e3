"""Receipts for an 80 mm slip printer, and whether this computer has one."""

from pathlib import Path

import msgspec

from edmond_desk.desk.core import shipped
from edmond_desk.desk.output.pdfs import Document
from edmond_desk.documents.slip_pdf import slip_pdf
from edmond_desk.ledger.papers import Paper
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Refusal


class ReceiptPrinter(Record, frozen=True):
    """`queue` is the printer that the last slip went to."""

    slip: bool = False
    queue: str = ""


def _file() -> Path:
    return shipped.data_folder() / "receipt-printer.json"


def receipt_printer() -> ReceiptPrinter:
    try:
        return msgspec.json.decode(_file().read_bytes(), type=ReceiptPrinter)
    except (OSError, msgspec.DecodeError):
        return ReceiptPrinter()


def choose_receipt_printer(printer: ReceiptPrinter) -> None:
    try:
        _file().parent.mkdir(parents=True, exist_ok=True)
        _file().write_bytes(msgspec.json.encode(printer))
    except OSError as fault:
        raise Refusal(
            f"The choice could not be saved in {_file().parent}: {fault.strerror}. Check that folder."
        ) from None


def slip_of(paper: Paper) -> Document:
    pdf, size = slip_pdf(paper)
    return Document(paper.title, f"{paper.title.lower()}-{paper.day}.pdf", pdf, roll_mm=size)
