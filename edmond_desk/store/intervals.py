"""Interval data: a blob of 64-bit integers for each meter, channel, UTC month and import.

A blob is all the starts, then the lengths, then the mWh, little-endian.
"""

import numpy as np
from sqlalchemy import select

from edmond_desk.metering.intervals import Channel
from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.database import Db

_BLOCK = t.interval_block.c


def _unpack(data: bytes) -> Channel:
    return Channel(*np.frombuffer(data, dtype="<i8").reshape(3, -1))


def of_meter(db: Db, meter_id: int, serial: int) -> dict[str, Channel]:
    pieces: dict[str, list[Channel]] = {}
    query = select(_BLOCK.channel, _BLOCK.data).where(_BLOCK.meter_id == meter_id, _BLOCK.serial <= serial)
    for channel, data in db.execute(query):
        pieces.setdefault(channel, []).append(_unpack(data))
    return {channel: Channel.joined(own) for channel, own in pieces.items()}


def add(db: Db, meter_id: int, serial: int, name: str, new: Channel) -> None:
    """`new` must overlap nothing stored."""
    months = new.starts.astype("datetime64[s]").astype("datetime64[M]")
    blocks = []
    for month in np.unique(months):
        own = new.take(months == month)
        data = np.stack((own.starts, own.seconds, own.values)).astype("<i8").tobytes()
        blocks.append({"meter_id": meter_id, "channel": name, "month": str(month), "serial": serial, "data": data})
    rows.insert_values(db, t.interval_block, blocks)
