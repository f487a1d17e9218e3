"""The lists of service orders: the office's, by day and route, and an account's."""

from collections.abc import Sequence
from functools import partial

from edmond_desk.desk.orders.completion import is_move_out
from edmond_desk.desk.orders.order_list import CLOSED_DAYS, ListedOrder, OrderList, account_orders, office_orders
from edmond_desk.desk.orders.scheduling import refuse_if_closed
from edmond_desk.desk.orders.work_sheet import WorkSheet, work_sheet
from edmond_desk.ui.base import actions
from edmond_desk.ui.base import destinations as to
from edmond_desk.ui.base.screen import Screen
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.orders.completion import CompleteMoveOutScreen, CompleteOrderScreen, RereadResultScreen
from edmond_desk.ui.screens.orders.order_forms import CancelOrderScreen, ChangeOrderScreen, ForecastScreen
from edmond_desk.ui.widgets import cells
from edmond_desk.ui.widgets.parts import TextRole, Tile, card, label, row, show_text
from edmond_desk.ui.widgets.table import Column, Table
from edmond_desk.values import words
from edmond_desk.values.office.orders import OrderKind, OrderStatus, ServiceOrder
from edmond_desk.values.refusal import Refusal


class _OrdersScreen(Screen):
    def __init__(self, shell: Shell, title: str, *columns: Column) -> None:
        super().__init__(shell, title)
        self._lines: list[ListedOrder] = []
        self._wanted: int | None = None
        """The number of the order to select."""
        self.table, self._detail = Table(title, *columns), label(role=TextRole.MUTED)
        self.body.addWidget(card(self.table, self._detail, margin=8, grow=0), 1)
        self._complete = self.offer("Complete Order", self._open_completion, primary=True)
        self._result = self.offer("Review the Re-Read", self._open_result, primary=True)
        self.offer(actions.NEW_ORDER, title="New Order")
        self._change = self.offer("Reschedule or Reassign", lambda: shell.push(ChangeOrderScreen(shell, self._open)))
        self._print = self.offer(actions.PRINT, lambda: self._print_sheet(self._for_the_sheet()), "Print Work Sheet")
        self._cancel = self.offer("Cancel Order", lambda: shell.push(CancelOrderScreen(shell, self._open)))
        self.table.moved.connect(self._offer_what_applies)
        self.table.chosen.connect(lambda: shell.guard(self._take_up))

    @property
    def _chosen(self) -> ListedOrder:
        if self.table.current < 0:
            raise Refusal("Choose an order in the list first.")
        return self._lines[self.table.current]

    @property
    def _open(self) -> ServiceOrder:
        refuse_if_closed(self._chosen.order)
        return self._chosen.order

    def begin(self) -> None:
        self.table.setFocus()

    def _cells(self, line: ListedOrder) -> Sequence[str]:
        raise NotImplementedError

    def _for_the_sheet(self) -> list[ServiceOrder]:
        return [self._lines[place].order for place in self.table.places]

    def _show(self, found: OrderList) -> None:
        """The selection stays in its row once its order has gone, so that a work sheet is keyed from the top down."""
        was = max(self.table.current, 0)
        wanted = self._wanted or (self._lines[was].order.id if self._lines else None)
        self._lines, self._wanted = found.orders, None
        place = next((place for place, line in enumerate(self._lines) if line.order.id == wanted), was)
        self.table.show_records(self._lines, self._cells, place)
        self._offer_what_applies()

    def _offer_what_applies(self) -> None:
        line = self._chosen if self.table.current >= 0 else None
        has_result = bool(line and line.order.kind is OrderKind.REREAD and line.order.status is OrderStatus.COMPLETED)
        self._result.setVisible(has_result)
        self._complete.setVisible(not has_result)
        for button in (self._complete, self._change, self._cancel):
            button.setEnabled(bool(line and line.order.is_open))
        self._print.setEnabled(any(listed.order.is_open for listed in self._lines))
        show_text(self._detail, line.summary if line else "")

    def _take_up(self) -> None:
        if self._result.isVisible():
            self._open_result()
        else:
            self._open_completion()

    def _open_completion(self) -> None:
        kind = CompleteMoveOutScreen if is_move_out(self._open) else CompleteOrderScreen
        self.shell.push(kind(self.shell, self._open))

    def _open_result(self) -> None:
        self.shell.push(RereadResultScreen(self.shell, self._chosen.order))

    def _print_sheet(self, orders: Sequence[ServiceOrder]) -> None:
        def show(sheet: WorkSheet) -> None:
            self.shell.go(to.DocumentView(sheet.document), sheet.left_off)

        self.run("Preparing the work sheet", partial(work_sheet, self.desk, [order.id for order in orders]), show)


