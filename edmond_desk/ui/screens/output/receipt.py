"""A receipt, on the paper that this computer prints receipts on."""

from msgspec.structs import replace
from PySide6.QtPrintSupport import QPrinter

from edmond_desk.desk.money.cashiering.receipts import account_of_receipt, receipt
from edmond_desk.desk.output import slips
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.output.document import DocumentScreen
from edmond_desk.ui.widgets.printer import ask_printer


class ReceiptScreen(DocumentScreen):
    def __init__(self, shell: Shell, entry_id: int, copy: bool = False) -> None:
        super().__init__(shell, receipt(shell.desk, entry_id, copy))
        self._again, self._printer = to.ReceiptView(entry_id, copy), slips.receipt_printer()
        self.offer("Use Letter Paper" if self._printer.slip else "Use Slip Printer", self._change_paper)
        self.offer(actions.EMAIL_COPY, self._email)

    def _email(self) -> None:
        entry_id = self._again.entry_id
        self.shell.go(to.AccountEmail(account_of_receipt(self.desk, entry_id), entry_id=entry_id))

    def _change_paper(self) -> None:
        slips.choose_receipt_printer(replace(self._printer, slip=not self._printer.slip))
        paper = "letter paper" if self._printer.slip else "an 80 mm slip printer"
        self.shell.go(self._again, f"This computer now prints receipts on {paper}.", instead=True)

    def choose_printer(self) -> QPrinter | None:
        """The slip printer is seldom the computer's default, so it is remembered."""
        if not self._printer.slip:
            return super().choose_printer()
        printer = ask_printer(self, self.document.file_name, is_mail=False, queue=self._printer.queue)
        if printer and printer.printerName() not in ("", self._printer.queue):
            self._printer = replace(self._printer, queue=printer.printerName())
            slips.choose_receipt_printer(self._printer)
        return printer
