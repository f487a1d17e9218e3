"""Opening, changing and canceling an order; a day's cutoffs; and the forecast."""

from collections.abc import Sequence
from functools import partial

from edmond_desk.desk.core.forms import Form, Section
from edmond_desk.desk.money.fees import list_fees
from edmond_desk.desk.money.past_due import Arrears
from edmond_desk.desk.orders import order_form
from edmond_desk.desk.orders.cutoff_batch import CutoffsOrdered, order_cutoffs
from edmond_desk.desk.orders.order_list import recent_assignees
from edmond_desk.desk.orders.scheduling import cancel_order, obstacle_to, open_order, reschedule_order
from edmond_desk.desk.orders.weather import enter_forecast
from edmond_desk.desk.orders.work_sheet import work_sheet
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.account_form import AccountForm
from edmond_desk.ui.base.form_screen import FormScreen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.widgets.parts import Level, TextRole, card, label
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.figures import dollars
from edmond_desk.values.office.orders import OrderKind, ServiceOrder
from edmond_desk.values.refusal import Refusal


class NewOrderScreen(AccountForm):
    needs_intervals = False
    save_title = "Open Order"

    def __init__(self, shell: Shell, account_id: int, work: OrderKind = OrderKind.REREAD) -> None:
        self._fees, self._recent = list_fees(shell.desk), recent_assignees(shell.desk)
        super().__init__(shell, account_id, actions.NEW_ORDER.title)
        self.load({"kind": work.value})

    def sections(self, form: Form) -> list[Section]:
        return order_form.order_sections(self.office, self.file, self._fees, self._recent, form)

    def save(self, form: Form) -> None:
        command = order_form.read_order(form, self.office, self.file, self.request)
        self.write(partial(open_order, self.desk, command), self._opened)

    def _opened(self, order: ServiceOrder) -> None:
        self.saved()
        message = f"{order.title} is open for {words.day(order.day)}."
        self.shell.go(to.AccountOrders(order.account_id, order.id), message, instead=True)


class DisconnectionScreen(NewOrderScreen):
    """Starts on whichever of a cutoff and a reconnect applies."""

    def __init__(self, shell: Shell, account_id: int) -> None:
        overview = shell.overview(account_id)
        kind = OrderKind.RECONNECT if overview.file.is_disconnected else OrderKind.CUTOFF
        if obstacle := obstacle_to(overview.office, overview.file, kind):
            raise Refusal(obstacle)
        super().__init__(shell, account_id, kind)
        self.name(actions.DISCONNECT.title)


class ChangeOrderScreen(FormScreen):
    def __init__(self, shell: Shell, order: ServiceOrder) -> None:
        self._order, self._recent = order, recent_assignees(shell.desk)
        super().__init__(shell, "Reschedule or Reassign")
        self.load(order_form.change_form(order), order.id)

    def sections(self, form: Form) -> list[Section]:
        return order_form.change_sections(self._order, self._recent)

    def save(self, form: Form) -> None:
        change = partial(reschedule_order, self.desk, order_form.read_change(form, self._order))
        self.write(change, lambda order: self.done(f"{order.title} is set for {words.day(order.day)}."))


class CancelOrderScreen(FormScreen):
    save_title = "Cancel the Order"

    def __init__(self, shell: Shell, order: ServiceOrder) -> None:
        self._order = order
        super().__init__(shell, "Cancel Order")
        self.load({}, order.id)

    def sections(self, form: Form) -> list[Section]:
        return order_form.cancel_sections(self._order)

    def save(self, form: Form) -> None:
        cancel = partial(cancel_order, self.desk, order_form.read_cancel(form, self._order))
        self.write(cancel, lambda order: self.done(f"{order.title} is canceled."))


class ForecastScreen(FormScreen):
    def __init__(self, shell: Shell) -> None:
        super().__init__(
            shell, "Enter Forecast", "A forecast that reaches the utility's limits holds that day's cutoffs."
        )
        self.load({}, shell.desk.today())
        self.place = "low"

    def sections(self, form: Form) -> list[Section]:
        return order_form.forecast_sections(self.desk, form)

    def save(self, form: Form) -> None:
        enter = partial(enter_forecast, self.desk, order_form.read_forecast(form))
        self.write(enter, lambda weather: self.done(order_form.forecast_outcome(weather)))


class CutoffBatchScreen(FormScreen):
    def __init__(self, shell: Shell, listed: Sequence[Arrears]) -> None:
        self._ids = [arrears.account.id for arrears in listed]
        self._fees, self._recent = list_fees(shell.desk), recent_assignees(shell.desk)
        self.save_title = f"Open {words.count(len(listed), 'Order')}"
        columns = Column("Route", 76), Column("Service address", 190), Column("Name"), Column("Past due", 100, True)
        self.table = Table("Accounts to cut off", *columns, fixed_order=True)
        self.table.show_records(listed, _cells)
        heading = label(f"{words.count(len(listed), 'account')} to cut off", TextRole.HEADING)
        about = "An account is disconnected, and its fee posted, only when its order is completed."
        super().__init__(shell, "Order Cutoffs", about, card(heading, self.table, margin=8, grow=1))
        self.form.edited.connect(self._name_button)
        self.load({}, shell.desk.today())
        self._name_button()

    def _name_button(self) -> None:
        is_held = any(line.field.warning for line in self.form.rows.values())
        self.save_button.rename("Save the Weather Hold" if is_held else self.save_title)

    def sections(self, form: Form) -> list[Section]:
        return order_form.batch_sections(self.desk, self._fees, self._recent, form)

    def save(self, form: Form) -> None:
        command = order_form.read_batch(form, self._ids, self.request)
        self.write(partial(order_cutoffs, self.desk, command), self._ordered)

    def _ordered(self, ordered: CutoffsOrdered) -> None:
        shell, count = self.shell, len(ordered.order_ids)
        if ordered.hold:
            self.done("")
            shell.say(f"{ordered.hold} No cutoff was ordered.", Level.WARNING)
            return
        message = f"{words.count(count, 'cutoff order')} {'is' if count == 1 else 'are'} open."
        if left := len(self._ids) - count:
            message += f" {words.count(left, 'account')} had come off the list."
        self.done(message)
        shell.work.start_lasting(
            "Preparing the work sheet",
            partial(work_sheet, shell.desk, ordered.order_ids),
            lambda sheet: shell.go(to.DocumentView(sheet.document), f"{message} Print the work sheet for the crew."),
        )


def _cells(arrears: Arrears) -> tuple[str, ...]:
    return arrears.account.route_and_stop, arrears.address, arrears.name, dollars(arrears.past_due_cents)
