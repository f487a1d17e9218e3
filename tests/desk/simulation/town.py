"""The two clerks, their accounts, and the round of reads, bills and corrections."""

from collections import Counter, defaultdict
from datetime import datetime
from decimal import Decimal
from functools import cache, partial
from importlib import import_module
from pkgutil import iter_modules
from random import Random
from uuid import uuid4

from msgspec.structs import replace

from edmond_desk.desk.admin.settings import create_utility
from edmond_desk.desk.admin.settings_form import read_new_utility
from edmond_desk.desk.bills import verification
from edmond_desk.desk.core.loader import load_files, open_ids
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.corrections import confirmation
from edmond_desk.desk.corrections.factor import CorrectFactor
from edmond_desk.desk.cycle import billing_run
from edmond_desk.desk.cycle.billing_run import RunCycle
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.desk.rates import factors
from edmond_desk.ledger.write_offs import written_off
from edmond_desk.store import accounts, office_records
from edmond_desk.values.figures import from_cents
from edmond_desk.values.office.holds import Fix
from edmond_desk.values.period import DAY, RevenueMonth
from tests import account_forms
from tests.case_bills import NO_FUEL
from tests.desk_tasks import cancel, close_month, enter_factors, everything_in, mistake, open_account, pay, set_factors
from tests.money_forms import adjust, close_drawer, post_late_charges

AGREEMENT = {"generation": "pso/NEBO", "contract_number": "PA-1", "notice_address": "PO Box 1", "fact.rated_kw": "20"}
SOLAR = {"schedule": "edmond/GS-TOU", **AGREEMENT}
TIMED = ("kwh", "on_peak_kwh")
SERVICES = {
    "ratchet": ({"schedule": "edmond/GS-M"}, ("kwh", "kw", "kvarh")),
    "minimum": ({"schedule": "municipal/GS-02"}, ("kwh", "kw", "kvarh")),
    "timed": ({"schedule": "edmond/GS-TOU"}, TIMED),
    "solar": (SOLAR, (*TIMED, "received_kwh", "received_on_peak_kwh")),
    "best bill": (
        {
            "schedule": "oge/PM-TOU",
            "fact.service_level": "5",
            "fact.enrolled": "2026-01",
            "fact.previous_tariff": "edmond/GS-TOU",
        },
        TIMED,
    ),
    "firm": (
        {**AGREEMENT, "schedule": "municipal/GS-02", "generation": "pso/QF", "separate_statement": "true"}
        | {"fact.sale": "net", "fact.firm": "true", "fact.agreement_start": "2026-01"},
        ("kwh", "kw", "received_kwh"),
    ),
}
FIRST = RevenueMonth("2026-01")
TWO_YEARS, EVERY_ACT = 24, 14
"""In months. The second is the shortest life that has every kind of act, and goes past each year's end."""


@cache
def subjects():
    names = sorted(module.name for module in iter_modules(import_module(__package__).__path__))
    return [import_module(f"{__package__}.{name}") for name in names if name != "town"]


def request():
    return uuid4().hex


