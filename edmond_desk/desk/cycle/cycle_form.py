"""The form for a billing cycle."""

from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.cycle.cycles import LABELS, MONTH_RULES, SaveCycle
from edmond_desk.values import typed
from edmond_desk.values.office.utility import Cycle, MonthRule


def cycle_form(cycle: Cycle | None) -> dict[str, str]:
    return {"read_day": str(cycle.read_day or ""), "month_of": cycle.month_of} if cycle else {}


def cycle_sections(cycle: Cycle | None) -> list[Section]:
    fields = (
        Field("read_day", LABELS["read_day"], FieldKind.NUMBER, hint="1 to 28. Leave it blank if it varies."),
        Field("month_of", LABELS["month_of"], FieldKind.CHOICE, tuple(MONTH_RULES.items())),
        Field("routes", LABELS["routes"], hint="Separate them with commas. Their accounts move to this cycle."),
        REASON,
    )
    if cycle:
        return [Section(f"Cycle {cycle.name}", fields)]
    return [Section("New cycle", (Field("name", "Name", FieldKind.SHORT), *fields))]


def read_cycle(form: Form, old: Cycle | None) -> SaveCycle:
    reader = Reader(form)
    cycle = Cycle(
        old.name if old else reader.text("name", "cycle's name", 20),
        reader.optional("read_day", lambda text: typed.parse_whole(text, 1, 28)),
        reader.member("month_of", MonthRule, "day", MonthRule.LAST_DAY),
    )
    routes = tuple(filter(None, map(str.strip, reader.given("routes").split(","))))
    command = SaveCycle(cycle, old is None, reader.reason(), routes)
    reader.refuse_if_any()
    return command
