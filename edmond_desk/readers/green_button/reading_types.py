"""What a ReadingType's codes say that its readings are: usage to bill, another service, or neither."""

from edmond_desk.readers.green_button import codes
from edmond_desk.readers.intervals.collector import NET
from edmond_desk.readers.series import MeterUnit
from edmond_desk.values.measures import DELIVERED, REACTIVE, RECEIVED
from edmond_desk.values.record import Record

Fields = dict[str, str]
"""An entry's codes by element. One that is absent or 0 does not apply."""
_UNITS = {"72": MeterUnit.WH, "73": MeterUnit.VARH}
_SERVICE_OF_UNIT = {"169": "natural gas", "119": "natural gas", "120": "natural gas", "128": "water", "130": "water"}
_ENERGY_FLOWS = {
    **dict.fromkeys(("", "1", "8", "15", "18"), DELIVERED),
    **dict.fromkeys(("19", "10", "16", "17"), RECEIVED),
    "4": NET,
}
_ONE_QUADRANT = ("15", "16", "17", "18")
_REACTIVE_FLOWS = ("2", "1", "5", "15", "", "9", "4")
"""The plainest first. Each is lagging, or signed so that leading is negative."""
_LEADING_FLOWS = ("3", "13", "17", "18", "19")
_WHOLE_SERVICE = ("", "224", "225", "768", "769", "784")
_NOT_A_PHASE = ("16", "136")
_PRICE_BUCKETS = {"tou": "time-of-use period", "cpp": "critical peak period", "consumptionTier": "tier"}


class UsageKind(Record, frozen=True):
    """Of two series for one channel, the lower `rank` is used.

    `part` names a quadrant or a phase, which every interval needs. `bucket` names a price period or a tier, which
    only some intervals have. Both are blank for the whole of a channel.
    """

    channel: str
    rank: int = 0
    part: str = ""
    bucket: str = ""


def other_service(point: Fields, kind: Fields) -> str:
    """Blank for electricity."""
    for listing, code in ((codes.SERVICE, point.get("kind")), (codes.COMMODITY, kind.get("commodity"))):
        if code and listing.names.get(code) != "electricity":
            return listing.names.get(code) or f"unknown ({listing.element} {code})"
    return _SERVICE_OF_UNIT.get(kind.get("uom", ""), "")


def stated_unit(kind: Fields) -> MeterUnit:
    return _UNITS.get(kind["uom"], MeterUnit.OTHER) if "uom" in kind else MeterUnit.NONE


def why_not_usage(kind: Fields) -> str:
    """What the readings are instead, or blank where they are energy used in each interval."""
    unit, flow, phase = stated_unit(kind), kind.get("flowDirection", ""), kind.get("phase", "")
    if unit == MeterUnit.OTHER:
        return f"readings in {codes.UNIT.named(kind['uom'])}"
    for listing, usable in (
        (codes.ACCUMULATION, ("4",)),
        (codes.QUALIFIER, ("2", "12", "26")),
        (codes.MEASUREMENT, ("12",)),
    ):
        if (code := kind.get(listing.element)) and code not in usable:
            return listing.named(code) if listing is codes.ACCUMULATION else f"readings of {listing.named(code)}"
    if phase in _NOT_A_PHASE or (phase and phase not in codes.PHASE.names):
        return f"readings of {codes.PHASE.named(phase)}"
    if unit.is_reactive and flow in _LEADING_FLOWS:
        return f"leading kVArh readings, coded as {codes.FLOW.named(flow)}"
    if flow not in (_REACTIVE_FLOWS if unit.is_reactive else _ENERGY_FLOWS):
        return f"{'kVArh' if unit.is_reactive else 'kWh'} readings whose direction is {codes.FLOW.named(flow)}"
    return ""


def usage_kind(kind: Fields) -> UsageKind:
    """For readings that are usage."""
    flow, phase = kind.get("flowDirection", ""), kind.get("phase", "")
    parts = [] if phase in _WHOLE_SERVICE else [codes.PHASE.names[phase]]
    bucket = ", ".join(f"{label} {kind[key]}" for key, label in _PRICE_BUCKETS.items() if key in kind)
    if stated_unit(kind).is_reactive:
        return UsageKind(REACTIVE, _REACTIVE_FLOWS.index(flow), ", ".join(parts), bucket)
    if flow in _ONE_QUADRANT:
        parts.append(codes.FLOW.names[flow])
    return UsageKind(_ENERGY_FLOWS[flow], 0, ", ".join(parts), bucket)