class AccountOrdersScreen(_OrdersScreen):
    account_id: int

    def __init__(self, shell: Shell, account_id: int, order_id: int | None = None) -> None:
        super().__init__(
            shell,
            actions.ORDERS.title,
            Column("Order", 70),
            Column("Date", 110),
            Column("Work", 170),
            Column("For", 140),
            Column("Instructions"),
            Column("Assigned to", 130),
            Column("Status", 190),
        )
        self.account_id, self._wanted = account_id, order_id
        self.table.empty = "This account has had no service orders."
        self.refresh()

    def refresh(self) -> None:
        self._show(account_orders(self.desk, self.account_id))

    def _cells(self, line: ListedOrder) -> Sequence[str]:
        order = line.order
        number = cells.TableCell(str(order.id), order.id)
        return number, cells.day(order.day), order.work, line.target, line.instructions, order.assignee, line.status


class ServiceOrdersScreen(_OrdersScreen):
    def __init__(self, shell: Shell, closed: bool = False) -> None:
        super().__init__(
            shell,
            actions.SERVICE_ORDERS.title,
            Column("Order", 66),
            Column("Date", 110),
            Column("Route", 76),
            Column("Work", 165),
            Column("Service address", 190),
            Column("Name"),
            Column("Assigned to", 110),
            Column("Status", 185),
        )
        self._closed = closed
        self.tiles = [Tile(title) for title in ("For today", "Overdue", "Later", "Today's forecast")]
        self.body.insertLayout(0, row(*self.tiles, stretch=(1, 1, 1, 1)))
        self._forecast = self.offer_more("Enter Forecast", lambda: shell.push(ForecastScreen(shell)))
        self.offer_more("Print This Order", lambda: self._print_sheet([self._open]))
        self.offer_more("Open Account", lambda: shell.go(to.AccountOverview(self._chosen.account.id)))
        self._view = self.offer_more("Show Closed Orders", self._switch_view)
        self._offer_what_applies()
        self.refresh()

    def refresh(self) -> None:
        desk, closed = self.desk, self._closed
        self.run("Finding orders", lambda _: office_orders(desk, closed), self._show)

    def _switch_view(self) -> None:
        self._closed = not self._closed
        self.table.move_to(0)
        self.refresh()

    def _show(self, found: OrderList) -> None:
        about = "The open orders, by day and route. The work sheet has those for the selected order's day."
        self.table.empty = "No order is open."
        if self._closed:
            about = f"The orders that were completed or canceled in the last {CLOSED_DAYS} days."
            self.table.empty = "No order has been closed recently."
        self.name(actions.SERVICE_ORDERS.title, about)
        self._view.rename("Show Open Orders" if self._closed else "Show Closed Orders")
        self._show_tiles(found)
        super()._show(found)

    def _show_tiles(self, found: OrderList) -> None:
        weather, days = found.weather, [line.order.day for line in found.orders]
        *counts, forecast = self.tiles
        figures = (
            days.count(weather.day),
            sum(day < weather.day for day in days),
            sum(day > weather.day for day in days),
        )
        for tile, figure in zip(counts, figures, strict=True):
            tile.show_figure(words.count(figure, "order"))
            tile.setVisible(not self._closed)
        if known := weather.forecast:
            forecast.show_figure(f"{known.low_f} to {known.high_f} °F", "Cutoffs are on hold" if weather.hold else "")
        else:
            forecast.show_figure("Not entered", "Only cutoffs need it")
        forecast.setVisible(weather.rules.needs_forecast and not self._closed)
        self._forecast.setVisible(weather.rules.needs_forecast)

    def _for_the_sheet(self) -> list[ServiceOrder]:
        """Overdue orders go with today's."""
        today = self.desk.today()
        day = max(self._chosen.order.day, today)
        return [order for order in super()._for_the_sheet() if max(order.day, today) == day]

    def _cells(self, line: ListedOrder) -> Sequence[str]:
        order, account = line.order, line.account
        return (
            cells.TableCell(str(order.id), order.id),
            cells.day(order.day),
            cells.TableCell(account.route_and_stop, account.route_order),
            order.work,
            line.street,
            line.name,
            order.assignee,
            line.status,
        )
