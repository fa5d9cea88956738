"""The kernels' records for blockers and speed signs at the start of a run."""

import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.network.speed_limits import CRAWL
from sumo_stochnode._models.slotted.records.blockers import Blocker, Events, Hold, Span, SpeedChange
from sumo_stochnode._models.slotted.records.junctions import Gate
from sumo_stochnode._models.slotted.records.tables import TINY, Table, fill, ranges_by
from sumo_stochnode._models.slotted.start.queues import forward_fields, intakes, signed_lags
from sumo_stochnode._support.arrays import columns, starts


def start_events(network: Network, gates: Table[Gate], step: float) -> Events:
    """It also fills in the gates' fields for blockers."""
    given, longest = network.blockers.blockers, network.end - network.begin
    durations = [np.minimum(blocker.durations, longest) / step for blocker in given]
    sizes = 2 ** np.ceil(np.log2([own.max() + 2 for own in durations])).astype(np.int64)
    span_start = starts([len(blocker.times) for blocker in given])
    overlaps, source, light, queue, ahead = columns([blocker[3:] for blocker in given], 5, float)
    blockers = fill(
        Blocker,
        len(given),
        overlaps=overlaps,
        source=source,
        light=np.where(light == NONE, NONE, light + len(network.layout.gate_queue)),
        queue=queue,
        ahead=ahead / network.roads.fleet.spacing[queue.astype(np.int64)],
        duration=[own[0] for own in durations],
        next_span=span_start[:-1],
        last_span=span_start[1:],
        ring=starts(sizes)[:-1],
        ring_mask=sizes - 1,
    )
    timed = [(blocker.times, blocker.rates, own) for blocker, own in zip(given, durations, strict=True)]
    time, rate, duration = np.hstack([np.zeros((3, 0)), *(rows for rows in timed if len(rows[0]))])
    spans = fill(Span, len(time), time=(time - network.begin) / step, rate=rate * step, duration=duration)

    gate, blocker, bypass = columns(sorted(network.blockers.holds), 3, float)
    for name, values in ranges_by("hold", gate.astype(np.int64), len(gates)).items():
        gates[name] = values
    gates["is_watched"][source[source != NONE].astype(np.int64)] = True
    # A held vehicle waits at least a step, so a shorter wait holds only some.
    wait = np.maximum(bypass / step, TINY)
    holds = fill(
        Hold, len(gate), blocker=blocker, weight=np.minimum(wait, 1.0), leak=np.minimum(1 / wait, 1.0)
    )
    return Events(blockers, spans, holds, np.zeros(sizes.sum()), _speed_changes(network, step))


def _speed_changes(network: Network, step: float) -> Table[SpeedChange]:
    """In the order of time. Where one span ends as another begins, the end comes first."""
    signs, roads = network.speed_limits, network.roads
    queue, time = np.tile(signs.queue, 2), np.append(signs.end, signs.begin)
    limit = np.append(roads.limit[signs.queue], signs.limit)
    order = np.argsort(time, kind="stable")
    queue, time, closed, limit = (
        queue[order],
        time[order],
        limit[order] < CRAWL,
        np.maximum(limit[order], CRAWL),
    )
    if not len(queue):
        return fill(SpeedChange, 0)
    fleet = driving.take(roads.fleet, queue)
    pace = np.minimum(
        driving.moving_headway(fleet, roads.limit[queue]) / driving.moving_headway(fleet, limit), 1.0
    )
    lag = signed_lags(network, step, queue, np.where(closed, roads.limit[queue], limit))
    return fill(
        SpeedChange,
        len(queue),
        queue=queue,
        time=(time - network.begin) / step,
        intake=np.where(
            closed, 0.0, np.minimum(intakes(network, step)[queue] * pace, network.roads.width[queue])
        ),
        pace=np.where(closed, np.finfo(np.float32).eps, pace),
        **forward_fields(network, step, lag, queue),
    )
