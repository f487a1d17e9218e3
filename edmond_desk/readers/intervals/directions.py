"""Which way one meter's energy flows, where a file says so only by a sign or a loose word."""

import numpy as np

from edmond_desk.metering.intervals import Channel
from edmond_desk.readers.intervals.collector import GENERATION, NET, Piece
from edmond_desk.values import words
from edmond_desk.values.figures import number
from edmond_desk.values.measures import DELIVERED, GENERATED, RECEIVED
from edmond_desk.values.refusal import Refusal


def separate_received(by_channel: dict[str, list[Piece]], warnings: list[str]) -> None:
    """Some portals give what the customer sent back as a second service, with negative usage for the same times."""
    pieces = by_channel.get(DELIVERED, [])
    if len(pieces) < 2 or RECEIVED in by_channel:
        return
    delivered = [piece for piece in pieces if piece.readings.values.max() > 0]
    received = [piece for piece in pieces if piece.readings.values.max() <= 0]
    if not delivered or _has_negatives(delivered) or not _has_negatives(received):
        return
    sent, used = (np.concatenate([piece.readings.starts for piece in side]) for side in (received, delivered))
    if np.isin(sent, used).all():
        by_channel[DELIVERED], by_channel[RECEIVED] = delivered, received
        places = words.series(dict.fromkeys(f"{piece.file} {piece.sheet}".strip() for piece in received))
        warnings.append(f"The negative usage in {places} repeats the times of the rest. It is read as received energy.")


def _has_negatives(pieces: list[Piece]) -> bool:
    return any(piece.readings.values.min() < 0 for piece in pieces)


def settle_directions(channels: dict[str, Channel], warnings: list[str]) -> None:
    """Net is used only where nothing says delivered, and is never added to it."""
    if (generation := channels.pop(GENERATION, None)) is not None:
        beside_usage = RECEIVED not in channels and bool({DELIVERED, NET} & set(channels))
        if channels.setdefault(RECEIVED if beside_usage else GENERATED, generation) is not generation:
            warnings.append("The generation figures are left out, because the file has the generator's output too.")
        elif beside_usage:
            warnings.append("Generation is read as energy received from the customer.")
    if (net := channels.pop(NET, None)) is None:
        return
    if (delivered := channels.get(DELIVERED)) is not None:
        if RECEIVED in channels and np.array_equal(delivered.starts, net.starts):
            # Some portals leave the export blank where there was none, and the net figure proves it.
            back = channels[RECEIVED]
            none = delivered.take((delivered.values == net.values) & ~np.isin(net.starts, back.starts))
            channels[RECEIVED] = Channel.joined([back, Channel(none.starts, none.seconds, none.values * 0)])
        if RECEIVED not in channels and net.total != delivered.total:
            warnings.append(
                "The net figures are left out. They differ from delivered, but no received energy is given."
            )
        return
    sent = channels.get(RECEIVED)
    if sent is not None and np.array_equal(sent.starts, net.starts) and (net.values + abs(sent.values) >= 0).all():
        channels[DELIVERED] = Channel(net.starts, net.seconds, net.values + abs(sent.values))
    else:
        if channels.pop(RECEIVED, None) is not None:
            warnings.append("The received figures do not fit the net figures, and are left out. Only the net is used.")
        channels[DELIVERED] = net


def settle_signs(name: str, channels: dict[str, Channel], warnings: list[str]) -> None:
    for direction in (RECEIVED, GENERATED):
        if (channel := channels.get(direction)) is not None and channel.values.min() < 0:
            if channel.values.max() > 0:
                raise Refusal(
                    f"{name} has both positive and negative {direction} energy, so it may be a net figure. "
                    "If it is, map the column as net. Otherwise, ask the source of the file what the signs mean."
                )
            channels[direction] = Channel(channel.starts, channel.seconds, -channel.values)
    delivered = channels.get(DELIVERED)
    if delivered is None or delivered.values.min() >= 0:
        return
    back = Channel(delivered.starts, delivered.seconds, np.maximum(-delivered.values, 0))
    channels[DELIVERED] = Channel(delivered.starts, delivered.seconds, np.maximum(delivered.values, 0))
    if RECEIVED in channels and channels[RECEIVED].total:
        raise Refusal(
            f"{name} has negative kWh and received kWh too, so the same energy may be there twice. "
            "If the kWh are net of what was received, map that column as net. Otherwise, ask the source of the file "
            "what the negative figures mean."
        )
    channels[RECEIVED] = back
    warnings.append(f"Negative intervals are read as received energy: {number(back.total)} kWh.")
