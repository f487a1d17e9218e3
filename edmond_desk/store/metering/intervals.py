"""Interval data: a blob of 64-bit integers for each meter, channel, UTC month and import.

A blob is all the starts, then the lengths, then the mWh, little-endian. Where two imports overlap, the later stands.
"""

import numpy as np
from sqlalchemy import func, select

from edmond_desk.metering.interval_merge import GrowingChannel, without
from edmond_desk.metering.intervals import Channel
from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.values.measures import Flow

_BLOCK = t.interval_block.c
_INTERVAL_BYTES = 24


def _unpack(data: bytes) -> Channel:
    return Channel(*np.frombuffer(data, dtype="<i8").reshape(3, -1))


def _layers(db: Db, meter_id: int, serial: int) -> dict[Flow, list[tuple[Channel, bool]]]:
    """By channel, each block that is still in force, and whether it fills a gap."""
    found: dict[Flow, list[tuple[Channel, bool]]] = {}
    query = select(_BLOCK.channel, _BLOCK.filled, _BLOCK.data).where(
        _BLOCK.meter_id == meter_id, _BLOCK.serial <= serial
    )
    reach: dict[Flow, int] = {}
    for name, filled, data in db.execute(query.order_by(_BLOCK.serial, _BLOCK.month)):
        new, blocks = _unpack(data), found.setdefault(name, [])
        if new.starts[0] < reach.get(name, 0):
            blocks[:] = [(left, was_filled) for old, was_filled in blocks if len(left := without(old, new))]
        blocks.append((new, filled))
        reach[name] = max(reach.get(name, 0), int(new.ends[-1]))
    return found


def of_meter(db: Db, meter_id: int, serial: int) -> dict[Flow, Channel]:
    return {
        name: Channel.joined([block for block, _ in blocks]) for name, blocks in _layers(db, meter_id, serial).items()
    }


class IntervalLog:
    """Gives what `of_meter` would, for one import after another, and reads each block once.

    A meter's channels are good only until it is next asked for.
    """

    def __init__(self) -> None:
        self._read: dict[int, tuple[int, dict[Flow, GrowingChannel]]] = {}

    def of_meter(self, db: Db, meter_id: int, serial: int) -> dict[Flow, Channel]:
        its_own = _BLOCK.meter_id == meter_id
        done, channels = self._read.get(meter_id, (0, {}))
        if not channels or serial < done:  # A rebill saw more than the bills after it did.
            sizes = select(_BLOCK.channel, func.sum(func.length(_BLOCK.data))).where(its_own).group_by(_BLOCK.channel)
            done, channels = 0, {name: GrowingChannel(size // _INTERVAL_BYTES) for name, size in db.execute(sizes)}
        blocks = select(_BLOCK.channel, _BLOCK.data).where(its_own, _BLOCK.serial > done, _BLOCK.serial <= serial)
        for name, data in db.execute(blocks.order_by(_BLOCK.serial, _BLOCK.month)):
            channels[name].lay(_unpack(data))
        self._read[meter_id] = serial, channels
        return {name: found for name, channel in channels.items() if len(found := channel.so_far)}


def filled_starts(db: Db, meter_id: int, serial: int) -> list[int]:
    """Of the intervals that were estimated, and that no true data has replaced."""
    if db.execute(select(_BLOCK.serial).where(_BLOCK.meter_id == meter_id, _BLOCK.filled).limit(1)).first() is None:
        return []
    layers = _layers(db, meter_id, serial).values()
    return [start for blocks in layers for block, filled in blocks if filled for start in block.starts.tolist()]


def add(
    db: Db, meter_id: int, serial: int, name: Flow, new: Channel, import_id: int | None = None, filled: bool = False
) -> None:
    months = new.starts.astype("datetime64[s]").astype("datetime64[M]")
    same = {"meter_id": meter_id, "channel": name, "serial": serial, "import_id": import_id, "filled": filled}
    blocks = []
    for month in np.unique(months):
        block = new.take(months == month)
        data = np.stack((block.starts, block.seconds, block.values)).astype("<i8").tobytes()
        blocks.append(same | {"month": str(month), "data": data})
    rows.insert_values(db, t.interval_block, blocks)