class Town:
    """`desks` are the slipping clerk's and the careful one's. Each account has the same id in both."""

    def __init__(self, locations, seed, verify_each_step):
        self.verify_each_step = verify_each_step
        self.random, self.today, self.done = Random(seed), FIRST.first_day, Counter()
        self.dice, self.kept = cache(lambda subject: Random(f"{seed} {subject}")), defaultdict(dict)
        self.desks, self.slips, self.kinds, self.dials = [], [], {}, {}
        for name, location in zip(("slipping", "careful"), locations, strict=True):
            create_utility(location, read_new_utility({"name": name}))
            self.desks.append(desk := Desk.open(location, "ann", self.clock))
            with desk.database.writing() as db:
                office_records.save_utility(db, replace(office_records.utility(db), late_percent=Decimal("1.5")))
        self.slipping = self.desks[0]
        for kind in SERVICES:
            self.open(kind)
        self.each_subject("set_up")

    def each_subject(self, hook, *arguments):
        for subject in subjects():
            if hasattr(subject, hook):
                getattr(subject, hook)(self, *arguments)

    def clock(self):
        return datetime(self.today.year, self.today.month, self.today.day, 9).astimezone()

    def file(self, account, desk=None):
        with (desk or self.slipping).database.reading() as db:
            return load_files(db, [account])[0]

    def both(self, what, action):
        results = [action(desk) for desk in self.desks]
        self.step(what)
        return results[0]

    def verify(self, after):
        assert verification.verify(self.slipping).differences == (), (after, self.today)

    def step(self, what):
        """What must hold after each step."""
        self.done[what] += 1
        if self.verify_each_step:
            self.verify(what)
        with self.slipping.database.reading() as db:
            files = load_files(db, accounts.all_ids(db))
        self.each_subject("holds", files)

    def open(self, kind):
        service, registers = SERVICES[kind]
        form = {"start": str(self.today), "registers": registers, "meter_number": f"M{len(self.kinds)}", "dials": "7"}
        wrong = kind == "minimum"
        for desk in self.desks:
            slipped = wrong and desk is self.slipping
            account = open_account(desk, **form, **service, multiplier="20" if slipped else "2")
        self.kinds[account] = kind
        self.both("deposit", lambda desk: pay(desk, account, 300, **{"for": "deposit"}))
        if wrong:
            fix = {
                "kind": "multiplier",
                "meter": str(self.file(account).meters[0].id),
                "multiplier": "2",
                "since": str(self.today),
            }
            self.slips.append((3, "multiplier", partial(mistake, self.slipping, account, fix | {"reason": "Plate"})))
        return account

    def open_accounts(self):
        return sorted(open_ids(self.slipping))

    def reads_on(self, account, day, summer):
        """What the dials truly show, as a read form."""
        file, random, form = self.file(account), self.random, {"end": str(day), "reason": "Checked"}
        kwh, sent = random.randint(2000, 9000), random.randint(0, 14000)
        gained = {
            "kwh": kwh,
            "gallons": kwh * 3,
            "on_peak_kwh": kwh // random.randint(3, 9) * summer,
            "kvarh": kwh * random.randint(2, 9) // 10,
        }
        gained |= {"received_kwh": sent, "received_on_peak_kwh": sent // 4 * summer}
        for meter in file.meters_in_service:
            for name in meter.registers:
                if name != "kw":
                    self.dials[meter.id, name] = self.dials.get((meter.id, name), 0) + gained[name]
                form[register_key(meter, name)] = str(
                    self.dials.get((meter.id, name)) or random.randint(25, 110) * (name == "kw")
                )
        return form

    def read(self, account, day):
        true = self.reads_on(account, day, RevenueMonth.of(day - DAY).month in (6, 7, 8, 9))
        keyed, file, chance = dict(true), self.file(account), self.random.random()
        meter = file.meters_in_service[0]
        # After two low estimates, the first could not be corrected before the second.
        follows_a_true_read = file.headers and not (file.headers[-1].inputs.usage.estimated or file.first.last_exchange)
        if chance < 0.22:
            name = self.random.choice([register for register in meter.registers if register in ("kwh", "kw")])
            keyed[register_key(meter, name)] = str(
                int(true[register_key(meter, name)]) + self.random.choice((-20, 90, 400))
            )
        elif chance < 0.3 and follows_a_true_read and "on_peak_kwh" not in meter.registers:
            low = {
                register_key(meter, name): str(file.reads[meter.id, name, file.next_start].value + 100)
                for name in meter.registers
                if name != "kw"
            }
            keyed |= low | {"estimated": "true", register_key(meter, "kw"): "20"}
        if keyed != true:
            fix = {f"{meter.id}/{day}/{name}": true[register_key(meter, name)] for name in meter.registers}
            fix |= {"kind": "read", "read": f"{meter.id}/{day}", f"{meter.id}/{day}/true": "true", "reason": "Sheet"}
            self.slips.append((self.random.randint(0, 7), "read", partial(mistake, self.slipping, account, fix)))
        for desk, form in zip(self.desks, (keyed, true), strict=True):
            account_forms.save_reads(desk, account, form)

    def factors(self, month):
        true = {name: f"0.00{self.random.randint(100, 900)}" for name in NO_FUEL} | {
            "avoided_on": "0.06",
            "avoided_off": "0.03",
        }
        name = self.random.choice(("fca", "avoided_off")) if self.random.random() < 0.25 else None
        for desk in self.desks:
            set_factors(desk, month, true | ({name: "0.09"} if name and desk is self.slipping else {}))
        for key in [
            f"{issuer}/{name}"
            for issuer in (("pso",) if name == "avoided_off" else ("edmond", "municipal", "pso"))
            if name
        ]:
            self.slips.append((self.random.randint(0, 4), "factor", partial(self.right_factor, month, key, true[name])))

    def right_factor(self, month, key, value):
        if any(factor.key == key and factor.billed_on for factor in factors.month_factors(self.slipping, month)):
            self.correct("factor", CorrectFactor(month, key, Decimal(value), "Notice"))
        else:
            enter_factors(self.slipping, month, {key: value, "reason": "Notice"})

    def correct(self, what, correction):
        before = everything_in(self.slipping)
        preview = confirmation.preview(self.slipping, correction)
        assert everything_in(self.slipping) == before
        confirmation.confirm(self.slipping, confirmation.ConfirmCorrection(correction, preview))
        self.done["rebills"] += preview.bills
        self.done["late charges corrected"] += len(preview.differences) - preview.bills
        self.step(f"corrected {what}")

    def correct_slips(self, everything=False):
        due = [slip for slip in self.slips if everything or slip[0] <= 0]
        self.slips = [(wait - 1, *rest) for wait, *rest in self.slips if wait > 0 and not everything]
        for _, what, fix in due:
            fix() if what == "factor" else self.correct(what, fix())

    def bill(self, month):
        for _ in range(self.random.randint(1, 2)):
            result = self.both("run", lambda desk: billing_run.run_cycle(desk, RunCycle(month)))
            assert {held.fix for held in result.held} <= {Fix.NOT_DUE}, result.held
        account = self.random.choice(self.open_accounts())
        if self.random.random() < 0.25 and self.file(account).headers:
            cancel(self.slipping, account, self.file(account).periods[-1].id)
            self.step("canceled")
            assert len(billing_run.run_cycle(self.slipping, RunCycle(month)).billed) == 1
            self.step("run")

    def move(self, account, transfer):
        """Mid-month, with a new tenant that day. A transfer goes to a new account of the same kind."""
        kind, form = self.kinds[account], self.reads_on(account, self.today, False)
        if transfer:
            service, registers = SERVICES[kind]
            same_customer = {"for_customer_of": account, "start": str(self.today), "registers": registers}
            new = self.both(
                "opened",
                lambda desk: open_account(desk, **same_customer, **service, meter_number=f"T{account}", dials="7"),
            )
            self.kinds[new], form["to"] = kind, str(new)
        assert self.both(
            "transfer" if transfer else "move-out", lambda desk: account_forms.move_out(desk, account, form, request())
        ).bill_id
        tenant = {"name": "Next Tenant", "start": str(self.today), "schedule": SERVICES[kind][0]["schedule"]}
        if not transfer:
            self.kinds[self.both("move-in", lambda desk: account_forms.move_in(desk, account, tenant))] = kind
        self.settle(account)

    def settle(self, account):
        """A closed account's debt is written off, and a little of it then paid. Its credit is refunded."""
        for desk in self.desks:
            if (owed := self.file(account, desk).balance) > 0:
                adjust(desk, account, "write_off", from_cents(owed))
                pay(desk, account, 5)
            elif owed:
                adjust(desk, account, "refund", from_cents(-owed))
        self.step("write-off" if written_off(self.file(account).entries) else "refund")

    def exchange(self, account):
        old = self.file(account).meters_in_service[0]
        closing = self.reads_on(account, self.today, False)
        form = {f"closing.{name}": closing[register_key(old, name)] for name in old.registers}
        form |= {f"register.{name}": "true" if name == "kw" else "0" for name in old.registers}
        form |= {
            "exchanged": str(self.today),
            "meter_number": f"X{old.id}",
            "dials": "7",
        }
        self.both(
            "exchange",
            lambda desk: account_forms.exchange_meter(desk, account, form | {"multiplier": "3", "reason": "Age"}),
        )

    def switch(self, account):
        """The slipping clerk forgets it, and puts it right some bills later."""
        start = self.file(account).next_start
        form = {"schedule": "municipal/GS-02", "start": str(start), "reason": "Asked", "qualify": "true"}
        account_forms.change_service(self.desks[1], account, form)
        self.slips.append(
            (2, "schedule", partial(mistake, self.slipping, account, form | {"kind": "service", "since": str(start)}))
        )

    def of_kind(self, kind):
        return next(account_id for account_id in self.open_accounts() if self.kinds[account_id] == kind)

    def add_light(self):
        form = {"label": "Light", "amount": "9.50", "start": str(self.today), "reason": "New"}
        self.both("recurring", lambda desk: account_forms.add_recurring_charge(desk, 3, form))

    def late(self, number):
        """When an act of that month of two years falls. A shorter life brings it forward."""
        return number * max(self.months, EVERY_ACT) // TWO_YEARS

    def live(self, months=TWO_YEARS):
        self.months, between = months, self.random.randint
        events = [
            (2, self.add_light),
            (between(3, 4), lambda: self.exchange(self.of_kind("ratchet"))),
            (self.late(between(10, 12)), lambda: self.move(self.of_kind("solar"), transfer=True)),
            (self.late(between(13, 14)), lambda: self.move(self.of_kind("minimum"), transfer=False)),
            (self.late(between(15, 18)), lambda: self.switch(self.of_kind("ratchet"))),
            (self.late(between(22, 23)), lambda: self.move(self.of_kind("solar"), transfer=False)),
        ]
        for number in range(months):
            month = FIRST.plus(number)
            self.factors(month)
            self.today = month.first_day + DAY * 24
            self.both("late charges", post_late_charges)
            self.correct_slips()
            for event in (event for when, event in events if when == number):
                event()
            self.each_subject("mid_month", number)
            self.today = month.plus(1).first_day
            for account in self.open_accounts():
                self.read(account, self.today)
            self.step("reads")
            self.bill(month)
            self.each_subject("after_bills", number)
            if number % 3 == 2:
                self.verify(month)
            if number % 5 == 4:
                self.both("drawer", lambda desk: close_drawer(desk, 5, "Test"))
                self.both(
                    "closed",
                    lambda desk, month=month: close_month(desk, month, even_if_unbilled=True),
                )
        self.today += DAY * 24
        self.both("late charges", post_late_charges)
        self.correct_slips(everything=True)
        self.each_subject("at_end", months)

    def charges(self, desk):
        files = {account: self.file(account, desk) for account in self.kinds}
        return {
            account: (
                [(header.inputs.period, header.kind, header.total_cents) for header in file.headers],
                file.first.bank,
                file.deposit,
            )
            for account, file in files.items()
        }
