"""What every bill of a utility draws on, read in one go."""

from datetime import date
from decimal import Decimal
from typing import TypeVar

from msgspec.structs import replace

from edmond_desk.advice.study import Plan
from edmond_desk.desk.core.languages import OwnTerms, language_of
from edmond_desk.desk.core.session import Desk
from edmond_desk.ledger.issued import Letterhead
from edmond_desk.rating.inputs import BillInputs, Rider, Rules
from edmond_desk.store import office_records, policies
from edmond_desk.store.backends.database import Db
from edmond_desk.store.treasury import classes, taxes
from edmond_desk.tariff.hours import HolidayDate
from edmond_desk.tariff.library import Library
from edmond_desk.tariff.model import Tariff
from edmond_desk.tariff.vocabulary import TariffKind
from edmond_desk.values import words
from edmond_desk.values.accounts import Account, Assignment, Premise
from edmond_desk.values.issuers import issuer_of
from edmond_desk.values.language import ENGLISH, Language
from edmond_desk.values.messages import say
from edmond_desk.values.office.classes import CLASS_OF_USE, NO_CLASS, MissingClass, RevenueClass, Sector
from edmond_desk.values.office.policy import Policy
from edmond_desk.values.office.taxes import Tax, TaxDistrict, TaxRate
from edmond_desk.values.office.utility import Cycle, RiderSetup, Utility
from edmond_desk.values.period import DAY, Period, RevenueMonth
from edmond_desk.values.record import Record
from edmond_desk.values.refusal import Missing
from edmond_desk.values.services import kind_of, label_of

P = TypeVar("P", bound=Policy)
SAMPLE_MARKING = say("Sample, not a bill")


