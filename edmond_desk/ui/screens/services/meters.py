"""Adding, editing, exchanging and removing a meter, and undoing an exchange."""

from edmond_desk.desk.core.forms import Field, FieldKind, Form, Section
from edmond_desk.desk.core.service_file import ServiceFile
from edmond_desk.desk.services import meter_form
from edmond_desk.desk.services.exchanges import MeterExchange, exchange_meter, undo_exchange
from edmond_desk.desk.services.meters import MeterSaved, add_meter, edit_meter, meter_in_service, remove_meter
from edmond_desk.ui.base.account_form import AccountEditor, AccountForm
from edmond_desk.ui.base.shell import Shell
from edmond_desk.ui.screens.services.service import draft_subject
from edmond_desk.values import words
from edmond_desk.values.accounts import Meter
from edmond_desk.values.refusal import Refusal
from edmond_desk.values.services import label_of


def _saved_message(saved: MeterSaved, outcome: str) -> str:
    message = f"Meter {saved.number} {outcome}."
    if saved.switch_starts:
        message += f" The change of service that was waiting for it takes effect on {words.day(saved.switch_starts)}."
    return message


class _MeterScreen(AccountEditor):
    """A form about one meter. Where the account has several, it starts with a choice among them."""

    needs_intervals = False

    def __init__(self, shell: Shell, account_id: int, meter_id: int | None, title: str) -> None:
        file = shell.overview(account_id).file
        file.refuse_if_moved_out()
        if not file.meters_in_service:
            raise Refusal("This account has no meter in service. Add one on its Services tab.")
        self.meter = next(
            (meter for meter in file.meters_in_service if meter.id == meter_id), file.meters_in_service[0]
        )
        super().__init__(shell, account_id, title)
        self.fill()
        self.form.edited.connect(self._edited)

    @property
    def service(self) -> ServiceFile:
        return self.file.service(self.meter.service)

    def stored_form(self) -> Form:
        return {}

    def meter_sections(self, form: Form) -> list[Section]:
        raise NotImplementedError

    def fill(self) -> None:
        self.meter = next((meter for meter in self.file.meters if meter.id == self.meter.id), self.meter)
        self.load({**self.stored_form(), "meter": str(self.meter.id)}, self.meter.id, self.file.next_start)

    def sections(self, form: Form) -> list[Section]:
        first, *others = self.meter_sections(form)
        if len(serving := self.file.meters_in_service) == 1:
            return [first, *others]
        choices = tuple((str(meter.id), f"{meter.number}, {self._purpose(meter)}") for meter in serving)
        return [Section(first.title, (Field("meter", "Meter", FieldKind.CHOICE, choices), *first.fields)), *others]

    def _purpose(self, meter: Meter) -> str:
        by_service = len(self.file.services) > 1 and not meter.production
        return (f"{label_of(meter.service)} meter" if by_service else meter.role).lower()

    def unsaved(self) -> Form:
        return {key: value for key, value in super().unsaved().items() if key != "meter"}

    def _edited(self, key: str) -> None:
        if key == "meter":
            self.meter = meter_in_service(self.file.service_of(meter_id := int(self.form.values()["meter"])), meter_id)
            self.fill()


class EditMeterScreen(_MeterScreen):
    def __init__(self, shell: Shell, account_id: int, meter_id: int | None = None) -> None:
        super().__init__(shell, account_id, meter_id, "Edit Meter")

    def stored_form(self) -> Form:
        return meter_form.edit_form(self.office, self.service, self.meter)

    def meter_sections(self, form: Form) -> list[Section]:
        return meter_form.edit_sections(self.office, self.service, self.meter, form)

    def save(self, form: Form) -> None:
        desk, command = self.desk, meter_form.read_edit(form, self.office, self.service, self.meter)
        self.write(lambda: edit_meter(desk, command), lambda saved: self.done(_saved_message(saved, "is saved")))


class ExchangeMeterScreen(_MeterScreen):
    save_title = "Exchange Meter"
    split = 1

    def __init__(self, shell: Shell, account_id: int, meter_id: int | None = None) -> None:
        super().__init__(shell, account_id, meter_id, "Exchange Meter")

    def meter_sections(self, form: Form) -> list[Section]:
        return meter_form.exchange_sections(self.office, self.service, self.meter, form)

    def save(self, form: Form) -> None:
        desk, command = self.desk, meter_form.read_exchange(form, self.office, self.service, self.meter)
        outcome = f"has replaced meter {self.meter.number}"
        self.write(lambda: exchange_meter(desk, command), lambda saved: self.done(_saved_message(saved, outcome)))


class RemoveMeterScreen(_MeterScreen):
    save_title = "Remove Meter"

    def __init__(self, shell: Shell, account_id: int, meter_id: int | None) -> None:
        super().__init__(shell, account_id, meter_id, "Remove Meter")

    def meter_sections(self, form: Form) -> list[Section]:
        return meter_form.remove_sections(self.service, self.meter)

    def save(self, form: Form) -> None:
        desk, command, outcome = self.desk, meter_form.read_remove(form, self.service, self.meter), "is out of service"
        self.write(lambda: remove_meter(desk, command), lambda saved: self.done(_saved_message(saved, outcome)))


class AddMeterScreen(AccountEditor):
    needs_intervals = False
    save_title = "Add Meter"

    def __init__(self, shell: Shell, account_id: int, service: str) -> None:
        self._key = service
        super().__init__(shell, account_id, "Add Meter")
        self.fill()

    def fill(self) -> None:
        self.load({}, self.file.next_start, *draft_subject(self.file, self._key))

    def sections(self, form: Form) -> list[Section]:
        return meter_form.add_sections(self.office, self.file.service(self._key), form)

    def save(self, form: Form) -> None:
        desk, command = self.desk, meter_form.read_add(form, self.office, self.file.service(self._key))
        self.write(lambda: add_meter(desk, command), lambda saved: self.done(_saved_message(saved, "is in service")))


class UndoExchangeScreen(AccountForm):
    needs_intervals = False
    save_title = "Put the Old Meter Back"

    def __init__(self, shell: Shell, account_id: int, exchange: MeterExchange) -> None:
        self._exchange = exchange
        super().__init__(shell, account_id, "Undo Exchange")
        self.load({}, exchange.new.id)

    def sections(self, form: Form) -> list[Section]:
        return meter_form.undo_sections(self._exchange)

    def save(self, form: Form) -> None:
        desk, command = (
            self.desk,
            meter_form.read_undo(form, self.file.service(self._exchange.new.service), self._exchange),
        )
        message = f"Meter {self._exchange.old.number} is back in service."
        self.write(lambda: undo_exchange(desk, command), lambda _: self.done(message))
