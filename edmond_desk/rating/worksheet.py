"""The working sheet of one bill: what it has looked up, noticed and will hand on."""

from decimal import Decimal
from typing import Any

import msgspec

from edmond_desk.rating.bill import Bill, DailyDemands, Panel, Version
from edmond_desk.rating.inputs import BillInputs, Sources, State
from edmond_desk.tariff.model import Tariff
from edmond_desk.values import words
from edmond_desk.values.issuers import qualified
from edmond_desk.values.messages import say
from edmond_desk.values.period import RevenueMonth
from edmond_desk.values.refusal import Missing


class MissingFactor(Missing):
    def __init__(self, label: str, key: str, month: RevenueMonth, issuer: str) -> None:
        self.month, self.key = month, key
        self.what = say(
            "the {factor} ({key}) for {month}", factor=words.lower(label), key=key.rpartition("/")[2], month=month.label
        )
        super().__init__(
            f"{words.capital(self.what)} has not been entered. Enter it with the factors of {issuer or 'that month'}."
        )


class Worksheet:
    def __init__(self, inputs: BillInputs, state: State, sources: Sources, is_past: bool = False) -> None:
        """Of a period that `is_past`, only the figures are wanted, so their working may be left unworded."""
        self.inputs, self.state, self.sources, self.is_past = inputs, state, sources, is_past
        self.carry = state.carry
        self.factors: dict[RevenueMonth, dict[str, Decimal]] = {}
        self.versions: list[Version] = []
        self.flags: list[str] = []
        self.left_out: list[str] = []
        self.panels: list[Panel] = []
        self.daily: DailyDemands | None = None

    def hand_on(self, **changes: Any) -> None:
        self.carry = msgspec.structs.replace(self.carry, **changes)

    def look_up(self, key: str, label: str, month: RevenueMonth, issuer: str = "") -> Decimal:
        entered = self.sources.factors.get(month, {})
        value = entered[key] if key in entered else entered.get(key.rpartition("/")[2])
        if value is None:
            raise MissingFactor(label, key, month, issuer)
        self.factors.setdefault(month, {})[key] = value
        return value

    def factor(self, tariff: Tariff, name: str, month: RevenueMonth) -> Decimal:
        return self.look_up(qualified(tariff.issuer, name), tariff.factors[name].label, month, tariff.issuer_name)

    def go_on_without(self, missing: MissingFactor) -> None:
        """Only an estimate may."""
        if not self.sources.estimate:
            raise missing
        self.left_out.append(missing.what)

    def absorb(self, side: "Worksheet | Bill") -> None:
        """Takes over what a side calculation drew on, since this bill now depends on it."""
        for month, values in side.factors.items():
            self.factors.setdefault(month, {}).update(values)
        self.left_out += side.left_out
        self.versions += side.versions
