"""The solar table that comes with the program."""

from functools import cache

import numpy as np

from edmond_desk.advice.equipment.sunshine import OrientationTable, Sunshine
from edmond_desk.desk.core import shipped

SHIPPED_PLACE = "Oklahoma City"


@cache
def shipped_sunshine() -> Sunshine:
    with np.load(shipped.resource("solar-oklahoma-city.npz")) as table:
        return OrientationTable(SHIPPED_PLACE, table["steps"])
