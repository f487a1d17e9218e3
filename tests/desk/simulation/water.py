"""One account takes water and sewer too. The clerk who slips gets its leaks and meter tests wrong first."""

from edmond_desk.desk.advisor.bill_difference import explain_bill
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.nameplate import MeterSetup
from edmond_desk.desk.corrections.usage.adjustment_form import read_adjustment
from edmond_desk.desk.corrections.usage.adjustments import WithdrawAdjustment, adjustments_of, volume_key
from edmond_desk.desk.services.assignments import ServiceChoice
from edmond_desk.desk.services.starts import StartService, start_service
from edmond_desk.metering.usage_adjustments import UsageCause
from edmond_desk.values.figures import ONE, ZERO
from tests import homes
from tests.desk.simulation.town import request
from tests.desk_tasks import correct


def set_up(town):
    account = town.kept[__name__]["account"] = town.of_kind("timed")
    meter = MeterSetup("W1", 7, ONE, ("gallons",), {"gallons": ZERO})
    for code in ("W-1", "S-1", "S-2"):
        town.both("offered", lambda desk, code=code: homes.take_in_text(desk, homes.SCHEDULES[code], f"{code}.toml"))
        choice = ServiceChoice(f"town/{code}")
        start = StartService(request(), account, town.today, choice, meter if code == "W-1" else None, "New")
        town.both("started", lambda desk, start=start: start_service(desk, start))


def after_bills(town, number):
    account, dice = town.kept[__name__]["account"], town.dice(__name__)
    water = town.file(account).service("water")
    if number % 12 == 1:
        start = water.periods[-1].inputs.period.start
        form, key = {"period": f"water@{start}", "left_out": "true"}, volume_key("water", start)
        _adjust(town, account, UsageCause.LEAK, form | {key: str(dice.randint(1000, 5000))}, form | {key: "1"})
    elif number % 12 == 4:
        form = {"meter": str(water.meters[0].id), "tested": str(town.today)}
        right = form | {"accuracy": str(dice.choice((80, 93)))}
        _adjust(town, account, UsageCause.METER_TEST, right, form | {"accuracy": "50"})
    for comparison in explain_bill(town.slipping, account).comparisons:
        assert sum(cause.amount for cause in comparison.causes) == comparison.change


def _adjust(town, account, cause, right, wrong):
    def command(desk, form):
        return read_adjustment(*open_file(desk, account), cause, form | {"reason": "Asked"})

    town.correct(cause, command(town.slipping, wrong))
    town.correct("withdrawal", WithdrawAdjustment(account, adjustments_of(town.file(account), cause)[-1].id, "Wrong"))
    town.both(cause.value, lambda desk: correct(desk, command(desk, right)))


def at_end(town, months):
    assert town.done["leak"] and (town.done["meter_test"] or months < 5)
