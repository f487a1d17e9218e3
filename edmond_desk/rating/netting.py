"""What an overlay feeds to its base schedule in place of delivered kWh, period by period."""

from decimal import Decimal

from edmond_desk.metering.usage import Gauge
from edmond_desk.rating.bill import Panel
from edmond_desk.rating.determinant import Determinant
from edmond_desk.tariff import kinds
from edmond_desk.tariff.model import Feed, Tariff
from edmond_desk.values import words
from edmond_desk.values.figures import ZERO, number, total
from edmond_desk.values.measures import DELIVERED, GENERATED, RECEIVED, MeasureKind, kwh_name, measure, spoken
from edmond_desk.values.messages import joined, say
from edmond_desk.values.refusal import Refusal

_FLOWS: dict[str, str] = {DELIVERED: say("delivered"), RECEIVED: say("received"), GENERATED: say("generated")}


class Netting:
    def __init__(self, overlay: Tariff, feed: Feed, gauge: Gauge) -> None:
        self.feed = feed
        self.channels = (*feed.add, *feed.less)
        periods = [*gauge.terms.timed, gauge.terms.remaining] if gauge.terms.timed else [""]
        self.metered = {
            period: [gauge.value(kwh_name(channel, period)) for channel in self.channels] for period in periods
        }
        self.net = {
            period: total(values[: len(feed.add)]) - total(values[len(feed.add) :])
            for period, values in self.metered.items()
        }
        self._remaining = gauge.terms.remaining
        if min(self.net.values()) < 0 and not overlay.charge_of(kinds.CarriedCredit):
            raise Refusal(
                f"The {words.series(feed.less)} kWh are more than the {words.series(feed.add)} kWh together, "
                "which is not possible. Check the reads."
            )

    def __call__(self, name: str) -> Determinant | None:
        wanted = measure(name)
        if (wanted.channel, wanted.kind) != (DELIVERED, MeasureKind.KWH):
            return None
        period = "" if wanted.time_of_use == self._remaining and "" in self.net else wanted.time_of_use
        if period in self.net:
            terms = [
                joined((number(kwh), _FLOWS[flow]))
                for kwh, flow in zip(self.metered[period], self.channels, strict=True)
            ]
            added = len(self.feed.add)
            steps = joined([joined(terms[:added], " + "), *terms[added:]], " − ")
            says = say(
                "{label}: {steps} = {net} kWh.", label=self.feed.label, steps=steps, net=number(self.net[period])
            )
            return Determinant(max(self.net[period], ZERO), "kWh", (says,))
        if period:
            return Determinant(ZERO, "kWh")
        billed = total(max(net, ZERO) for net in self.net.values())
        return Determinant(billed, "kWh", (say("On the {billed} kWh billed above.", billed=number(billed)),))

    @property
    def excess(self) -> dict[str, Decimal]:
        return {period: -net for period, net in self.net.items() if net < 0}

    def panel(self) -> Panel:
        rows = tuple(
            (period_name(period), *(number(value) for value in (*values, self.net[period])))
            for period, values in self.metered.items()
        )
        return Panel(
            say("{label}, kWh", label=self.feed.label),
            rows,
            ("", *(words.capital(_FLOWS[name]) for name in self.channels), say("Net")),
        )


def period_name(period: str) -> str:
    return words.capital(spoken(period)) or say("All hours")
