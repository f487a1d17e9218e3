"""A billing determinant: a quantity that a line is priced on, with the working behind it."""

from decimal import Decimal

from edmond_desk.values.figures import ZERO, quantity
from edmond_desk.values.record import Record


class Determinant(Record, frozen=True):
    value: Decimal
    unit: str
    working: tuple[str, ...] = ()
    held: Decimal = ZERO
    """How much of it is there only because of a ratchet."""

    @property
    def text(self) -> str:
        return quantity(self.value, self.unit)

    def derived(self, value: Decimal, *working: str, unit: str = "") -> "Determinant":
        if value is self.value and not (working or unit):
            return self
        working = self.working + working
        if len(working) > 1:
            working = tuple(dict.fromkeys(working))
        return Determinant(value, unit or self.unit, working, value if value < self.held else self.held)
