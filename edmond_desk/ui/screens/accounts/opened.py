"""What follows the opening of an account."""

from edmond_desk.desk.accounts.new_account import AccountOpened
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.shell import Shell


def show_opened(shell: Shell, opened: AccountOpened, place: to.Destination, advice: str = "") -> None:
    """Any receipt lies over the screen that comes next."""
    message = " ".join(filter(None, (f"Account {opened.number} is open.", opened.remark, advice)))
    shell.go(place, message, instead=True)
    if opened.receipt_entry_id:
        shell.go(to.ReceiptView(opened.receipt_entry_id), message)