class Office(Record, frozen=True):
    utility: Utility
    today: date
    tariff_serial: int
    tariffs: Library
    offered: frozenset[str]
    factors: dict[RevenueMonth, dict[str, Decimal]]
    riders: list[RiderSetup]
    districts: dict[int, TaxDistrict]
    tax_rates: list[TaxRate]
    classes: dict[str, RevenueClass]
    schedule_classes: dict[str, str]
    rules: Rules
    billed_versions: frozenset[tuple[str, date | None]]
    cycles: dict[str, Cycle]
    closed_to: RevenueMonth | None
    policies: dict[str, str]
    who: str
    time: str

    @property
    def letterhead(self) -> Letterhead:
        utility = self.utility
        return Letterhead(utility.name, tuple(filter(None, [utility.address])), utility.phone, utility.logo_id)

    def policy(self, kind: type[P]) -> P:
        return policies.among(self.policies, kind)

    def language(self, code: str) -> Language:
        """With the utility's own translations."""
        if code == ENGLISH:
            return Language()
        return language_of(code).with_terms(self.policy(OwnTerms).languages.get(code, {}))

    def tariff(self, schedule: str) -> Tariff | None:
        return self.tariffs.on(schedule, self.today) if schedule else None

    def tariffs_of(self, service: Assignment | Plan) -> list[Tariff]:
        """Its schedule, then its generation option, where it has them."""
        return [tariff for name in (service.schedule, service.generation) if (tariff := self.tariff(name))]

    def may_use(self, tariff: Tariff) -> bool:
        """A made-up sample is for the demo alone."""
        return self.utility.is_demo or not tariff.sample

    def offered_tariffs(self, kind: TariffKind) -> list[Tariff]:
        tariffs = (self.tariffs.on(schedule, self.today) for schedule in sorted(self.offered))
        return [tariff for tariff in tariffs if tariff.kind == kind]

    def most_meters(self, service: Assignment) -> int:
        """How many service meters may be billed on their sum."""
        return min((tariff.meters for tariff in self.tariffs_of(service)), default=1)

    def revenue_month(self, account: Account, period: Period) -> RevenueMonth:
        cycle = self.cycles.get(account.cycle)
        return cycle.revenue_month(period) if cycle else period.default_month

    def open_month(self, month: RevenueMonth) -> RevenueMonth:
        """The month whose reports take something that belongs to `month`."""
        if self.closed_to is None or month > self.closed_to:
            return month
        return max(RevenueMonth.of(self.today), self.closed_to.plus(1))

    def riders_for(self, schedule: str, month: RevenueMonth) -> tuple[Rider, ...]:
        issuer = issuer_of(schedule)
        riders = (rider for rider in self.riders if issuer_of(rider.key) == issuer and rider.covers(month))
        return tuple(Rider(rider.key, rider.label) for rider in riders)

    def class_of(self, schedule: str, premise: Premise, chosen: str = "") -> str:
        """The class chosen for a service, or else its schedule's, or else what the address is used for. Or blank."""
        return chosen or self.schedule_classes.get(schedule) or CLASS_OF_USE.get(premise.use, "")

    def is_home(self, schedule: str, premise: Premise, chosen: str = "") -> bool:
        found = self.classes.get(self.class_of(schedule, premise, chosen))
        return found is not None and found.sector == Sector.RESIDENTIAL

    def class_name(self, key: str) -> str:
        return self.classes[key].name if key in self.classes else NO_CLASS

    @property
    def class_choices(self) -> tuple[tuple[str, str], ...]:
        return tuple((revenue_class.key, revenue_class.name) for revenue_class in self.classes.values())

    def tax_rate(self, district_id: int | None, day: date) -> TaxRate | None:
        rates = (rate for rate in reversed(self.tax_rates) if rate.district_id == district_id)
        return next((rate for rate in rates if rate.effective <= day), None)

    def taxed(self, inputs: BillInputs, premise: Premise, day: date | None = None) -> BillInputs:
        """With its class, franchise and taxes, at the rates in force on a day: by default, its last."""
        revenue_class = self.class_of(inputs.schedule, premise, inputs.revenue_class)
        if premise.tax_exempt or not self.districts or not inputs.schedule:
            return replace(inputs, revenue_class=revenue_class)
        if premise.tax_district_id is None:
            raise Missing(
                "This service address has no tax district. Edit the account and choose one, or record it as exempt."
            )
        day, kind = day or inputs.period.end - DAY, kind_of(inputs.service)
        if (rate := self.tax_rate(premise.tax_district_id, day)) is None:
            name = self.districts[premise.tax_district_id].name
            raise Missing(
                f"The tax district {name} has no rates for {words.day(day)}. Enter them under Tax Districts, "
                "from that day or earlier."
            )
        percents = {}
        for jurisdiction in rate.jurisdictions:
            if jurisdiction.classes and jurisdiction.percent and kind in jurisdiction.kinds and not revenue_class:
                raise MissingClass(
                    f"The tax on {words.lower(label_of(inputs.service))} service depends on the revenue class, and "
                    "this service has none. Give its schedule a class under Revenue Classes, or edit the account and "
                    "choose the address's use."
                )
            if jurisdiction.taxes(kind, revenue_class):
                percents[jurisdiction.name] = jurisdiction.percent
        return replace(
            inputs,
            revenue_class=revenue_class,
            franchise_percent=rate.franchise_percent if kind in rate.franchise_kinds else None,
            tax_percent=percents.get(""),
            taxes=tuple(Tax(name, percent) for name, percent in percents.items() if name and percent),
        )


def load_office(desk: Desk, db: Db) -> Office:
    desk.refuse_if_outdated(db)
    utility, serial = office_records.utility(db), office_records.tariff_serial(db)
    factors: dict[RevenueMonth, dict[str, Decimal]] = {}
    for factor in office_records.factors(db):
        factors.setdefault(factor.month, {})[factor.key] = factor.value
    kept = tuple(HolidayDate(name, day) for name, day in office_records.holiday_dates(db))
    return Office(
        utility,
        desk.today(),
        serial,
        desk.library(db, serial),
        office_records.offered(db),
        factors,
        office_records.riders(db),
        {district.id: district for district in taxes.districts(db)},
        taxes.rates(db),
        classes.by_key(db),
        classes.of_schedules(db),
        Rules(utility.zone, utility.prorate, utility.last_version_only, kept),
        office_records.billed_versions(db),
        {cycle.name: cycle for cycle in office_records.cycles(db)},
        office_records.closed_to(db),
        policies.stored(db),
        desk.who,
        desk.now().partition("T")[2],
    )


def current_office(desk: Desk) -> Office:
    with desk.database.reading() as db:
        return load_office(desk, db)
