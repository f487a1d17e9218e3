"""The code lists of the ESPI schema (NAESB REQ.21, espi.xsd), in plain words, so that any code can be named."""

from edmond_desk.values import words
from edmond_desk.values.record import Record


class CodeList(Record, frozen=True):
    """`element` is the schema's name for what holds the code."""

    element: str
    names: dict[str, str]

    def named(self, code: str) -> str:
        if code in self.names:
            return f"{self.names[code]} ({self.element} {code})"
        return f"an unknown code ({self.element} {words.quoted(code)})"


def _codes(element: str, listing: str) -> CodeList:
    """Each item is one or more codes and their name. Items are separated by semicolons."""
    names: dict[str, str] = {}
    for item in listing.split(";"):
        codes, name = item.split(maxsplit=1)
        for span in codes.split(","):
            first, _, last = span.partition("-")
            names |= {str(code): " ".join(name.split()) for code in range(int(first), int(last or first) + 1)}
    return CodeList(element, names)


SERVICE = _codes(
    "ServiceCategory",
    "0 electricity; 1 natural gas; 2 water; 3 time; 4 heat; 5 trash; 6 sewer; 7 tax or toll; 8 television; 9 internet",
)
COMMODITY = _codes(
    "commodity",
    """1,2,26 electricity; 3 communication; 4 air; 5 insulating gas; 6 insulating oil; 7 natural gas; 8 propane;
    9 water; 10 steam; 11 sewer; 12 heating fluid; 13 cooling fluid; 14 reclaimed water; 15 nitrogen oxide;
    16 sulfur dioxide; 17 methane; 18 carbon dioxide; 19 carbon; 20 hexachlorocyclohexane; 21 perfluorocarbon;
    22 sulfur hexafluoride; 23 television; 24 internet; 25 trash""",
)
ACCUMULATION = _codes(
    "accumulationBehaviour",
    """1,2,3,9,13,14 running register totals; 4 interval usage; 6 indicated values; 10 time-delayed values;
    12 instantaneous values""",
)
QUALIFIER = _codes(
    "dataQualifier",
    """2 averages; 4 the excess over a threshold; 5 a high threshold; 7 a low threshold; 8 maximums; 9 minimums;
    11 nominal values; 12 normal values; 16 second maximums; 17 second minimums; 23 third maximums;
    24 fourth maximums; 25 fifth maximums; 26 sums""",
)
FLOW = _codes(
    "flowDirection",
    """1 forward; 2 lagging; 3 leading; 4 net; 5 quadrants 1 and 2; 7 quadrants 1 and 3; 8 quadrants 1 and 4;
    9 quadrant 1 minus 4; 10 quadrants 2 and 3; 11 quadrants 2 and 4; 12 quadrant 2 minus 3; 13 quadrants 3 and 4;
    14 quadrant 3 minus 2; 15 quadrant 1; 16 quadrant 2; 17 quadrant 3; 18 quadrant 4; 19 reverse;
    20 the total of both directions; 21 the total of both directions by phase""",
)
QUALITY = _codes(
    "quality",
    """0 valid; 7 manually edited; 8 estimated from a reference day; 9 estimated by interpolation; 10 questionable;
    11 derived by calculation; 12 a projection or forecast; 13 of mixed quality; 14 raw and not yet validated;
    15 normalized for weather; 16 of some other quality; 17 validated; 18 verified; 19 revenue quality""",
)
PHASE = _codes(
    "phase",
    """224,225,768,769,784 all phases; 128,129 phase A; 64,65 phase B; 32,33 phase C; 132,193 phases A and B;
    41,96 phases A and C; 66,97 phases B and C; 512,528 leg 1; 256,272 leg 2; 16 the neutral;
    136 phase A current against voltage""",
)
MEASUREMENT = _codes(
    "kind",
    """2,34,38,64 power factor; 3,16,150-153 money; 4 current; 5 current angle; 6 current imbalance; 7 dates; 8 demand;
    9 distance; 10 distortion; 11,13 energization; 12 energy; 14 fan status; 15,81 frequency;
    17-28,126-129 reliability indexes; 31 line losses; 32 losses; 33,36,60 sequence components; 35 reactive power;
    37,40 power; 41,49-53 voltage dips; 42 voltage swells; 43 switch position; 44 tap position; 45 tariff rate;
    46 temperature; 47 harmonic distortion; 48 transformer losses; 54-57 voltage; 58 volume; 59 time with no flow;
    90-117 device and network details; 118-120,122,123,125,130-149 alarms and events; 121,124 demand limits;
    154 sound level; 155 flow rate""",
)
UNIT = _codes(
    "uom",
    """72 watt-hours; 73 VAr-hours; 38 watts of demand; 63 VAr of reactive demand; 61 volt-amperes;
    71 volt-ampere-hours; 100,161,162 Q power; 101,163,164 Q-hours; 29 volts; 5 amperes; 106 ampere-hours;
    66,67,74,104,151 other units of voltage; 68-70,103,105,152 other units of current; 33,75,150 hertz;
    65,153 power factor; 25 farads; 28 henries; 30,102 ohms; 53 siemens; 36,37 magnetic units; 81 watts per second;
    115-117 meter constants; 31,51,165 joules; 132,133 BTU; 169 therms; 119,120,123 cubic feet; 128-131 gallons;
    42,45,125-127,166,167 cubic meters; 82,134,137-139,156,157 liters; 107 watt-hours per cubic meter; 80 money;
    6,23 degrees of temperature; 39,140-142,155 units of pressure; 27,108,149,159,160 units of time;
    2,41,43,44,46,49,148 units of length, area or speed; 3,32,47,48,78 units of mass or force;
    4,9-11,54,154 units of angle or rotation; 7,143-147,158 chemical units; 8,34,35 units of light;
    22,24 units of radiation; 50 thermal conductivity; 79,113,168 signal levels;
    76,77,109,111,114,118 counts or codes""",
)
